using CsCheck;
using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Tests.PairSums;

namespace CurveSwarm.Tests;

public sealed class TilingTests
{
    private static readonly Pair[] Pairs =
    [
        LennardJones,
        (square, i, j) => Pow(Sqrt(square) - Math.Sin(i + 7 * j), 2),
        (square, _, j) => square * square / (j + 1),
        (square, i, _) => Select(square < 4, Exp(-square) * i, 0),
    ];

    [Theory]
    [InlineData(Style.Lower, 40)]
    [InlineData(Style.Upper, 40)]
    [InlineData(Style.AllOthers, 30)]
    [InlineData(Style.RowByRow, 40)]
    [InlineData(Style.OneTotal, 60)]
    [InlineData(Style.TwoStatements, 60)]
    internal void The_code_of_a_sum_over_pairs_grows_with_the_points_and_not_the_pairs(Style style, int points)
    {
        var kernel = FitnessKernel.Of(3 * points, x => Of(x, style, LennardJones));
        Assert.InRange(Length(kernel), 1, 90 * points);
        Assert.InRange(Length(kernel.WithGradient()), 1, 220 * points);

        // The gradient shares the loops of the value, or has loops that are shared alike.
        Assert.InRange(kernel.WithGradient().Flops, kernel.Flops, (style == Style.AllOthers ? 4 : 3) * kernel.Flops);
        AssertAsWrittenOut(3 * points, x => Of(x, style, LennardJones), Precision.Double, kernel);
    }

    [Fact]
    public void Any_sum_over_pairs_keeps_its_bits_and_its_gradient() =>
        Gen.Select(Gen.Enum<Style>(), Gen.Int[0, Pairs.Length - 1], Gen.Int[12, 34], Gen.Enum<Precision>()).ForAll(
            24, each => AssertAsWrittenOut(3 * each.Item3, x => Of(x, each.Item1, Pairs[each.Item2]), each.Item4));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_product_of_a_matrix_is_loops(bool isTriangular)
    {
        const int Size = 80;
        Term Rotated(IReadOnlyList<Term> x) => Enumerable.Range(0, Size)
            .Select(i => Sum(isTriangular ? i + 1 : Size, j => Math.Sin(i * i + 7.1 * j) * (x[j] - 0.01 * j)))
            .Aggregate((most, y) => Max(most, y * y));
        Assert.InRange(Length(FitnessKernel.Of(Size, Rotated)), Size, 16 * Size);
        AssertAsWrittenOut(Size, Rotated, Precision.Double);
    }

    [Fact]
    public void Sums_of_one_tile_may_need_each_other()
    {
        Term Iterated(IReadOnlyList<Term> x) => Enumerable.Range(0, 24)
            .Aggregate(x[0], (last, i) => Sum(30, j => Pow(x[j] - last, 2) * (0.001 * (i + j))) / 9);
        Assert.InRange(Length(FitnessKernel.Of(30, Iterated)), 1, 600);
        AssertAsWrittenOut(30, Iterated, Precision.Double);
    }

    [Fact]
    public void A_loop_does_not_compute_again_what_the_pairs_share()
    {
        Term OnCircle(IReadOnlyList<Term> x) => Sum(40, i => Enumerable.Range(0, i)
            .Aggregate((Term)0, (sum, j) => sum + 1 / (Pow(Sin(x[i]) - Sin(x[j]), 2) + Pow(Cos(x[i]) - Cos(x[j]), 2))));
        Assert.Equal(WrittenOut(40, OnCircle).Flops, FitnessKernel.Of(40, OnCircle).Flops);
    }

    [Theory]
    [InlineData("charges", 24)]
    [InlineData("charges", 60)]
    [InlineData("rotated", 30)]
    [InlineData("rotated", 90)]
    public void Sums_that_share_costly_terms_do_not_each_compute_them(string name, int count)
    {
        Term Charges(IReadOnlyList<Term> x)
        {
            Term Along(int axis, int i) => axis == 0 ? Cos(x[2 * i]) : Sin(x[2 * i]) * Sin(x[2 * i + 1] + axis);
            return Sum(count, i => Sum(i, j => 1 / Sqrt(Sum(3, axis => Pow(Along(axis, i) - Along(axis, j), 2)))));
        }

        Term Rotated(IReadOnlyList<Term> x)
        {
            Term[] bent = [.. x.Select(each => each * Exp(0.1 * Sin(3 * each)))];
            return Sum(count, i => Pow(Sum(bent.Length, j => Math.Sin(i * i + 7.1 * j) * bent[j]), 2));
        }

        Func<IReadOnlyList<Term>, Term> formula = name == "charges" ? Charges : Rotated;
        var kernel = FitnessKernel.Of(2 * count, formula);
        Assert.InRange(Length(kernel), 1, 100 * kernel.Variables);

        // Release 1.1 gave each sum a loop, and its checkpoints hold the values of that.
        FitnessKernel aLoopEach = Untiled(2 * count, formula, Loaded);
        Assert.InRange(kernel.Flops, 1, aLoopEach.Flops / 2);
        Assert.All(Enum.GetValues<Precision>(), precision => AssertAlike(aLoopEach, kernel, precision));
    }

