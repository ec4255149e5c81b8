using CsCheck;

namespace CurveSwarm.Tests;

// What every back end must do with users' formulas.
public abstract partial class ConformanceTests
{
    /// <summary>A driver takes a second to compile a kernel, so formulas share one, and a variable picks among them.</summary>
    private const int FormulasInAKernel = 12;

    protected virtual int RandomKernels => 25;

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void Random_formulas_agree_with_plain_scalar_code(Precision precision)
    {
        double ulp = precision == Precision.Double ? Math.ScaleB(1, -52) : Math.ScaleB(1, -23);
        var random = new Random(1);
        double[][] points = [.. Enumerable.Range(0, 9).Select(_ => (double[])
            [.. Enumerable.Range(0, RandomFormula.Variables).Select(_ => (double)(float)random.Between(-3, 3))])];
        int compared = 0;

        // A back end that is absent must skip the test here, since CsCheck would take that for a failure.
        Create(FitnessKernel.Of(1, x => x[0]), precision).Dispose();
        RandomFormula.Any.Array[1, FormulasInAKernel].ForAll(RandomKernels, formulas =>
        {
            var kernel = FitnessKernel.Of(1 + RandomFormula.Variables, x => formulas.Index().Aggregate(
                (Term)0, (others, each) => Term.Select(x[0] == each.Index, each.Item.Write([.. x.Skip(1)]), others)));
            double[] rows = [.. formulas.SelectMany((_, k) => points.SelectMany(point => point.Prepend(k)))];
            using BatchEvaluator evaluator = Create(kernel, precision);
            double[] fitness = evaluator.Score(rows);
            for (int i = 0; i < fitness.Length; i++)
            {
                (double value, double doubt) = formulas[i / points.Length].Expect(points[i % points.Length], ulp);

                // Where rounding decides the answer, as at a step or a pole, the oracle has none.
                if (doubt <= 1e3 * ulp * Math.Abs(value) && Math.Abs(value) is 0 or (> 1e-20 and < 1e20))
                {
                    Assert.Equal(value, fitness[i], 4 * doubt + 4 * ulp * Math.Abs(value));
                    compared++;
                }
                else if (doubt == 0 && !double.IsFinite(value) && precision == Precision.Double)
                {
                    Assert.Equal(double.PositiveInfinity, fitness[i]);
                }
            }

            if (precision == Precision.Double)
            {
                Assert.Equal(Evaluators.Bits(Evaluators.Score(kernel, rows)), Evaluators.Bits(fitness));
            }
        });
        Assert.InRange(compared, 20 * RandomKernels, int.MaxValue);
    }

    [Theory]
    [InlineData(700, true)]
    [InlineData(170, false)]
    public void A_long_formula_agrees_with_plain_scalar_code(int count, bool isSum)
    {
        // A sum of one form becomes a loop. Any other formula is compiled in parts on a CPU, and interpreted on a device.
        int Other(int j) => isSum ? count - j : j * j % count;
        Term Each(IReadOnlyList<Term> x, int j) => (j + 1) * Term.Cos(x[j] - x[Other(j)]) + x[0];
        var kernel = FitnessKernel.Of(count + 1, x => isSum
            ? Term.Sum(count, j => Each(x, j))
            : Enumerable.Range(0, count).Aggregate((Term)0, (sum, j) => sum + Each(x, j)));
        Assert.Equal(isSum, kernel.RoutineFor(Precision.Double).Code.Length < 100);

        var random = new Random(2);
        double[] rows = [.. Enumerable.Range(0, Sized(70) * (count + 1)).Select(_ => random.Between(-3, 3))];
        using BatchEvaluator evaluator = Create(kernel, Precision.Double);
        double[] fitness = evaluator.Score(rows);
        Assert.Equal(
            rows.Chunk(count + 1)
                .Select(x => Enumerable.Range(0, count).Sum(j => (j + 1) * Math.Cos(x[j] - x[Other(j)]) + x[0])),
            fitness,
            (expected, actual) => Math.Abs(expected - actual) < 1e-9);
        Assert.Equal(Evaluators.Bits(Evaluators.Score(kernel, rows)), Evaluators.Bits(fitness));
    }

