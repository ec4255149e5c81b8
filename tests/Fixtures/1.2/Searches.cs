using static CurveSwarm.Tests.Release1_0.Searches;

namespace CurveSwarm.Tests.Release1_2;

/// <inheritdoc cref="Release1_0.Searches"/>
internal static class Searches
{
    public static Dictionary<string, (int Reports, Func<SearchOptions, CancellationToken, SearchResult> Run)> All { get; } = new()
    {
        ["differences"] = (12, (options, token) => Minimizer.Minimize(
            Valley, Square, options with { Constraints = [x => x[0] - 0.5], MaxEvaluations = 900, Minima = 2 }, token)),
        ["squares"] = (3, (options, token) => Descend(3, options, token)),
        ["pairs"] = (7, (options, token) => Descend(41, options, token)),
        ["matrix-constraints"] = (25, (options, token) => OnFormula(
            Small(options, "descent") with { Generations = 150, BatchConstraints = [Wall], BatchEqualities = [Line] }, token)),
        ["differences-integers"] = (9, (options, token) => OnPlain(
            Small(options, "descent") with { Integers = [0], Start = [-4, 4] }, token)),
        ["cmaes-formula"] = (6, (options, token) => OnFormula(Small(options, "cmaes"), token)),
        ["cmaes-conditions"] = (6, (options, token) => OnPlain(WithConditions(Small(options, "cmaes")), token)),
        ["lshade-formula"] = (6, (options, token) => OnFormula(Small(options, "lshade"), token)),
        ["lshade-conditions"] = (6, (options, token) => OnPlain(WithConditions(Small(options, "lshade")), token)),

        // By then all five of its methods have had a turn.
        ["portfolio-formula"] = (250, (options, token) => OnFormula(options with { MaxEvaluations = 30_000 }, token)),
        ["portfolio-conditions"] = (30, (options, token) => OnPlain(
            WithConditions(options) with { MaxEvaluations = 5000 }, token)),

        // By then it has runs side by side.
        ["portfolio-wide"] = (600, (options, token) => OnPlain(
            options with { Optimizer = "portfolio", Population = 128, MaxEvaluations = 150_000 }, token)),
        ["islands-of-each"] = (6, (options, token) => OnFormula(
            Small(options, "cmaes,lshade,portfolio,descent") with { Islands = 4, MigrationInterval = 4 }, token)),
        ["sized-for-a-device"] = (2, (options, token) => OnFormula(
            Sized(options) with { Optimizer = "descent", MaxEvaluations = 30_000 }, token)),
    };

    private static BatchEvaluator Wall => Open(x => x[0] - 0.5);

    private static BatchEvaluator Line => Open(x => x[0] + x[1] - 1);

    private static BatchEvaluator Open(Func<IReadOnlyList<Term>, Term> formula) =>
        BatchEvaluator.Create(FitnessKernel.Of(2, formula), new() { Backend = Backend.Simd });

    /// <summary>A device writes the same file as a call that names its population, and the file then gives that.</summary>
    private static SearchOptions Sized(SearchOptions options) =>
        File.Exists(options.Checkpoint) ? options : options with { Population = 256 };

    private static SearchOptions WithConditions(SearchOptions options) => options with
    {
        Integers = [0],
        Constraints = [x => x[0] - 2],
        Equalities = [x => x[0] + x[1] - 1.5],
        EqualityTolerance = 1.5,
    };

    /// <summary>A bowl with thousands of pits, so that a search goes on gaining.</summary>
    private static Term Pitted(IReadOnlyList<Term> x)
    {
        static Term Saw(Term z) => Term.Pow(z - Term.Floor(z + 0.5), 2);
        return 0.01 * (x[0] * x[0] + x[1] * x[1]) + Saw(97.3 * x[0] + 31.1 * x[1] + 0.3) + Saw(53.9 * x[1] - 11.3 * x[0] + 0.4);
    }

    private static SearchResult OnFormula(SearchOptions options, CancellationToken token) =>
        Minimizer.Minimize(Open(Pitted), Square, options, token);

    private static SearchResult OnPlain(SearchOptions options, CancellationToken token) =>
        Minimizer.Minimize(new Hidden(Open(Pitted)), Square, options, token);

    private static SearchResult Descend(int variables, SearchOptions options, CancellationToken token)
    {
        using var chain = BatchEvaluator.Create(
            FitnessKernel.Of(variables, x => Term.Sum(variables - 1, j => Term.Pow(x[j + 1] - x[j] * x[j] + 0.1, 2))),
            new() { Backend = Backend.Simd });
        options = options with { Optimizer = "descent", Population = 5, Generations = 20 };
        return Minimizer.Minimize(chain, new Box(variables, -2, 2), options, token);
    }

    private sealed class Hidden(BatchEvaluator formula) : IBatchObjective
    {
        public void Evaluate(Population population) => formula.Evaluate(population);
    }
}
