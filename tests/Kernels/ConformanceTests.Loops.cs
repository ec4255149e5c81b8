namespace CurveSwarm.Tests;

// What every back end must do with several outputs, loops and arguments.
public abstract partial class ConformanceTests
{
    [Fact]
    public void Every_arithmetic_operation_is_what_scalar_defines()
    {
        Operation[] operations = [.. Enum.GetValues<Operation>().Where(operation => operation.IsArithmetic())];
        double[] values = [0, -0.0, 1, -2.5, 3, 1023 + Math.ScaleB(1, 52), double.PositiveInfinity, double.NaN];
        double[][] candidates = [.. values.SelectMany(_ => values, (a, b) => new[] { a, b, 0.3, -7 })];
        static int Arity(Operation operation) => operation.IsChoice() ? 4 : operation switch
        {
            Operation.MulAdd => 3,
            Operation.Negate or Operation.Abs or Operation.Sqrt or Operation.Floor => 1,
            Operation.ToExponent or Operation.FromExponent => 1,
            _ => 2,
        };
        Term[] outputs =
            [.. operations.Select(operation => Term.Apply(operation, [.. Enumerable.Range(0, Arity(operation)).Select(X)]))];

        // A NaN's sign and payload are the hardware's own.
        static long Bits(double value) => double.IsNaN(value) ? 1 : BitConverter.DoubleToInt64Bits(value);
        foreach ((double[] x, double[] results) in candidates.Zip(Run(outputs, candidates)))
        {
            Assert.Equal(operations.Select(each => Bits(Scalar.Apply(each, x[0], x[1], x[2], x[3]))), results.Select(Bits));
        }
    }

    [Fact]
    public void A_multiply_add_keeps_the_signs_of_its_operands()
    {
        Term a = X(0), b = X(1), c = X(2);
        Term[] outputs = [Term.MulAdd(-a, b, c), Term.MulAdd(a, b, -c), Term.MulAdd(a, -b, -c), Term.MulAdd(-a, -b, c), -a];
        Assert.Equal([[-1, 1, -11, 11, -2]], Run(outputs, [[2, 3, 5]]));
    }

    [Fact]
    public void A_loop_carries_several_values_which_all_change_at_once()
    {
        Term[] fibonacci = new Loop(10).Fold([X(0), X(1)], pair => [pair[1], pair[0] + pair[1]]);
        Term[] rotated = new Loop(4).Fold([X(0), X(1), 7], three => [three[1], three[2], three[0]]);
        Term[] lagging = new Loop(3).Fold([X(1), 0], pair => [2 * pair[0], pair[1] + pair[0]]);
        Assert.Equal(
            [[55, 89, 1, 7, 0, 8, 7], [123, 199, 1, 7, 2, 8, 7]], Run([.. fibonacci, .. rotated, .. lagging], [[0, 1], [2, 1]]));
    }

    [Fact]
    public void A_loop_may_be_folded_twice()
    {
        var rows = Loop.Over(Table.Of(3, 1, [1, 2, 3]));
        Term term = X(0) * rows.Cell(0) * rows.Cell(0);
        Term sum = rows.Fold(0, total => total + X(0) * term), slope = rows.Fold(0, total => total + 2 * term);
        Term aboutTheSum = rows.Fold(0, total => total + (term - sum));
        Assert.Equal([[56, 56, -140]], Run([sum, slope, aboutTheSum], [[2]]));
    }

    [Fact]
    public void A_lane_has_rows_of_its_own_beside_shared_ones_and_their_number_is_an_argument()
    {
        const int MostRows = 70;
        var times = new TableArgument(new double[,] { { 0 } });
        var rows = new Loop(times);
        Term miss = X(0) * rows.Cell(0) - rows.Own(column: 1, step: 2), weight = rows.Own(column: 2, step: 2);
        Routine routine = RoutineOf([.. rows.Sums(miss, weight * miss), .. rows.Maxima(miss)]);
        double[][] lanes =
            [.. Enumerable.Range(0, 5).Select(i => Enumerable.Range(i, 1 + 2 * MostRows).Select(k => Math.Cos(k)).ToArray())];
        foreach (int count in (int[])[3, MostRows])
        {
            double Miss(double[] lane, int row) => lane[0] * row - lane[1 + 2 * row];
            IEnumerable<double[]> expected = lanes.Select(lane => new[]
            {
                Tables.TreeSum<double>(count, (sum, row) => sum + Miss(lane, row)),
                Tables.TreeSum<double>(count, (sum, row) => sum + lane[2 + 2 * row] * Miss(lane, row)),
                Enumerable.Range(0, count).Max(row => Miss(lane, row)),
            });
            Arguments arguments = new Arguments().With(times, Table.Of(Tables.Of(count, row => row)));
            Assert.Equal(expected, Run(routine with { Arguments = arguments }, lanes));
        }
    }

