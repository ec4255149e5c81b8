using static CurveSwarm.Kernels.Term;
using Written = System.Func<System.Collections.Generic.IReadOnlyList<CurveSwarm.Kernels.Term>, CurveSwarm.Kernels.Term>;

namespace CurveSwarm.Tests;

public class GradientTests
{
    private static readonly double[,] Rows = { { -1, 2 }, { -3, 5 }, { -2, 5 } };

    private static readonly double[,] Long = Wave(1500), Short = Wave(40);

    private static readonly Dictionary<string, (Written Formula, double[] At, double[] Slopes)> Kinks = new()
    {
        ["abs"] = (x => Abs(x[0]) + Abs(x[1]), [0, -2], [0, -1]),
        ["floor"] = (x => Floor(x[0]) * x[1], [2, 3], [0, 2]),
        ["min"] = (x => Min(x[0], x[1]), [1, 1], [0, 1]),
        ["max"] = (x => Max(x[0], x[1]), [1, 1], [0, 1]),
        ["length"] = (x => Sqrt(x[0] * x[0] + x[1] * x[1]), [0, 0], [0, 0]),
        ["angle"] = (x => Atan2(x[0], x[1]), [0, 0], [0, 0]),
        ["power of 0"] = (x => Pow(x[0], x[1]), [0, 2.5], [0, 0]),
        ["first power of 0"] = (x => Pow(x[0], x[1]), [0, 1], [1, 0]),
        ["tied rows"] = (x => MaxRows(Rows, row => x[0] * row[1] + x[1] * row[0]), [1, 0], [5, -3]),
        ["side not taken"] = (x => Select(x[0] > 0, x[1] * Sqrt(x[0]), 2 * x[0]), [-4, 1], [2, 0]),
        ["pole not taken"] = (x => Min(1 / x[0], x[1]), [0, 3], [0, 1]),
        ["in no row"] = (x => SumRows(Rows, row => Select(row[0] > 0, Sqrt(x[0]), x[1])), [-1, 1], [0, 3]),
        ["sum not taken"] = (x => Select(x[0] > 0, SumRows(Rows, row => Sqrt(x[0] * row[1])), x[1]), [-1, 1], [0, 1]),
        ["loop not taken"] = (x => Select(x[0] > 0, Sum(100, j => Sqrt(Log(x[j % 1]) + j)), x[1]), [-1, 1], [0, 1]),
        ["row not taken"] = (x => MaxRows(Rows, row => x[1] * row[1] + Atan(1 / (x[0] - row[0]))), [-1, 1], [-0.5, 5]),
        ["root of a length"] = (x => Sqrt(Sqrt(x[0] * x[0] + x[1] * x[1])), [0, 0], [0, 0]),
        ["unused"] = (x => 3, [1, 1], [0, 0]),
    };

    private static readonly Dictionary<string, (Written Formula, double[][] Points)> Functions = new()
    {
        ["log1p"] = (x => Log1p(x[0]), [[-0.6], [1e-9], [40]]),
        ["expm1"] = (x => Expm1(x[0]), [[-3], [1e-9], [2]]),
        ["erf"] = (x => Erf(x[0]), [[-1.2], [0], [2.5]]),
        ["erfc"] = (x => Erfc(x[0]), [[-1.2], [0], [2.5]]),
        ["lgamma"] = (x => Lgamma(x[0]), [[-7.3], [-0.4], [0.3], [0.5], [1.4616], [9], [300]]),
        ["voigt"] = (x => Voigt(x[0], x[1], x[2]), [[0, 1, 1], [-0.7, 0.5, 0.01], [3, 1, 0.3], [9, 0.2, 4], [0.4, 2, 30]]),
    };

    // At (-800, 2) each is flat, and has an infinite term within it.
    private static readonly Dictionary<string, Written> Saturated = new()
    {
        ["logistic"] = x => 1 / (1 + x[1] * Exp(-x[0])),
        ["gompertz"] = x => Exp(-x[1] * Exp(-x[0])),
        ["peak of no width"] = x => Exp(-Pow(x[0] / (x[1] - 2), 2)),
        ["soliton"] = x => x[1] / Cosh(x[0]),
        ["power"] = x => Pow(1 + Exp(-x[0]), -x[1]),
        ["steps"] = x => Tanh(Sinh(x[0])) + Atan(Expm1(-x[0])) + Erf(x[0] / (x[1] - 2)),
        ["dose of 0"] = x => SumRows(new double[,] { { 0 } }, row => Exp(x[1] * (Log(row[0]) - x[0]))),
    };

