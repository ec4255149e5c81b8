using System.Numerics;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>Runs a <see cref="SpreadFold"/> in two launches: a thread for each block of rows, and then their join.</summary>
internal sealed class DeviceFold<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostAlongY = 65_535;

    private readonly Accelerator _accelerator;
    private readonly SpreadFold _fold;
    private readonly Routine _routine;
    private readonly Table _table;
    private readonly int _values, _treeLength, _mostAllowed;
    private readonly DeviceColumn[] _arrays = new DeviceColumn[3];
    private DeviceRoutine<T>? _blocks;
    private DeviceKernel? _join;

    // The table as one tile, so that neighbouring threads read neighbouring numbers.
    private MemoryBuffer1D<T, Stride1D.Dense>? _rows;
    private int _rowStride;

    public DeviceFold(Accelerator accelerator, SpreadFold fold, Arguments arguments, string name)
    {
        _accelerator = accelerator;
        _fold = fold;
        _table = arguments[fold.Table];
        _values = fold.Values;
        _routine = fold.FreshBlocks.Value with { Name = name, Arguments = arguments };
        WorkABlock = _routine.Work;
        Blocks = RowOrder.BlocksIn(_table.Rows);
        double allowed = new Watchdog(accelerator, _routine.Precision).MostWork / (Blocks * Math.Max(1, WorkABlock));
        _mostAllowed = (int)Math.Clamp(allowed, 1, MostAlongY);
        _treeLength = Enumerable.Range(1, RowOrder.Levels).Sum(level => RowOrder.BlocksIn(_table.Rows, level));
    }

    public int Blocks { get; }

    public double WorkABlock { get; }

    /// <summary>The numbers that hold the results of every level of one candidate's blocks.</summary>
    public long ScratchEach => (long)_values * _treeLength;

    public long NumbersToUpload => _rows is null ? _table.Numbers.Length : 0;

    /// <summary>How many candidates a launch can take, with so many numbers of scratch. It is at least one.</summary>
    public int MostAtOnce(long scratch) => (int)Math.Clamp(scratch / ScratchEach, 1, _mostAllowed);

    /// <summary>Adds the fold's results to the columns of some candidates, and returns how many launches that took.</summary>
    /// <param name="stream">Where to queue them.</param>
    /// <param name="scratch">Holds the candidates, and the results of their blocks.</param>
    /// <param name="candidates">Where the first is.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="trees">Where the results of the blocks go.</param>
    public int Launch(AcceleratorStream stream, ArrayView<T> scratch, DeviceColumn candidates, int count, long trees)
    {
        _rows ??= Upload();
        _blocks ??= new(
            _routine with { Arguments = _routine.Arguments.With(Spreading.Rounds, new Table(_table.Rows, 0)) },
            _accelerator,
            new(IsSpread: true),
            isFitness: false);
        (_arrays[0], _arrays[1], _arrays[2]) = (candidates, new(trees, _treeLength, Pitch: ScratchEach), new(0, _rowStride));
        int launches = _blocks.Launch(stream, new()
        {
            Source = _rows.View,
            Target = scratch,
            Columns = _arrays,
            Count = Blocks,
            Variables = count,
        });
        var join = new BlockJoin
        {
            Trees = trees,
            Results = candidates.Start + _fold.FirstColumn * candidates.Stride,
            Stride = candidates.Stride,
            TreeLength = _treeLength,
            Blocks = Blocks,
            IsSum = _fold.Operation == Operation.SumRows ? 1 : 0,
        };
        _join ??= DeviceKernel.Of(_accelerator, ((Delegate)SpreadKernels<T>.JoinBlocks).Method);
        _join.LaunchBlocks(stream, new(_values, count), Blocks / RowOrder.Branches, (scratch, join));
        return launches + 1;
    }

    public void Dispose() => Drivers.Release(_blocks, _rows);

    private MemoryBuffer1D<T, Stride1D.Dense> Upload()
    {
        var tile = new TiledTable<T>(_table, Population.Padded(Blocks));
        _rowStride = tile.Stride;
        return DeviceScope.Upload(_accelerator, tile.Numbers.ToArray());
    }
}
