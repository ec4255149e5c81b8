namespace CurveSwarm.Search;

/// <summary>
/// The islands of a search, of which this process holds some: island i lives on rank i mod the number of ranks.
/// </summary>
internal sealed class Archipelago
{
    private readonly MpiWorld? _cluster;
    private readonly int _count, _ranks, _rank, _record;
    private readonly double[] _ownBests, _allBests;
    private RankStatus[]? _allStatuses;

    public Archipelago(Func<SearchOptions, Optimizer> create, SearchPlan plan)
    {
        _cluster = plan.Options.Cluster;
        _count = plan.Options.Islands;
        _ranks = _cluster?.Size ?? 1;
        _rank = _cluster?.Rank ?? 0;
        Local = new Optimizer[(_count - _rank + _ranks - 1) / _ranks];

        // A rank with no island still needs to know the box.
        Model = create(Local.Length > 0 ? plan.OptionsOf(_rank) : plan.OptionsOf(0) with { Population = 5 });
        Model.CheckMemory((double)Model.Bytes * Local.Length);
        for (int k = 0; k < Local.Length; k++)
        {
            Local[k] = k == 0 ? Model : create(plan.OptionsOf(_rank + k * _ranks));
        }

        _record = 1 + Model.Box.Variables;
        _ownBests = new double[IslandsEach * _record];
        _allBests = _cluster is null ? _ownBests : new double[_ownBests.Length * _ranks];
    }

    public Optimizer[] Local { get; }

    /// <summary>One optimizer of this search, for its box and its name.</summary>
    public Optimizer Model { get; }

    /// <summary>The most that any rank has.</summary>
    private int IslandsEach => (_count + _ranks - 1) / _ranks;

    /// <summary>Turns this rank's status after each of some generations into that of all ranks.</summary>
    public void Pool(Span<RankStatus> statuses)
    {
        if (_cluster is null || statuses.Length == 1)
        {
            statuses[0] = _cluster?.Agree(statuses[0]) ?? statuses[0];
            return;
        }

        _allStatuses ??= new RankStatus[Cadence.Longest * _ranks];
        Span<RankStatus> all = _allStatuses.AsSpan(0, statuses.Length * _ranks);
        _cluster.AllGather<RankStatus>(statuses, all);
        for (int at = 0; at < all.Length; at++)
        {
            statuses[at % statuses.Length] = at < statuses.Length ? all[at] : statuses[at % statuses.Length].With(all[at]);
        }
    }

    /// <summary>Offers each island the best of the one before it in the ring.</summary>
    public void Migrate()
    {
        ShareBests();
        for (int k = 0; k < Local.Length; k++)
        {
            ReadOnlySpan<double> migrant = BestOf((_rank + k * _ranks + _count - 1) % _count);
            Local[k].Offer(migrant[1..], migrant[0]);
        }
    }

    /// <summary>The best candidate of all; of equals, that of the first island.</summary>
    public double[] Best()
    {
        ShareBests();
        int best = 0;
        for (int island = 1; island < _count; island++)
        {
            best = BestOf(island)[0] < BestOf(best)[0] ? island : best;
        }

        return BestOf(best)[1..].ToArray();
    }

    /// <summary>Whether an island of this rank can tell when it has finished, and has not.</summary>
    public Signals Unfinished()
    {
        foreach (Optimizer island in Local)
        {
            if (island.Descents is { } descents
                && !(HasShown(island, island.BestValue) && Patience.HasRunOut(descents, island.Evaluations, island.LastGain)))
            {
                return Signals.Unfinished;
            }
        }

        return Signals.None;
    }

    /// <summary>Whether any island has shown that the best value is that of a local minimum, or lies beside a pole.</summary>
    public Signals Judge(double bestValue)
    {
        bool isShown = Array.Exists(Local, island => HasShown(island, bestValue));
        bool isAtPole = Local.Any(island => island.BestValue == bestValue && island.Descents?.Poles?.IsBesideBest == true);
        return Agree((isShown ? Signals.Converged : 0) | (isAtPole ? Signals.Pole : 0));
    }

    /// <summary>Some number of each island of all ranks, unless it is NaN.</summary>
    public double[] Gather(Func<Optimizer, double> number)
    {
        double[] own = [.. Local.Select(number), .. Enumerable.Repeat(double.NaN, IslandsEach - Local.Length)];
        return [.. OfAllRanks(own).Where(each => !double.IsNaN(each))];
    }