    private static readonly Dictionary<string, Written> Nested = new()
    {
        ["maximum of sums"] = x => MaxRows(Short, a => SumRows(Long, b => Sin(x[0] * a[0] + x[1] * b[1]) * b[0])),
        ["sum of maxima"] = x => SumRows(Long, a => MaxRows(Short, b => Sin(x[0] * a[0] + x[1] * b[0]))),
        ["maximum of maxima"] = x => MaxRows(Long, a => a[1] * x[1] + MaxRows(Short, b => Sin(x[0] * b[0] + a[0]))),
        ["three deep"] = x =>
            MaxRows(Rows, a => SumRows(Short, b => MaxRows(Rows, c => Sin(x[0] * c[0] * b[0] + x[1] * a[0] + c[1])))),
        ["softmax"] = x =>
        {
            Term Score(IReadOnlyList<Term> row) => x[0] * row[0] + Sin(x[1]) * row[1];
            Term most = MaxRows(Long, Score);
            return most / 2 + Log(SumRows(Long, row => Exp(Score(row) - most)));
        },
        ["variance"] = x =>
        {
            Term mean = SumRows(Long, row => Exp(x[0] * row[0])) / 1500;
            return Sqrt(SumRows(Long, row => Pow(Exp(x[0] * row[0]) - mean * x[1], 2))) * mean;
        },
    };

    public static TheoryData<string> SaturatedNames => [.. Saturated.Keys];

    public static TheoryData<string> NestedNames => [.. Nested.Keys];

    public static TheoryData<string> KinkNames => [.. Kinks.Keys];

    public static TheoryData<string> FunctionNames => [.. Functions.Keys];

    [Theory]
    [MemberData(nameof(KinkNames))]
    public void A_kink_has_the_slope_that_the_manual_states(string name) =>
        Assert.Equal(Kinks[name].Slopes, Evaluators.Gradients(FitnessKernel.Of(2, Kinks[name].Formula), Kinks[name].At));

