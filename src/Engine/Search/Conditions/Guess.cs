namespace CurveSwarm.Search;

/// <summary>The initial population of a search that has a <see cref="SearchOptions.Start"/>.</summary>
internal static class Guess
{
    // With no step size, nothing says how wide the start's basin is. So its neighbours lie at every scale between these.
    public const double Widest = 0.1, Narrowest = 1e-7;

    /// <summary>How many individuals, from the first, are the start and its neighbours. The rest lie anywhere.</summary>
    public static int Near(int population) => (population + 1) / 2;

    public static void Spread(Population individuals, Box box, SearchOptions options, Draws draws)
    {
        var region = new Region(box, options);
        int near = Near(individuals.Count);
        double[] scales =
            [.. Enumerable.Range(0, near).Select(i => Widest * Portable.Pow(Narrowest / Widest, (i - 1.0) / (near - 1)))];
        for (int j = 0; j < box.Variables; j++)
        {
            Span<double> x = individuals.Column(j);
            draws.Fill(x);
            x[0] = options.Start![j];
            for (int i = 1; i < x.Length; i++)
            {
                double reach = i < near ? Math.Min(options.StepSize ?? scales[i] * region.Width[j], region.Width[j]) : 0;
                double place = i < near ? region.Clip(j, x[0] + reach * (2 * x[i] - 1)) : region.Place(j, x[i]);
                x[i] = Math.Clamp(place, box.Lower[j], box.Upper[j]);
            }
        }
    }
}