    [Fact]
    public void A_sum_over_pairs_in_tiles_has_the_same_bits_and_gradient_everywhere()
    {
        var kernel = FitnessKernel.Of(3 * 17, x => PairSums.Of(x, PairSums.Style.Upper, PairSums.LennardJones));
        Assert.Contains(kernel.RoutineFor(Precision.Double).Code, step => step.Operation == Operation.Repeat);
        double[] rows = [.. Enumerable.Range(0, 9 * kernel.Variables).Select(k => 3 * Math.Sin(k * k))];
        using BatchEvaluator evaluator = Create(kernel, Precision.Double);
        Assert.Equal(Evaluators.Bits(Evaluators.Score(kernel, rows)), Evaluators.Bits(evaluator.Score(rows)));
        Assert.Equal(Evaluators.Bits(Evaluators.Gradients(kernel, rows)), Evaluators.Bits(evaluator.Gradients(rows)));
    }

    [Fact]
    public void A_long_formula_in_nested_loops_agrees_with_plain_scalar_code()
    {
        double[,] table = { { 0.5, 1 }, { -2, 3 }, { 0.25, -1 } };
        IEnumerable<int> steps = Enumerable.Range(0, 70), rows = Enumerable.Range(0, 3);
        var kernel = FitnessKernel.Of(2, x => Term.SumRows(table, outer => x[1] * outer[1] + Term.MaxRows(
            table, inner => steps.Aggregate(x[0], (value, _) => Term.Sin(value + outer[0]) * 0.5 + inner[1]))));
        double Expected(double[] x) => rows.Sum(outer => x[1] * table[outer, 1] + rows.Max(
            inner => steps.Aggregate(x[0], (value, _) => Math.Sin(value + table[outer, 0]) * 0.5 + table[inner, 1])));
        double[] candidates = [.. Enumerable.Range(0, 300).Select(k => Math.Cos(k))];
        using BatchEvaluator evaluator = Create(kernel, Precision.Double);
        Assert.Equal(candidates.Chunk(2).Select(Expected), evaluator.Score(candidates), (a, b) => Math.Abs(a - b) < 1e-13);
    }

    [Fact]
    public void A_variable_that_is_not_finite_scores_infinity_even_if_the_formula_hides_it()
    {
        var kernel = FitnessKernel.Of(6, x => Term.Tanh(x[0]) + Term.Exp(x[1]) + 1 / x[2] + Term.Min(x[3], 1) + x[4]);
        double[] poisons = [double.NaN, double.PositiveInfinity, double.NegativeInfinity];
        double[] rows = [.. poisons.SelectMany(poison => Enumerable.Range(0, 36).Select(at => at % 7 == 0 ? poison : 1))];
        using BatchEvaluator evaluator = Create(kernel, Precision.Double);
        Assert.All(evaluator.Score(rows), fitness => Assert.Equal(double.PositiveInfinity, fitness));
        Assert.Equal(Math.Tanh(1) + Math.E + 3, evaluator.Score([1, 1, 1, 1, 1, 1])[0], 1e-14);
    }

    [Fact]
    public void Elementary_functions_give_the_same_bits_from_the_least_number_to_the_greatest()
    {
        Func<Term, Term, Term>[] functions =
        [
            (a, _) => Term.Exp(a), (a, _) => Term.Log(a), (a, _) => Term.Sin(a), (a, _) => Term.Cos(a), (a, _) => Term.Tanh(a),
            Term.Pow, Term.Atan2, (a, _) => Term.Tan(a), (a, _) => Term.Asin(a), (a, _) => Term.Acos(a), (a, _) => Term.Atan(a),
            (a, _) => Term.Sinh(a), (a, _) => Term.Cosh(a), (a, _) => Term.Log10(a), (a, _) => Term.Log1p(a),
            (a, _) => Term.Expm1(a), (a, _) => Term.Erf(a), (a, _) => Term.Erfc(a), (a, _) => Term.Lgamma(a),
            (a, b) => Term.Voigt(a, 1, b), (a, b) => Term.Voigt(1, a, b),
        ];
        var kernel = FitnessKernel.Of(3, x => functions.Index().Aggregate(
            (Term)0, (others, each) => Term.Select(x[0] == each.Index, each.Item(x[1], x[2]), others)));
        double[] sizes = [0, double.Epsilon, 1e-310, 1e-20, 0.3, 1, 2, 3.5, 709.7, 745, 1e9, 1e300, double.MaxValue];
        double[] values = [.. sizes, .. sizes.Select(size => -size)];
        double[] rows = [.. functions.SelectMany((_, k) => values.SelectMany(a => values.SelectMany(b => new[] { k, a, b })))];
        using BatchEvaluator evaluator = Create(kernel, Precision.Double);
        Assert.Equal(Evaluators.Bits(Evaluators.Score(kernel, rows)), Evaluators.Bits(evaluator.Score(rows)));
    }
}
