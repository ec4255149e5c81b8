namespace CurveSwarm.Kernels;

// The bookkeeping between steps, which waits in a queue to share launches.
internal sealed partial class DeviceWorkspace<T>
{
    // Up to this many values, counting is quicker than the phases of a radix select.
    private const int FewValues = 256;

    public override void FindBest(Column values, Range range, Cell indices, int howMany = 1) =>
        Add(Tournament(values, range, _arena.StartOf(indices)) with { Rank = howMany - 1 });

    public override void FindWorst(Column values, Range range, Cell index) =>
        Add(Tournament(values, range, _arena.StartOf(index)) with { Kind = ChoreKind.FindWorst });

    public override void FindRank(Column values, Range range, int rank, Cell index)
    {
        Chore chore = Over(ChoreKind.CountRank, values, range, _arena.StartOf(index)) with { Rank = rank };
        Add(chore.Count <= FewValues ? chore : RadixSelect<T>.Of(chore));
    }

    public override void FindExtent(Population population, Range range, Cell last, Population least, Population greatest, int row)
    {
        Chore chore = Over(ChoreKind.MeasureParts, new(population), range, result: -1);
        chore = chore with { Columns = population.Variables, Parts = Root(chore.Count), Notes = _partials };
        Add(chore with { From = Row(population, last) });
        Add(chore with { Kind = ChoreKind.JoinExtents, From = Row(least, row), To = Row(greatest, row) });
    }

    public override void NumberFlags(Column flags, int count, Column numbers, Population batch, int most)
    {
        // Nothing comes before the one sum at the top of the reduction, so that level is left out.
        Chore chore = Over(ChoreKind.NumberFlags, flags, 0..count, _arena.StartOf(numbers));
        Add(chore with { Parts = Chore.Levels(count) - 1, End = Chore.Levels(count), Notes = _flagTotal });
        batch.Count = most;
        _counted = batch;
    }

    public override void KeepBest(Population batch, Population bests, bool isFirst)
    {
        ArgumentOutOfRangeException.ThrowIfEqual(Unread, JournalLength);
        Chore ranking = Tournament(Column.FitnessOf(batch), 0..batch.Count, result: -1) with
        {
            Rank = bests.Count - 1,
            LimitAt = _counted is null ? -1 : _flagTotal,
        };
        long entry = bests == _frame.Rows ? _journal + 2 * Unread++ : -1;
        if (entry >= 0 && _counted is not null)
        {
            _estimates.Add((entry + 1, batch.Count));
            _counted = null;
        }

        Add(ranking);
        Add(ranking with
        {
            Kind = isFirst ? ChoreKind.ReplaceBests : ChoreKind.MergeBests,
            End = 2,
            From = Row(batch, 0),
            To = Row(bests, 0),
            Columns = batch.Variables + 1,
            Notes = entry,
        });
    }

    public override void CopyRow(Population from, RowIndex source, Population to, RowIndex target) =>
        Move(ChoreKind.CopyRow, Row(from, source), Row(to, target), from.Variables + 1);

    public override void SwapRows(Population population, RowIndex one, RowIndex other) =>
        Move(ChoreKind.SwapRows, Row(population, one), Row(population, other), population.Variables + 1);

    public override void ReadRow(Population population, int row, Span<double> numbers)
    {
        Move(ChoreKind.CopyRow, Row(population, row), Mailbox(), numbers.Length);
        Flushed().Download(_mailbox, numbers);
    }

    public override void WriteRow(Population population, int row, ReadOnlySpan<double> numbers)
    {
        Flushed().Upload(_mailbox, numbers);
        Move(ChoreKind.CopyRow, Mailbox(), Row(population, row), numbers.Length);
    }

    /// <summary>Two phases with this many threads, which take as many values each, cover them all.</summary>
    private static int Root(int values) => (int)Math.Ceiling(Math.Sqrt(values));

    private void Add(in Chore chore)
    {
        LaunchHeldSweep();
        _chores.Add(chore);
    }

    /// <summary>A chore of one phase on some of a column's values.</summary>
    private Chore Over(ChoreKind kind, Column values, Range range, long result) => new()
    {
        Kind = kind,
        End = 1,
        From = new() { Start = _arena.StartOf(values) },
        To = new() { Start = result },
        LimitAt = -1,
        First = range.Start.Value,
        Count = range.End.Value - range.Start.Value,
    };

    private Chore Tournament(Column values, Range range, long result)
    {
        Chore chore = Over(ChoreKind.FindBest, values, range, result);
        return chore with { End = Chore.Levels(chore.Count) };
    }

    private void Move(ChoreKind kind, DeviceRow from, DeviceRow to, int columns) =>
        Add(new() { Kind = kind, End = 1, From = from, To = to, Columns = columns });

    private DeviceRow Row(Population population, RowIndex index) => new()
    {
        Start = _arena.StartOf(population),
        Stride = population.Stride,
        Index = index.Known,
        IndexAt = index.Source is { } cell ? _arena.StartOf(cell) : -1,
    };

    private DeviceRow Mailbox() => new() { Start = _mailbox, Stride = 1, IndexAt = -1 };
}