    [Fact]
    public void The_outputs_of_a_network_share_its_hidden_units_in_each_row()
    {
        const int Hidden = 48, Outputs = 30, Variables = (2 + Outputs) * Hidden;
        Term Misfit(IReadOnlyList<Term> x) => SumRows(new double[,] { { 0.1, 1 }, { -0.4, 2 }, { 0.7, 0 } }, row =>
        {
            Term[] units = [.. Enumerable.Range(0, Hidden).Select(j => Tanh(x[j] * row[0] + x[Hidden + j]))];
            return Sum(Outputs, i => Pow(Sum(Hidden, j => x[(2 + i) * Hidden + j] * units[j]) - i * row[1], 2));
        });
        FitnessKernel kernel = FitnessKernel.Of(Variables, Misfit), aLoopEach = Untiled(Variables, Misfit, Loaded);
        Assert.InRange(kernel.Flops, 1, aLoopEach.Flops / 5);
        AssertAlike(aLoopEach, kernel, Precision.Double);
    }

    [Fact]
    public void Any_layers_over_shared_terms_keep_their_bits_and_their_gradient() =>
        Gen.Select(Gen.Int[8, 14], Gen.Int[24, 40], Gen.Int[1, 3], Gen.Bool, Gen.Enum<Precision>()).ForAll(8, each =>
        {
            (int rows, int variables, int layers, bool isRagged, Precision precision) = each;
            Term Layers(IReadOnlyList<Term> x)
            {
                Term[] bent = [.. x.Select(value => Sin(value) * Exp(-0.1 * value * value))];
                Term Row(int i, Term shift) =>
                    Sum(variables - (isRagged ? i % 3 : 0), j => Math.Cos(i * i + 3.3 * j) * (bent[j] - shift));
                return Enumerable.Range(0, layers).Aggregate(x[0], (last, _) => Sum(rows, i => Tanh(0.1 * Row(i, last))));
            }

            FitnessKernel aLoopEach = Untiled(variables, Layers, Loaded);
            AssertAlike(aLoopEach, FitnessKernel.Of(variables, Layers), precision);
        });

    [Fact]
    public void A_sum_of_squares_keeps_its_matrix()
    {
        var kernel = FitnessKernel.Of(
            12, x => Enumerable.Range(0, 120).Aggregate((Term)0, (sum, i) => sum + Pow(Sum(12, j => Math.Sin(i * j) * x[j]), 2)));
        Assert.InRange(Length(kernel), 1, 200);
        Assert.True(kernel.Routines.IsSumOfSquares);
        Assert.DoesNotContain(kernel.WithGaussNewton().RoutineFor(Precision.Double).Code, step => step.Operation.StartsLoop());
    }

    private static int Length(FitnessKernel kernel) => kernel.RoutineFor(Precision.Double).Code.Length;

    private static Term Loaded(int index) => Leaf(Operation.Load, index);

    /// <summary>The formula with a user's rounding, but as one of the engine's own, which has no tiles.</summary>
    private static FitnessKernel Untiled(int variables, Func<IReadOnlyList<Term>, Term> formula, Func<int, Term> variable)
    {
        Term[] x = [.. Enumerable.Range(0, variables).Select(variable)];
        Term sums = Rewriter.Apply(term => Rerolling.Rule(Simplifying.Rule(term)), formula(x));
        return FitnessKernel.OfFormula(x, Rewriter.Apply(Fusing.Rule, sums));
    }

    /// <summary>No pass makes a loop over the engine's own kind of variable.</summary>
    private static FitnessKernel WrittenOut(int variables, Func<IReadOnlyList<Term>, Term> formula)
    {
        FitnessKernel kernel = Untiled(variables, formula, index => Variable(index));
        Assert.DoesNotContain(kernel.RoutineFor(Precision.Double).Code, step => step.Operation.StartsLoop());
        return kernel;
    }

    private static void AssertAsWrittenOut(
        int variables, Func<IReadOnlyList<Term>, Term> formula, Precision precision, FitnessKernel? tiled = null) =>
        AssertAlike(WrittenOut(variables, formula), tiled ?? FitnessKernel.Of(variables, formula), precision);

    private static void AssertAlike(FitnessKernel plain, FitnessKernel tiled, Precision precision)
    {
        var random = new Random(plain.Variables);
        double[] rows = [.. Enumerable.Range(0, 5 * plain.Variables).Select(_ => random.Between(-3, 3))];
        double[] expected = Evaluators.Score(plain, rows, precision);
        Assert.All(expected, value => Assert.True(double.IsFinite(value)));
        Assert.Equal(Evaluators.Bits(expected), Evaluators.Bits(Evaluators.Score(tiled, rows, precision)));
        Assert.Equal(
            Evaluators.Gradients(plain, rows),
            Evaluators.Gradients(tiled, rows),
            (a, b) => Math.Abs(a - b) <= 1e-9 * (1 + Math.Abs(a)));
    }
}
