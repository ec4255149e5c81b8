namespace CurveSwarm.Search;

/// <summary>
/// Runs from anywhere, whose population triples each time. With width, one run that fills it comes before these, as it costs no
/// more time. Where several go side by side, those that end early are replaced until the last of the first ones is over.
/// </summary>
internal sealed class GlobalRestarts(Optimizer owner, Region region, Sizes sizes)
    : CmaRestarts(owner, region, sizes, sizes.CapacityFor(256), sizes.RunsOf(FirstGrowth * (long)sizes.Least))
{
    private const int FirstGrowth = 4, Growth = 3;

    protected override void OrderRuns()
    {
        bool isAnew = Begun == 0 || !Strategy.HasFirstRuns;
        if (isAnew)
        {
            long wanted = (Sizes.Width > 0 ? Begun : Begun + 1) switch
            {
                0 => Sizes.Width,
                1 => FirstGrowth * (long)Sizes.Least,
                _ => Growth * (long)Strategy.SamplesEach,
            };
            int samples = (int)Math.Min(wanted, Strategy.Samples.Capacity);
            Strategy.Arrange(Sizes.RunsOf(samples), Sizes.Filling(samples));
            Begun++;
        }

        for (int run = 0; run < Strategy.Runs; run++)
        {
            if (isAnew || Strategy.IsOver(run))
            {
                Strategy.Begin(run, WideStep);
            }
        }
    }
}
