namespace CurveSwarm.Kernels;

/// <summary>The workspace in which populations are their own memory, and the CPU's threads work on them.</summary>
/// <remarks>
/// If it <see cref="Queues"/>, sweeps wait until a result is needed or two of them conflict. They then run together on one
/// <see cref="HostSweep.Tile"/> of individuals at a time, and so does the scoring that follows, if the fitness
/// <see cref="SimdEvaluator.IsLight"/>. So a tile is drawn, moved and scored while it is in one core's cache.
/// </remarks>
internal sealed unsafe partial class HostWorkspace : Workspace
{
    // The rough cost of looking one number up, which decides whether that is shared among threads.
    private const double LookupNanoseconds = 1;

    private readonly WorkerTeam _team;
    private readonly Philox _random;
    private readonly WorkerTeam.Share _measureVariable;
    private double[] _values = [];
    private int[] _chosen = [];
    private (Population Population, int Chosen, Population Least, Population Greatest, int Row) _extent;

    public HostWorkspace(WorkerTeam team, Philox random)
    {
        _team = team;
        _random = random;
        _runQueue = RunQueue;
        _runPrograms = RunPrograms;
        _measureVariable = WorkerTeam.EachItem(MeasureVariable);
        _sums = new(team);
        _rankSegment = WorkerTeam.EachItem(RankSegment);
        _scatter = ScatterSome;
    }

    /// <summary>Makes the room that <see cref="FindRank"/> and <see cref="FindExtent"/> need for so many individuals.</summary>
    public void ReserveRanks(int count)
    {
        _values = new double[count];
        _chosen = new int[count + 1];
    }

    [MethodImpl(AggressiveOptimization)]
    public override void FindBest(Column values, Range range, Cell indices, int howMany = 1)
    {
        Finish();
        Span<int> best = stackalloc int[MostRanked];
        Ranking.Best(values.Span[range], best[..howMany]);
        for (int k = 0; k < howMany; k++)
        {
            indices.Column.Span[indices.Row + k] = range.Start.Value + best[k];
        }
    }

    public override void FindWorst(Column values, Range range, Cell index)
    {
        Finish();
        index.Column.Span[index.Row] = range.Start.Value + Ranking.Worst(values.Span[range]);
    }

    public override void FindRank(Column values, Range range, int rank, Cell index)
    {
        Finish();
        Span<double> span = values.Span[range];
        index.Column.Span[index.Row] = range.Start.Value + Ranking.At(span, rank, _values);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void FindExtent(Population population, Range range, Cell last, Population least, Population greatest, int row)
    {
        int lastIndex = Read(last), chosen = 0, start = range.Start.Value, end = range.End.Value;
        Span<double> fitness = Column.FitnessOf(population).Span;
        double limit = fitness[lastIndex];
        for (int i = start; i < end; i++)
        {
            // The next individual overwrites this entry unless the count moves on.
            _chosen[chosen] = i;
            chosen += (i <= lastIndex ? fitness[i] <= limit : fitness[i] < limit) ? 1 : 0;
        }

        _extent = (population, chosen, least, greatest, row);
        _team.RunItems(population.Variables, LookupNanoseconds * chosen, _measureVariable);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void NumberFlags(Column flags, int count, Column numbers, Population batch, int most)
    {
        Finish();
        Span<double> set = flags.Span[..count], before = numbers.Span[..count];
        double total = 0;
        for (int i = 0; i < set.Length; i++)
        {
            before[i] = total;
            total += set[i];
        }

        batch.Count = (int)total;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void KeepBest(Population batch, Population bests, bool isFirst)
    {
        Finish();
        Span<double> held = bests.Fitness;
        if (!(Ranking.CleanFitness(batch) < held[^1] || isFirst))
        {
            return;
        }

        Span<int> ranked = stackalloc int[MostRanked];
        ranked = ranked[..Math.Min(held.Length, batch.Count)];
        Ranking.Best(batch.Fitness, ranked);
        for (int rank = 0, next = 0; rank < held.Length && next < ranked.Length; rank++)
        {
            if (isFirst || batch.Fitness[ranked[next]] < held[rank])
            {
                for (int beaten = held.Length - 1; beaten > rank; beaten--)
                {
                    Rows.Copy(bests, beaten - 1, bests, beaten);
                }

                Rows.Copy(batch, ranked[next], bests, rank);
                next++;
            }
        }
    }

    public override void CopyRow(Population from, RowIndex source, Population to, RowIndex target)
    {
        int i = Read(source), k = Read(target);
        if (i >= 0 && k >= 0)
        {
            Rows.Copy(from, i, to, k);
        }
    }

    public override void SwapRows(Population population, RowIndex one, RowIndex other) =>
        Rows.Swap(population, Read(one), population, Read(other));

    public override void ReadRow(Population population, int row, Span<double> numbers)
    {
        Finish();
        population.GetCandidate(row, numbers[..^1]);
        numbers[^1] = population.Fitness[row];
    }

    public override void WriteRow(Population population, int row, ReadOnlySpan<double> numbers)
    {
        Finish();
        population.SetCandidate(row, numbers[..^1]);
        population.Fitness[row] = numbers[^1];
    }

    public override void Fetch(Population population) => Finish();

    public override void Send(Population population)
    {
    }

    private int Read(RowIndex index)
    {
        Finish();
        return index.Source is { } cell ? (int)cell.Column.Span[cell.Row] : index.Known;
    }

    [MethodImpl(AggressiveOptimization)]
    private void MeasureVariable(int variable)
    {
        Span<double> values = _extent.Population.PaddedColumn(variable);
        double least = double.PositiveInfinity, greatest = double.NegativeInfinity;
        foreach (int i in _chosen.AsSpan(0, _extent.Chosen))
        {
            least = double.MinNative(least, values[i]);
            greatest = double.MaxNative(greatest, values[i]);
        }

        // Adding 0 turns −0 into 0, since which of the two comes out depends on the order.
        _extent.Least[_extent.Row, variable] = least + 0;
        _extent.Greatest[_extent.Row, variable] = greatest + 0;
    }
}
