namespace CurveSwarm.Tests.Release1_0;

/// <summary>Searches that the library runs, each with the number of progress reports after which it is cancelled.</summary>
internal static class Searches
{
    public static Box Square { get; } = new(2, -5, 5);

    public static Dictionary<string, (int Reports, Func<SearchOptions, CancellationToken, SearchResult> Run)> All { get; } = new()
    {
        ["default"] = (9, (options, token) => Minimizer.Minimize(Valley, Square, options, token)),
        ["label"] = (10, (options, token) => Minimizer.Minimize(
            Valley, Square, options with { Optimizer = "pso", Population = 8, CheckpointLabel = "valley" }, token)),
        ["valley-gwo"] = (10, (options, token) => Minimizer.Minimize(Valley, Square, Small(options, "gwo"), token)),
        ["valley-csa"] = (10, (options, token) => Minimizer.Minimize(Valley, Square, Small(options, "csa"), token)),
        ["valley-wso"] = (10, (options, token) => Minimizer.Minimize(Valley, Square, Small(options, "wso"), token)),
        ["own-optimizer"] = (10, (options, token) => Minimizer.Minimize(
            new Valleys(), each => new Narrowing(each), Small(options), token)),
        ["two-paths"] = (50, MergeTwoPaths),
    };

    public static double Valley(ReadOnlySpan<double> x) =>
        (1 - x[0]) * (1 - x[0]) + 100 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0]);

    public static SearchOptions Small(SearchOptions options, string optimizer = "de") =>
        options with { Optimizer = optimizer, Population = 8, Generations = 40 };

    /// <summary>A job of two searches, of which it returns the second.</summary>
    private static SearchResult MergeTwoPaths(SearchOptions options, CancellationToken token)
    {
        static CurvePath Peak(double height) => new(
            Segment.Bezier(new Vec3(0, 0), new Vec3(1, height), new Vec3(2, height)),
            Segment.Bezier(new Vec3(2, height), new Vec3(3, 1), new Vec3(5, 0)));

        var fit = new FitOptions { Degree = 3, Solver = "pso", Search = options with { Population = 8, Generations = 40 } };
        return Fit.MergeAll([Peak(2), Peak(3)], fit, cancellation: token)[1].Fits[0].Search!;
    }

    private sealed class Valleys : IBatchObjective
    {
        public void Evaluate(Population population)
        {
            for (int i = 0; i < population.Count; i++)
            {
                population.Fitness[i] = Valley([population[i, 0], population[i, 1]]);
            }
        }
    }

    /// <summary>An optimizer with state of its own: how far from the best point it samples.</summary>
    private sealed class Narrowing : Optimizer
    {
        private readonly Population _reach;

        public Narrowing(SearchOptions options)
            : base("narrowing", Square, options)
        {
            _reach = NewState(1, Box.Variables);
            _reach.SetCandidate(0, [4, 4]);
        }

        protected override Population? NextBatch(int stage)
        {
            if (stage > 0)
            {
                return null;
            }

            for (int j = 0; j < Box.Variables; j++)
            {
                _reach[0, j] *= 0.9;
                Span<double> column = Individuals.Column(j);
                FillUniform(column);
                foreach (ref double x in column)
                {
                    x = Math.Clamp(Best[j] + (x - 0.5) * _reach[0, j], Box.Lower[j], Box.Upper[j]);
                }
            }

            return Individuals;
        }
    }
}
