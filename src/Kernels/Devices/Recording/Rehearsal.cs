namespace CurveSwarm.Kernels;

/// <summary>
/// Does its work on the host, and asks the same of a workspace on the <see cref="IdleCard"/>. So a search takes its
/// true course, and the card is given the launches that a real one would be.
/// </summary>
internal sealed class Rehearsal(HostWorkspace host, DeviceWorkspace card) : Workspace, IDisposable
{
    /// <summary>The evaluator of the card, if it was opened for this alone.</summary>
    private DeviceEvaluator? Opened { get; init; }

    /// <summary>For programs that no optimizer owns. Not inlined, so that work on the CPU never loads ILGPU.</summary>
    [MethodImpl(NoInlining)]
    public static Workspace Of(HostWorkspace host, FitnessKernel kernel, Frame frame, IReadOnlyList<Population> populations)
    {
        var idle = new DeviceEvaluator(kernel, IdleCard.Accelerator);
        return new Rehearsal(host, idle.OpenWorkspace(frame, populations)) { Opened = idle };
    }

    public override void Prepare(Sweep sweep) => Both(each => each.Prepare(sweep));

    public override void Prepare(LaneProgram program, int count) => Both(each => each.Prepare(program, count));

    public override void Run(Sweep sweep, int count, DrawAddress draws, Cell? fewer = null) =>
        Both(each => each.Run(sweep, count, draws, fewer));

    public override void Run(LaneProgram program, int count) => Both(each => each.Run(program, count));

    public override void Score(Population batch, IBatchObjective objective) => Both(each => each.Score(batch, objective));

    public override void ScoreConstraint(Population batch, IBatchObjective constraint) =>
        Both(each => each.ScoreConstraint(batch, constraint));

    public override void FindBest(Column values, Range range, Cell indices, int howMany = 1) =>
        Both(each => each.FindBest(values, range, indices, howMany));

    public override void FindWorst(Column values, Range range, Cell index) => Both(each => each.FindWorst(values, range, index));

    public override void FindRank(Column values, Range range, int rank, Cell index) =>
        Both(each => each.FindRank(values, range, rank, index));

    public override void FindExtent(
        Population population, Range range, Cell last, Population least, Population greatest, int row) =>
        Both(each => each.FindExtent(population, range, last, least, greatest, row));

    public override void NumberFlags(Column flags, int count, Column numbers, Population batch, int most) =>
        Both(each => each.NumberFlags(flags, count, numbers, batch, most));

    public override void Rank(Column values, Segments segments, Ranks ranks) => Both(each => each.Rank(values, segments, ranks));

    public override void Factorise(Covariances covariances, int count) => Both(each => each.Factorise(covariances, count));

    public override void Correlate(Covariances covariances, Segments samples) =>
        Both(each => each.Correlate(covariances, samples));

    public override void Scatter(Population population, Column targets, int count) =>
        Both(each => each.Scatter(population, targets, count));

    public override void DropWorst(Population population, Ranks ranks, int count, int kept) =>
        Both(each => each.DropWorst(population, ranks, count, kept));

    public override void CopyRow(Population from, RowIndex source, Population to, RowIndex target) =>
        Both(each => each.CopyRow(from, source, to, target));

    public override void SwapRows(Population population, RowIndex one, RowIndex other) =>
        Both(each => each.SwapRows(population, one, other));

    public override void Sum(in WeightedSum sum)
    {
        card.Sum(sum);
        host.Sum(sum);
    }

    public override void KeepBest(Population batch, Population bests, bool isFirst)
    {
        Both(each => each.KeepBest(batch, bests, isFirst));
        if (card.Unread == DeviceWorkspace.JournalLength)
        {
            card.ReadJournal();
        }
    }

    public override void ReadRow(Population population, int row, Span<double> numbers)
    {
        card.ReadRow(population, row, numbers);
        host.ReadRow(population, row, numbers);
    }

    public override void WriteRow(Population population, int row, ReadOnlySpan<double> numbers)
    {
        card.WriteRow(population, row, numbers);
        host.WriteRow(population, row, numbers);
    }

    /// <summary>The card has computed nothing, so nothing is taken from it.</summary>
    public override void Fetch(Population population) => Finish();

    public override void Send(Population population) => Both(each => each.Send(population));

    public override void Finish() => Both(each => each.Finish());

    public void Dispose() => Drivers.Release(card, Opened);

    /// <summary>The host comes last, so that it has the last word on a batch's count.</summary>
    private void Both(Action<Workspace> work)
    {
        work(card);
        work(host);
    }
}