    [Fact]
    public void A_routine_can_look_up_other_candidates()
    {
        Term Other(Operation how, Term index) => Term.Leaf(how, 1, at: index);
        Term[] outputs = [Other(Operation.Gather, X(0)), Other(Operation.Read, 1), Term.Leaf(Operation.Individual, 0)];
        Assert.Equal([[30, 20, 0], [10, 20, 1], [30, 20, 2]], Run(outputs, [[2, 10], [0, 20], [99, 30]]));
    }

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void Rows_are_taken_in_one_order_whatever_the_length_and_the_batch(Precision precision)
    {
        var table = new TableArgument(Tables.Waves(1));
        Term shift = Term.Argument(0);
        var kernel = FitnessKernel.Of(2, x => Term.Select(
            x[1] == 0, Term.SumRows(table, row => (x[0] - row[0]) * row[1]), Term.MaxRows(table, row => x[0] * row[0] + shift)));
        foreach (int rows in (int[])[1, 32, 33, 200, 1025, 2048, 2049, 33_000])
        {
            double[,] data = Tables.Waves(rows);
            double Expected<T>(double[] x)
                where T : System.Numerics.IFloatingPointIeee754<T>
            {
                T At(int row, int column) => T.CreateTruncating(data[row, column]);
                T x0 = T.CreateTruncating(x[0]);
                return double.CreateTruncating(x[1] == 0
                    ? Tables.TreeSum<T>(rows, (sum, row) => T.FusedMultiplyAdd(x0 - At(row, 0), At(row, 1), sum))
                    : Enumerable.Range(0, rows).Max(row => T.FusedMultiplyAdd(x0, At(row, 0), T.CreateTruncating(rows)))!);
            }

            using BatchEvaluator evaluator = Create(kernel.With(table, data).With(shift, rows), precision);
            double[][] candidates = [.. Enumerable.Range(1, 3).Select(i => new[] { Math.Cos(i), i / 2 % 2 })];
            double[] expected =
                [.. candidates.Select(x => precision == Precision.Double ? Expected<double>(x) : Expected<float>(x))];
            foreach (int count in evaluator.Backend == Backend.Simd ? [1, 3, 64, 100] : (int[])[3])
            {
                double[] fitness = evaluator.Score([.. Enumerable.Range(0, count).SelectMany(i => candidates[i % 3])]);
                Assert.Equal(fitness.Select((_, i) => expected[i % 3]), fitness);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1500)]
    [InlineData(2099)]
    public void A_nan_in_any_block_reaches_the_maximum(int row)
    {
        var table = new TableArgument(Tables.Of(2100, each => each == row ? -1 : each));
        using BatchEvaluator evaluator =
            Create(FitnessKernel.Of(1, x => Term.MaxRows(table, cells => Term.Sqrt(cells[0] + x[0]))), Precision.Double);
        Assert.Equal([double.PositiveInfinity, Math.Sqrt(row == 2099 ? 2099 : 2100)], evaluator.Score([0, 1]));
    }

    /// <summary>Runs a routine of double precision, and gives each candidate's outputs.</summary>
    private protected abstract double[][] Run(Routine routine, double[][] candidates);

    private static Term X(int column) => Term.Leaf(Operation.Load, column);

    private static Routine RoutineOf(Term[] outputs) => Routine.Of(FitnessKernel.Results, outputs, new(Precision.Double));

    private double[][] Run(Term[] outputs, double[][] candidates) => Run(RoutineOf(outputs), candidates);
}
