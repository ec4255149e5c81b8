using System.Numerics;

namespace CurveSwarm.Kernels;

/// <summary>Runs a <see cref="SpreadFold"/> for a few candidates. Threads share out the tiles of its table.</summary>
internal sealed unsafe class SpreadFoldRunner<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A tile's results are joined at once into those of the blocks of the next level, which are kept until all are done.
    private const int Granule = Population.Granule, KeptLevel = 2, KeptInATile = Granule / RowOrder.Branches;

    private readonly SpreadFold _fold;
    private readonly Table _table;
    private readonly HostRoutine<T> _whole;
    private readonly HostRoutine<T>? _head, _tail;
    private readonly WorkerTeam _team;
    private readonly WorkerTeam.Share _share;
    private readonly (AlignedArray<byte> Slots, AlignedArray<T> Results)[] _scratch;
    private readonly int _values, _keptEach;
    private readonly T[] _kept;
    private TiledTable<T>? _tiles;
    private HostColumn _candidates;
    private int _count;

    public SpreadFoldRunner(SpreadFold fold, Arguments arguments, WorkerTeam team, Func<Routine, SimdCode>? prepare)
    {
        Routine whole = fold.Blocks with { Arguments = arguments };
        SimdCode code = prepare?.Invoke(whole) ?? SimdCode.Of(whole);
        HostRoutine<T> Taking(int rows) =>
            new(whole with { Arguments = arguments.With(Spreading.Rounds, new Table(rows, 0)) }, _ => code);
        _fold = fold;
        _table = arguments[fold.Table];
        _whole = new(whole, _ => code);
        int ragged = _table.Rows % RowOrder.Branches;
        (_head, _tail) = ragged == 0 ? (null, null) : (Taking(ragged), Taking(RowOrder.Branches - ragged));
        _team = team;
        _share = RunTiles;
        _scratch = new (AlignedArray<byte>, AlignedArray<T>)[team.Threads];
        _values = fold.Values;
        _keptEach = RowOrder.BlocksIn(_table.Rows, KeptLevel);
        _kept = new T[Granule * _values * _keptEach];
        Blocks = RowOrder.BlocksIn(_table.Rows);
        WorkABlock = whole.Work;
    }

    public int Blocks { get; }

    public double WorkABlock { get; }

    /// <summary>Adds the fold's results to the columns of up to a granule of candidates.</summary>
    public void Run(T* columns, int stride, int count)
    {
        _tiles ??= TiledTable<T>.Of(_table);
        _candidates = HostColumn.Of(columns, stride);
        _count = count;
        double nanoseconds = WorkABlock * Blocks / _tiles.Tiles / SimdCode.InstructionsANanosecond;
        _team.Run(_tiles.Tiles * count * Granule, nanoseconds / Granule, _share);
        for (int i = 0; i < count; i++)
        {
            for (int k = 0; k < _values; k++)
            {
                columns[(_fold.FirstColumn + k) * stride + i] = RowOrder.Finish(_fold.Operation, Kept(i, k), KeptLevel);
            }
        }
    }

    private Span<T> Kept(int candidate, int value) => _kept.AsSpan((candidate * _values + value) * _keptEach, _keptEach);

    /// <summary>Each granule of the range stands for one candidate on one tile.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void RunTiles(int thread, int start, int end)
    {
        if (_scratch[thread].Slots.Length == 0)
        {
            _scratch[thread] = (new(_whole.SlotBytes), new(_values * (Granule + 1)));
        }

        T* results = _scratch[thread].Results.Pointer;
        for (int item = start / Granule; item < end / Granule; item++)
        {
            (int tile, int candidate) = Math.DivRem(item, _count);
            int blocks = Math.Min(Granule, Blocks - tile * Granule);
            RunTile(tile, candidate, blocks, results, _scratch[thread].Slots.Pointer);
            for (int k = 0; k < _values; k++)
            {
                Span<T> kept = Kept(candidate, k)[(tile * KeptInATile)..];
                RowOrder.JoinRuns(_fold.Operation, new(results + k * Granule, blocks), kept);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void RunTile(int tile, int candidate, int blocks, T* results, byte* slots)
    {
        TiledTable<T> tiles = _tiles!;
        HostColumn* arrays = stackalloc HostColumn[]
        {
            _candidates with { Start = _candidates.Start + candidate * sizeof(T) },
            HostColumn.Of(results, Granule),
            HostColumn.Of(tiles.Tile(tile), tiles.Stride) with { Ahead = tiles.TileLength * sizeof(T) },
        };
        new Span<T>(results, _values * Granule).Fill(RowOrder.Identity<T>(_fold.Operation));
        if (tile < tiles.Tiles - 1 || _head is null)
        {
            _whole.Run(arrays, slots, 0, blocks);
            return;
        }

        // The last block is short. All lanes stop where it ends, and its results are set aside while the others go on.
        T* last = results + blocks - 1, aside = results + _values * Granule;
        _head.Run(arrays, slots, 0, blocks);
        for (int k = 0; k < _values; k++)
        {
            aside[k] = last[k * Granule];
        }

        arrays[Spreading.Rows].Start += _table.Rows % RowOrder.Branches * _table.Columns * arrays[Spreading.Rows].Stride;
        _tail!.Run(arrays, slots, 0, blocks - 1);
        for (int k = 0; k < _values; k++)
        {
            last[k * Granule] = aside[k];
        }
    }
}
