namespace CurveSwarm.Tests;

public sealed class ArgumentTests
{
    private readonly TableArgument _table = new(new double[,] { { 1, 10 }, { 2, 20 } });
    private readonly Term _scale = Term.Argument(1), _shift = Term.Argument(1);

    private FitnessKernel Kernel =>
        field ??= FitnessKernel.Of(1, x => Term.SumRows(_table, row => x[0] * (row[0] - _shift) + row[1]) * _scale);

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void Each_argument_changes_alone_and_the_first_kernel_stays_as_it_was(Precision precision)
    {
        double[,] other = { { 5, 1 }, { 6, 1 }, { 7, 1 } };
        FitnessKernel[] kernels =
            [Kernel.With(_table, other), Kernel.With(_scale, 3), Kernel.With(_shift, 0).With(_table, other), Kernel];
        other[0, 0] = 1000;
        Assert.Equal([33, 96, 39, 32], kernels.Select(kernel => Evaluators.Score(kernel, [2], precision)[0]));
    }

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void New_arguments_share_the_instructions_and_the_machine_code(Precision precision)
    {
        Routine first = Kernel.RoutineFor(precision);
        Routine second = Kernel.With(_table, Tables.Waves(5000)).With(_scale, 2).RoutineFor(precision);
        Assert.Same(first.Code, second.Code);
        Assert.Same(SimdCode.Of(first), SimdCode.Of(second));
    }

    [Fact]
    public void They_share_the_kernel_on_a_device_too()
    {
        DeviceKernel Loaded(FitnessKernel kernel) =>
            DeviceKernel.Of<double>(Devices.Open(Backend.IlgpuCpu), kernel.RoutineFor(Precision.Double), default);
        Assert.Same(Loaded(Kernel), Loaded(Kernel.With(_table, Tables.Waves(5000)).With(_scale, 2)));
    }

    [Fact]
    public void A_formula_that_is_recorded_again_on_other_data_shares_its_machine_code()
    {
        static Routine Of(int rows) =>
            FitnessKernel.Of(1, x => Term.SumRows(Tables.Waves(rows), row => x[0] * row[0])).RoutineFor(Precision.Double);
        Assert.Equal(Of(100).Code, Of(70_000).Code);
    }

    [Fact]
    public void The_flops_follow_the_length_of_the_table() =>
        Assert.Equal(4 * 98, Kernel.With(_table, Tables.Waves(100)).Flops - Kernel.Flops);

    [Fact]
    public void A_wrong_argument_is_refused_with_the_cause()
    {
        static void Refused(string words, Func<FitnessKernel> call) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(call).Message);
        Refused("has 3 columns, but the one that it replaces has 2", () => Kernel.With(_table, new double[4, 3]));
        Refused("The table is empty", () => Kernel.With(_table, new double[0, 2]));
        Refused("does not use this table", () => Kernel.With(new TableArgument(new double[1, 2]), new double[1, 2]));
        Refused("not a Term.Argument that the formula uses", () => Kernel.With(Term.Argument(1), 2));
        Refused("not a Term.Argument that the formula uses", () => Kernel.With(_scale + 1, 2));
    }

    [Fact]
    public void Steps_that_differ_in_any_way_do_not_share_a_routine()
    {
        Term x = Term.Leaf(Operation.Load, 0);
        Term OverTable(params double[] rows)
        {
            var loop = Loop.Over(Table.Of(rows.Length, 1, rows));
            return loop.Fold(0, sum => sum + loop.Cell(0));
        }

        Term Stepping(int step)
        {
            var loop = new Loop(3);
            return loop.Fold(0, sum => sum + loop.Own(0, step));
        }

        Output[] outputs =
        [
            new(1, 0, x), new(1, 1, x), new(1, 0, OverTable(1, 2)), new(1, 0, OverTable(1, 3)), new(1, 0, Stepping(1)),
            new(1, 0, Stepping(2)), new(1, 0, Term.Combination([2], [x])), new(1, 0, Term.Combination([3], [x])),
            new(1, 0, Term.Argument(1)), new(1, 0, Term.Argument(1)),
        ];
        Routine Of(Output output) => RoutineCache.Of([output], Precision.Double, parameters: 0);
        Assert.Distinct(outputs.Select(Of), ReferenceEqualityComparer.Instance);
        Assert.Same(Of(new(1, 0, Stepping(2))), Of(new(1, 0, Stepping(2))));
    }
}
