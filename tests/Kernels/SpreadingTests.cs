using CsCheck;

namespace CurveSwarm.Tests;

/// <summary>A small batch has its rows in the lanes, and must get the bits that it would in a large one.</summary>
public sealed class SpreadingTests
{
    private const int Large = 512;

    private static readonly double[,] Long = Tables.Waves(4500), Short = Tables.Waves(40);

    private static readonly Dictionary<string, Func<IReadOnlyList<Term>, Term>> Formulas = new()
    {
        ["a product from outside the sum"] = x => Term.SumRows(Long, row => Term.Abs(x[0] * x[1] + row[0])),
        ["a sum that needs another"] = x =>
        {
            Term mean = Term.SumRows(Long, row => Term.Exp(x[0] * row[0])) / 4500;
            return Term.MaxRows(Long, row => Term.Pow(Term.Exp(x[0] * row[0]) - mean, 2)) * x[1] + mean;
        },
        ["a table within a table"] = x => Term.SumRows(Long, a => Term.SumRows(Short, b => Term.Abs(a[0] * x[0] - b[1]))),
        ["a loop over the variables within"] = x =>
            Term.SumRows(Tables.Waves(300), row => Term.Sum(x.Count, j => Term.Cos(x[j] * row[0] + j))),
        ["a body that is compiled in parts"] = x => Term.SumRows(Tables.Waves(300), row =>
            Enumerable.Range(0, 70).Aggregate(x[0], (value, _) => Term.Sin(value + row[0]) * x[1])),
        ["what single precision tabulates"] = x => Term.SumRows(Long, row => Term.Pow(x[0] * Term.Sin(row[0] + 1e5) - row[1], 2)),
    };

    public static MatrixTheoryData<string, bool> Cases => new(Formulas.Keys, [false, true]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_small_batch_has_the_bits_of_a_large_one(string name, bool compiled)
    {
        var kernel = FitnessKernel.Of(60, Formulas[name]);
        AssertSameBits(kernel, Precision.Double, compiled);
        AssertSameBits(kernel, Precision.Single, compiled);
    }

    [Fact]
    public void So_it_has_for_random_formulas() => RandomFormula.Any.Array[2].ForAll(25, parts => AssertSameBits(
        FitnessKernel.Of(RandomFormula.Variables, x =>
            parts[0].Write([.. x, Term.SumRows(Tables.Waves(700), row => parts[1].Write([.. row, .. x]) + row[0] * x[0])])
            + Term.MaxRows(Tables.Waves(900), row => parts[0].Write([.. x, .. row]) * x[1])),
        Precision.Double,
        compiled: true));

    [Fact]
    public void A_small_batch_allocates_nothing_after_the_first()
    {
        using var evaluator = BatchEvaluator.Create(FitnessKernel.Of(2, Formulas["a sum that needs another"]));
        double[] rows = [0.1, 0.2, 0.3, 0.4], fitness = new double[2];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            evaluator.Evaluate(rows, fitness);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Enumerable.Range(0, 5).Min(_ => Allocated()));
    }

    [Fact]
    public void A_sum_of_a_million_rows_keeps_its_digits()
    {
        var kernel = FitnessKernel.Of(1, x => Term.SumRows(Tables.Of(1_000_000, _ => 1), row => x[0] * row[0]));
        Assert.Equal(1e5, Evaluators.Score(kernel, [0.1], Precision.Single)[0], 1e5 * 1e-6);
        Assert.Equal(1e5, Evaluators.Score(kernel, [0.1])[0], 1e5 * 2e-15);
    }

    private static void AssertSameBits(FitnessKernel kernel, Precision precision, bool compiled)
    {
        using var evaluator = (SimdEvaluator)Evaluators.Simd(kernel, precision, SimdCode.BestBits == 512, compiled);
        Assert.True(evaluator.SpreadsRows(1));
        Assert.False(evaluator.SpreadsRows(Large));

        // This scores candidates in the lanes, however few they are.
        var population = new Population(3, kernel.Variables);
        double[] rows = [.. Enumerable.Range(1, 3 * kernel.Variables).Select(k => Math.Sin(k))];
        foreach ((int i, double[] candidate) in rows.Chunk(kernel.Variables).Index())
        {
            population.SetCandidate(i, candidate);
        }

        evaluator.Score(evaluator.BatchOf(population), thread: 0, start: 0, end: 3);
        Assert.Equal(Evaluators.Bits([.. population.Fitness]), Evaluators.Bits(evaluator.Score(rows)));
        Assert.Equal(population.Fitness[0], evaluator.Score(rows[..kernel.Variables])[0]);
    }
}