    [Theory]
    [MemberData(nameof(SaturatedNames))]
    public void An_infinite_term_in_a_finite_formula_has_slope_0(string name)
    {
        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            using BatchEvaluator evaluator = Open(FitnessKernel.Of(2, Saturated[name]), precision);
            Assert.True(double.IsFinite(evaluator.Score([-800, 2])[0]));
            Assert.Equal([0, 0], evaluator.Gradients([-800, 2]));
        }
    }

    [Theory]
    [MemberData(nameof(NestedNames))]
    public void Folds_within_and_after_folds_agree_with_differences_in_any_batch_and_precision(string name)
    {
        double[] x = [0.7, 1.3];
        var kernel = FitnessKernel.Of(2, Nested[name]);
        AssertAgrees(kernel, x, 1e-6, step: 1e-6);
        double[] alone = Evaluators.Gradients(kernel, x);
        Assert.Equal(alone, Evaluators.Gradients(kernel, [.. x, .. new double[126]])[..2]);
        using BatchEvaluator single = Open(kernel, Precision.Single);
        Assert.Equal(alone, single.Gradients(x), (a, b) => Math.Abs(a - b) <= 1e-3 * alone.Max(Math.Abs));
    }

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void A_replaced_table_and_argument_give_the_gradient_of_their_own_numbers(Precision precision)
    {
        var table = new TableArgument(Long);
        Term scale = Argument(1);
        var kernel = FitnessKernel.Of(2, x =>
            SumRows(table, row => x[0] * (row[0] / scale)) + MaxRows(table, row => x[1] * (row[1] * scale)));
        using BatchEvaluator before = Open(kernel, precision), after = Open(kernel.With(table, Rows).With(scale, 2), precision);
        Assert.NotEqual(before.Gradients([1, 1]), after.Gradients([1, 1]));
        Assert.Equal([-3, 10], after.Gradients([1, 1]));
    }

    [Fact]
    public void A_maximum_and_its_gradient_take_one_pass_over_the_rows()
    {
        var kernel = FitnessKernel.Of(2, x => MaxRows(Long, row => Abs(Exp(x[0] * row[0]) - x[1])));
        Assert.InRange(kernel.WithGradient().Flops, kernel.Flops, 1.01 * kernel.Flops);
    }

    [Theory]
    [MemberData(nameof(FunctionNames))]
    public void Functions_that_random_formulas_lack_agree_with_differences(string name)
    {
        foreach (double[] x in Functions[name].Points)
        {
            AssertAgrees(FitnessKernel.Of(x.Length, Functions[name].Formula), x, 1e-8);
        }
    }

    [Theory]
    [MemberData(nameof(ConformanceTests.EveryKernel), MemberType = typeof(ConformanceTests))]
    public void Every_kernel_of_a_curve_agrees_with_differences(string name)
    {
        var problem = KernelCase.Named(name);
        AssertAgrees(problem.Objective.Kernel, problem.Rows(1), 1e-6, step: 1e-6);
    }

    [Fact]
    public void A_loop_over_the_variables_may_lie_in_loops_over_rows()
    {
        // The slope of the first inner sum is the same in every row, and must still be added once for each.
        static Term Formula(IReadOnlyList<Term> x) =>
            SumRows(Rows, row => Sum(60, j => Sin(x[j]) + row[0])) + MaxRows(Rows, row => Sum(60, j => Cos(row[0] * x[j])));
        var kernel = FitnessKernel.Of(60, Formula);
        Assert.InRange(kernel.WithGradient().RoutineFor(Precision.Double).Code.Length, 0, 400);
        AssertAgrees(kernel, [.. Enumerable.Range(0, 60).Select(j => Math.Cos(j))], 1e-8);
    }

    [Fact]
    public void A_sum_and_its_gradient_share_one_loop()
    {
        var kernel = FitnessKernel.Of(2, x => SumRows(Rows, row => Pow(Exp(x[0] * row[0]) - x[1], 2)));
        Assert.Single(kernel.WithGradient().RoutineFor(Precision.Double).Code, step => step.Operation.StartsLoop());
    }

    [Fact]
    public void Arguments_that_hold_the_same_number_stay_apart()
    {
        Term first = Argument(2), second = Argument(2);
        var kernel = FitnessKernel.Of(1, x => first * x[0] + second * x[0]);
        Assert.Equal([7], Evaluators.Gradients(kernel.With(second, 5), 1));
    }

    [Fact]
    public async Task A_chain_too_deep_to_recurse_has_its_gradient()
    {
        // This stack has about 50 bytes for each link.
        const int Links = 10_000, StackBytes = 512 << 10;
        static Term Chain(IReadOnlyList<Term> x) => Enumerable.Range(0, Links).Aggregate(x[0], (most, k) => Max(most, x[0] * k));
        var gradient = new Task<double[]>(() => Evaluators.Gradients(FitnessKernel.Of(1, Chain), 1));
        new Thread(gradient.RunSynchronously, StackBytes).Start();
        Assert.Equal(Links - 1, Assert.Single(await gradient));
    }

    [Fact]
    public void Gradients_of_the_wrong_length_are_refused()
    {
        using var evaluator = BatchEvaluator.Create(FitnessKernel.Of(2, x => x[0] * x[1]));
        Assert.Throws<ArgumentException>(
            "gradients", () => evaluator.EvaluateWithGradients([1, 2], new double[1], new double[3]));
    }

    private static BatchEvaluator Open(FitnessKernel kernel, Precision precision = Precision.Double) =>
        BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd, Precision = precision });

    private static double[,] Wave(int rows) => Tables.Of(rows, row => (double)row / rows, row => Math.Cos(row));

    private static void AssertAgrees(FitnessKernel kernel, double[] x, double share, double step = 1e-4)
    {
        using BatchEvaluator evaluator = Open(kernel);
        double[] expected = [.. x.Select((_, j) => DifferenceOracle.Slope(at => evaluator.Score(at)[0], x, j, step))];
        Assert.Equal(expected, evaluator.Gradients(x), (a, b) => Math.Abs(a - b) <= share * expected.Max(Math.Abs));
    }
}