    public Signals Agree(Signals own) => _cluster?.Agree(own) ?? own;

    /// <summary>The best distinct minima of all islands, with one more to be ranked among them.</summary>
    public List<LocalMinimum> Minima(SearchOptions options, double[]? further)
    {
        // Every island has as many rows, so that the order is the same on any number of ranks.
        int each = (int)Gather(island => island.Descents?.Minima.Rows.Count ?? 0).Max() * _record;
        double[] own = [.. Enumerable.Repeat(double.PositiveInfinity, checked(IslandsEach * each))];
        for (int k = 0; k < Local.Length; k++)
        {
            Local[k].Descents?.Minima.Rows.SelectMany(row => row).ToArray().CopyTo(own, k * each);
        }

        double[] all = OfAllRanks(own);
        var minima = new MinimaList(options.Minima, new Region(Model.Box, options));
        IEnumerable<double[]> rows = Enumerable.Range(0, _count)
            .SelectMany(island => all.Skip(island % _ranks * own.Length + island / _ranks * each).Take(each).Chunk(_record));
        foreach (double[] row in further is null ? rows : rows.Prepend(further))
        {
            minima.Add(row);
        }

        return [.. minima.Rows.Select(row => new LocalMinimum(row[..^1], row[^1]))];
    }

    /// <summary>The objective's value at the best candidate, from the island that scored it and found this standing.</summary>
    public double ValueAt(double standing) =>
        Gather(island => island.Conditions!.Leader is var (own, value) && own == standing && double.IsFinite(value)
            ? value
            : double.PositiveInfinity).Min();

    /// <summary>
    /// Writes every island in order, each with its end marked. All ranks call this, and only rank 0 has a file.
    /// </summary>
    public void Save(Stream? file)
    {
        for (int island = 0; island < _count; island++)
        {
            int owner = island % _ranks;
            if (owner == _rank)
            {
                using var chunks = new ChunkWriter(chunk => Pass(chunk, file, to: 0));
                Local[island / _ranks].Save(new BinaryWriter(chunks));
                chunks.Finish();
            }
            else if (file is not null)
            {
                Relay(buffer => _cluster!.Receive(buffer, owner), chunk => ChunkWriter.Store(chunk, file));
            }
        }
    }

    /// <summary>Reads what <see cref="Save"/> wrote, on any number of ranks.</summary>
    public void Load(Stream? file)
    {
        for (int island = 0; island < _count; island++)
        {
            int owner = island % _ranks;
            if (owner == _rank)
            {
                using var chunks =
                    new ChunkReader(buffer => file is null ? _cluster!.Receive(buffer, 0) : ChunkReader.Fetch(buffer, file));
                Local[island / _ranks].Load(new BinaryReader(chunks));
                chunks.Finish();
            }
            else if (file is not null)
            {
                Relay(buffer => ChunkReader.Fetch(buffer, file), chunk => _cluster!.Send(chunk, owner));
            }
        }
    }

    private static bool HasShown(Optimizer island, double value) =>
        value <= Standing.MostFeasible && island.Descents?.Shape.IsAsLow(island.LeastMinimum, value) == true;

    private static void Relay(Func<Span<byte>, int> source, Action<ReadOnlySpan<byte>> sink)
    {
        byte[] buffer = new byte[ChunkWriter.Size];
        int length;
        do
        {
            length = source(buffer);
            sink(buffer.AsSpan(0, length));
        }
        while (length > 0);
    }

    private void Pass(ReadOnlySpan<byte> chunk, Stream? file, int to)
    {
        if (file is null)
        {
            _cluster!.Send(chunk, to);
        }
        else
        {
            ChunkWriter.Store(chunk, file);
        }
    }

    private double[] OfAllRanks(double[] own)
    {
        double[] all = _cluster is null ? own : new double[own.Length * _ranks];
        _cluster?.AllGather<double>(own, all);
        return all;
    }

    private ReadOnlySpan<double> BestOf(int island) =>
        _allBests.AsSpan(island % _ranks * _ownBests.Length + island / _ranks * _record, _record);

    private void ShareBests()
    {
        for (int k = 0; k < Local.Length; k++)
        {
            _ownBests[k * _record] = Local[k].BestValue;
            Local[k].Best.CopyTo(_ownBests.AsSpan(k * _record + 1));
        }

        _cluster?.AllGather<double>(_ownBests, _allBests);
    }
}
