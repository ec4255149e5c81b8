namespace CurveSwarm.Search;

/// <summary>
/// Runs with small populations, which refine the best point, hop from it, or start anywhere. The first has the whole population,
/// which is the quickest way to a first answer.
/// </summary>
internal sealed class LocalRestarts(Optimizer owner, Region region, Sizes sizes)
    : CmaRestarts(owner, region, sizes, sizes.CapacityFor(4), sizes.MostRuns)
{
    private readonly double[] _point = new double[sizes.Variables + 1];

    /// <summary>The lowest value that it has found or started from.</summary>
    public double Refined { get; set; } = double.PositiveInfinity;

    public bool IsInFirstRun => Begun == 1;

    private bool IsTimeToRefine => Begun % 2 == 1 && Owner.BestValue < Refined;

    public override void Save(BinaryWriter writer)
    {
        base.Save(writer);
        writer.Write(Refined);
    }

    public override void Load(BinaryReader reader)
    {
        base.Load(reader);
        Refined = reader.ReadDouble();
    }

    protected override void OrderRuns()
    {
        bool isFirst = Begun == 0, isAnew = isFirst || (Strategy.Runs == 1 && Strategy.IsOver(0));
        if (isAnew)
        {
            Strategy.Arrange(isFirst ? 1 : Sizes.MostRuns, isFirst ? Sizes.Population : SamplesOfNextRun());
        }

        for (int run = 0; run < Strategy.Runs; run++)
        {
            if (isAnew || Strategy.IsOver(run))
            {
                Order(run);
                Begun++;
            }
        }
    }

    /// <summary>As in the small regime of BIPOP-CMA-ES, a lone run mostly has a small population.</summary>
    private int SamplesOfNextRun()
    {
        if (Sizes.Width > 0 || IsTimeToRefine)
        {
            return Sizes.Filling(Sizes.Least);
        }

        double u = Owner.Draws.Uniform(), most = Strategy.Samples.Capacity;
        return (int)Math.Clamp(Sizes.Least * Portable.Pow(most / Sizes.Least, u * u), Sizes.Least, most);
    }

    private void Order(int run)
    {
        if (Begun == 0)
        {
            OrderFirst();
        }
        else if (IsTimeToRefine)
        {
            Refined = Owner.BestValue;
            Strategy.BeginAt(run, Owner.Best, Owner.BestValue, step: null);
        }
        else if (Begun % 3 == 2)
        {
            Strategy.Begin(run, RandomStep(), Owner.Best);
        }
        else
        {
            Strategy.Begin(run, RandomStep());
        }
    }

    /// <summary>They range over two decades.</summary>
    private double RandomStep() => WideStep * Portable.Pow(0.01, Owner.Draws.Uniform());

    private void OrderFirst()
    {
        Span<double> point = _point.AsSpan(..^1);
        if (Owner.Options.Start is not null)
        {
            Owner.Workspace.ReadRow(Owner.Individuals, 0, _point);
            Strategy.BeginAt(0, point, _point[^1], Owner.Options.StepSize);
            return;
        }

        // The mean of a sample is near the middle, which is the point that is nearest to wherever the optimum may be.
        Span<double> sample = stackalloc double[Sizes.Usual(point.Length)];
        for (int j = 0; j < point.Length; j++)
        {
            Owner.Draws.Fill(sample);
            double sum = 0;
            foreach (double fraction in sample)
            {
                sum += fraction;
            }

            point[j] = Region.Place(j, sum / sample.Length);
        }

        Strategy.Begin(0, WideStep, point);
    }
}
