using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Host;

/// <summary>Work whose every bit must be the same on each back end, in double precision.</summary>
/// <param name="Name">What a report calls it.</param>
/// <param name="Run">Does it on a back end, and gives all the numbers that come of it.</param>
internal sealed record Exercise(string Name, Func<EvaluatorOptions, double[]> Run);

/// <summary>Between them, these reach every kind of kernel, and every way of queueing one.</summary>
internal static class Exercises
{
    // Few candidates over so many rows are spread over a device's threads.
    private const int LongTable = 20_011, FewCandidates = 3;

    // Enough for a generation to be replayed as a graph.
    private const int Generations = 12;

    private static readonly Box Box = new(4, -2, 3);

    // Some of these leave their domains, so NaN and the infinities are met too.
    private static readonly Func<Term, Term, Term>[] Functions =
    [
        (x, y) => x / y + Sqrt(Abs(x)) * Floor(y), (x, y) => Exp(100 * x) * Log(y), (x, y) => Sin(1e4 * x) + Cos(y) + Tan(x),
        (x, y) => Pow(x, y) + Atan2(y, x), (x, y) => Tanh(x) + Erf(y) + Lgamma(x + 3),
        (x, y) => Select(x > y, Min(x, 1e-310 * y), Max(Sqrt(x), y)),
    ];

    /// <param name="population">The candidates in a batch, and in a swarm.</param>
    public static IEnumerable<Exercise> All(int population) =>
    [
        new("formulas", options => [.. Functions.SelectMany(f => Values(Of(f), population, options))]),
        new("errors of curves", options =>
            [.. Workloads.Names.SelectMany(name => Values(Workloads.Objective(name).Kernel, population, options))]),
        new("a long table", options => Values(Decay(LongTable), FewCandidates, options)),
        new("gradients", options =>
            [.. new[] { Of(Functions[3]), Valley, Decay(40) }.SelectMany(kernel => Gradients(kernel, population, options))]),
        .. Optimizer.Names.Select(name => new Exercise(name, options => Search(new() { Optimizer = name }, population, options))),
        new("least squares by descent", options => Search(new() { Optimizer = "descent" }, population, options, Decay(40))),
        new("integers and a constraint", options => Constrained(population, options)),
        new("many fits", options =>
            [.. new Decays(population).Fit(options).SelectMany(fit => fit.Parameters.Concat(fit.StandardErrors))]),
    ];

    /// <summary>Sums of squares, in which no digits cancel.</summary>
    public static Exercise ForSinglePrecision(int population) => new(
        "single precision, to 3 digits",
        options =>
            [.. Values(Workloads.Objective("default").Kernel, population, options), .. Values(Decay(40), population, options)]);

    /// <summary>Rosenbrock's function, with ripples so that no descent is exact.</summary>
    private static FitnessKernel Valley { get; } = FitnessKernel.Of(
        4, x => Sum(3, j => 100 * Pow(x[j + 1] - x[j] * x[j], 2) + Pow(1 - x[j], 2) + Cos(9 * x[j])));

    private static FitnessKernel Of(Func<Term, Term, Term> function) => FitnessKernel.Of(2, x => function(x[0], x[1]));

    private static FitnessKernel Decay(int rows)
    {
        double[,] table = new double[rows, 2];
        for (int i = 0; i < rows; i++)
        {
            (table[i, 0], table[i, 1]) = ((double)i / rows, 2 / (1 + 3.0 * i / rows) + 0.01 * Scattered(i));
        }

        return FitnessKernel.Of(4, x => SumRows(table, row => Pow(x[0] * Exp(x[1] * row[0]) + x[2] * row[0] + x[3] - row[1], 2)));
    }

    /// <summary>Steps of the golden ratio, which cover the box's side evenly.</summary>
    private static double Scattered(int index) => 5 * (index * 0.6180339887498949 % 1) - 2;

    private static double[] Candidates(FitnessKernel kernel, int count) =>
        [.. Enumerable.Range(0, count * kernel.Variables).Select(Scattered)];

    private static double[] Values(FitnessKernel kernel, int count, EvaluatorOptions options)
    {
        using var evaluator = BatchEvaluator.Create(kernel, options);
        double[] values = new double[count];
        evaluator.Evaluate(Candidates(kernel, count), values);
        return values;
    }

    private static double[] Gradients(FitnessKernel kernel, int count, EvaluatorOptions options)
    {
        using var evaluator = BatchEvaluator.Create(kernel, options);
        double[] values = new double[count], gradients = new double[count * kernel.Variables];
        evaluator.EvaluateWithGradients(Candidates(kernel, count), values, gradients);
        return [.. values, .. gradients];
    }

    private static double[] Constrained(int population, EvaluatorOptions options)
    {
        using var wall = BatchEvaluator.Create(FitnessKernel.Of(4, x => x[1] + x[2] - 1), options);
        return Search(new() { Optimizer = "de", Integers = [0], BatchConstraints = [wall] }, population, options);
    }

    private static double[] Search(SearchOptions search, int population, EvaluatorOptions options, FitnessKernel? kernel = null)
    {
        using var evaluator = BatchEvaluator.Create(kernel ?? Valley, options);
        SearchResult result =
            Minimizer.Minimize(evaluator, Box, search with { Population = population, Generations = Generations, Seed = 1 });
        return [.. result.Best, .. result.History.SelectMany(point => new[] { point.BestValue, point.Evaluations })];
    }
}
