namespace CurveSwarm.Tests;

// What every back end must do with derivatives.
public abstract partial class ConformanceTests
{
    [Fact]
    public void Gradients_of_random_formulas_agree_with_differences_of_plain_scalar_code()
    {
        const int Width = 1 + RandomFormula.Variables;
        var random = new Random(1);
        double[][] points = [.. Enumerable.Range(0, 9).Select(_ => (double[])
            [.. Enumerable.Range(0, RandomFormula.Variables).Select(_ => random.Between(-3, 3))])];
        int sloped = 0;
        Create(FitnessKernel.Of(1, x => x[0]), Precision.Double).Dispose();
        RandomFormula.Any.Array[1, FormulasInAKernel / 2].ForAll(RandomKernels, formulas =>
        {
            // Most of the formulas that a candidate does not pick are NaN there.
            var kernel = FitnessKernel.Of(Width, x => formulas.Index().Aggregate(
                (Term)0, (others, each) => Term.Select(x[0] == each.Index, each.Item.Write([.. x.Skip(1)]), others)));
            double[] rows = [.. formulas.SelectMany((_, k) => points.SelectMany(point => point.Prepend(k)))];
            using BatchEvaluator evaluator = Create(kernel, Precision.Double);
            double[] gradients = evaluator.Gradients(rows), onTheCpu = Evaluators.Gradients(kernel, rows);
            for (int at = 0; at < rows.Length; at++)
            {
                (int i, int j) = Math.DivRem(at, Width);
                bool isFinite = true;
                double Plain(double[] x) => formulas[i / points.Length].Compute(x, exact =>
                {
                    isFinite &= double.IsFinite(exact);
                    return exact;
                });
                if (j > 0 && DifferenceOracle.SmoothSlope(Plain, points[i % points.Length], j - 1) is { } slope && isFinite)
                {
                    Assert.Equal(slope, gradients[at], 1e-7 * (1 + Math.Abs(slope)));
                    Assert.Equal(Evaluators.Bits([onTheCpu[at]]), Evaluators.Bits([gradients[at]]));
                    sloped += slope == 0 ? 0 : 1;
                }
            }
        });
        Assert.InRange(sloped, 8 * RandomKernels, int.MaxValue);
    }

    [Theory]
    [InlineData(700, true, Precision.Double)]
    [InlineData(700, true, Precision.Single)]
    [InlineData(170, false, Precision.Double)]
    public void The_gradient_of_a_long_formula_agrees_with_a_written_one(int count, bool isSum, Precision precision)
    {
        // In the middle round of the sum, both variables are the same one. No loop can follow the other's indices.
        int Other(int j) => isSum ? count - j : j * j % count;
        Term Each(IReadOnlyList<Term> x, int j) => (j + 1.0) / count * Term.Cos(x[j] - x[Other(j)]) + x[0] * x[j];
        Term Total(IReadOnlyList<Term> x) => isSum
            ? Term.Sum(count, j => Each(x, j))
            : Enumerable.Range(0, count).Aggregate((Term)0, (sum, j) => sum + Each(x, j));
        var kernel = FitnessKernel.Of(count + 1, x => Term.Pow(Total(x), 2) / 2);
        Assert.Equal(isSum, kernel.WithGradient().RoutineFor(precision).Code.Length < 250);

        double[] Written(double[] x)
        {
            double sum = Enumerable.Range(0, count).Sum(j => (j + 1.0) / count * Math.Cos(x[j] - x[Other(j)]) + x[0] * x[j]);
            double[] slopes = new double[x.Length];
            for (int j = 0; j < count; j++)
            {
                double pull = (j + 1.0) / count * Math.Sin(x[j] - x[Other(j)]);
                slopes[j] += sum * (x[0] - pull);
                slopes[Other(j)] += sum * pull;
                slopes[0] += sum * x[j];
            }

            return slopes;
        }

        var random = new Random(2);
        double[] rows = [.. Enumerable.Range(0, Sized(70) * (count + 1)).Select(_ => random.Between(0.5, 1.5))];
        using BatchEvaluator evaluator = Create(kernel, precision);
        using var onTheCpu = BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd, Precision = precision });
        double[] gradients = evaluator.Gradients(rows);
        double share = precision == Precision.Double ? 1e-13 : 1e-4;
        Assert.Equal(
            rows.Chunk(count + 1).SelectMany(Written), gradients, (a, b) => Math.Abs(a - b) < share * (count + Math.Abs(a)));
        Assert.Equal(Evaluators.Bits(onTheCpu.Gradients(rows)), Evaluators.Bits(gradients));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(200)]
    public void The_gradient_over_a_long_table_has_the_same_bits_for_any_batch(int candidates)
    {
        double[,] table = Tables.Of(3001, row => row / 1000.0, row => Math.Cos(row));
        var kernel = FitnessKernel.Of(2, x => Term.SumRows(table, row => Term.Pow(x[0] * Term.Exp(-x[1] * row[0]) - row[1], 2)));
        double Plain(double[] x) =>
            Enumerable.Range(0, 3001).Sum(k => Math.Pow(x[0] * Math.Exp(-x[1] * table[k, 0]) - table[k, 1], 2));
        using BatchEvaluator evaluator = Create(kernel, Precision.Double);
        double[] gradients = evaluator.Gradients([.. Enumerable.Repeat((double[])[1.5, 0.7], candidates).SelectMany(x => x)]);
        Assert.Equal(DifferenceOracle.Slope(Plain, [1.5, 0.7], 0), gradients[^2], 1e-6);
        Assert.Equal(DifferenceOracle.Slope(Plain, [1.5, 0.7], 1), gradients[^1], 1e-6);
        Assert.Equal(Evaluators.Gradients(kernel, [1.5, 0.7, .. new double[126]])[..2], gradients[^2..]);
    }

    [Fact]
    public void The_gradient_of_a_maximum_is_that_of_its_greatest_row()
    {
        double[,] table = Tables.Of(100, row => Math.Cos(row), row => Math.Sin(row));
        var kernel = FitnessKernel.Of(2, x => Term.MaxRows(table, row => x[0] * row[0] + x[1] * row[1]));
        using BatchEvaluator evaluator = Create(kernel, Precision.Double);
        double[] directions = [.. table.Cast<double>()];
        Assert.Equal(directions, evaluator.Gradients(directions));
    }

    [Theory]
    [MemberData(nameof(OneOfEachKind))]
    public void The_gradient_of_a_curve_has_the_bits_of_the_cpu(string name)
    {
        var problem = KernelCase.Named(name);
        using BatchEvaluator evaluator = Create(problem.Objective.Kernel, Precision.Double);
        Assert.Equal(Evaluators.Gradients(problem.Objective.Kernel, problem.Rows(7)), evaluator.Gradients(problem.Rows(7)));
    }
}
