using System.Numerics;
using System.Numerics.Tensors;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>
/// One block of device memory that holds all of an optimizer's populations, laid out as they are on the host, and the one stream
/// on which all work on them is queued. It counts the launches and the bytes that cross the link.
/// </summary>
internal sealed class DeviceArena<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Copies go a piece at a time, so that the narrowed copy of a large population is not as large again.
    private const int LongestPiece = 1 << 18;

    private readonly DeviceEvaluator _owner;
    private readonly Dictionary<Delegate, DeviceKernel> _kernels = [];
    private readonly Dictionary<Population, long> _starts = [];
    private readonly MemoryBuffer1D<T, Stride1D.Dense>? _numbers;
    private readonly MemoryBuffer1D<int, Stride1D.Dense>? _integers;
    private T[] _piece = [];

    /// <param name="owner">Its device, and where its traffic is counted.</param>
    /// <param name="populations">What it must hold. They start as zeros.</param>
    /// <param name="spareNumbers">Further numbers, at <see cref="Spare"/>.</param>
    /// <param name="integers">The length of <see cref="Integers"/>.</param>
    /// <exception cref="DeviceException">They do not fit.</exception>
    public DeviceArena(DeviceEvaluator owner, IEnumerable<Population> populations, long spareNumbers, int integers)
    {
        _owner = owner;
        foreach (Population population in populations)
        {
            _starts.Add(population, Spare);
            Spare += Population.Padded(population.Length);
        }

        long bytes = (Spare + spareNumbers) * Interop.SizeOf<T>() + integers * sizeof(int);
        using var scope = new DeviceScope(owner.Accelerator);
        try
        {
            long room = Devices.Room(owner.Accelerator);
            if (bytes > room)
            {
                throw new DeviceException($"it needs {bytes >> 20} MiB, and {owner.Accelerator.Name} has room for {room >> 20}");
            }

            Stream = DeviceQueue.Open(owner.Accelerator, owner.Replays);
            _numbers = owner.Accelerator.Allocate1D<T>(Spare + spareNumbers);
            _integers = owner.Accelerator.Allocate1D<int>(integers);

            // Some drivers find the memory only when it is first used.
            Stream.Clear(_numbers);
            Stream.Clear(_integers);
            Stream.Synchronize();
        }
        catch (AcceleratorException error)
        {
            Dispose();
            throw new DeviceException(
                $"{owner.Accelerator.Name} could not spare {bytes >> 20} MiB: {Drivers.Reason(error)}", error);
        }
    }

    public DeviceQueue Stream { get; }

    public ArrayView<T> Numbers => _numbers!.View;

    public ArrayView<int> Integers => _integers!.View;

    public long Spare { get; }

    public long StartOf(Population population) => _starts[population];

    public long StartOf(Column column) => _starts[column.Owner] + (long)column.Index * column.Owner.Stride;

    public long StartOf(Cell cell) => StartOf(cell.Column) + cell.Row;

    /// <summary>Queues a kernel whose first arguments are the numbers and the integers.</summary>
    public void Launch<TTask>(Action<ArrayView<T>, ArrayView<int>, TTask> kernel, Index2D threads, TTask task)
        where TTask : struct
    {
        _owner.Guard(
            (Kernel: KernelOf(kernel), Stream, threads, Arguments: (Numbers, Integers, task)),
            static call => call.Kernel.Launch(call.Stream, call.threads, call.Arguments));
        _owner.Launches++;
    }

    /// <inheritdoc cref="DeviceKernel.LaunchBlocks"/>
    public void LaunchBlocks<TTask>(Action<ArrayView<T>, ArrayView<int>, TTask> kernel, Index2D blocks, int threads, TTask task)
        where TTask : struct
    {
        _owner.Guard(
            (Kernel: KernelOf(kernel), Stream, blocks, threads, Arguments: (Numbers, Integers, task)),
            static call => call.Kernel.LaunchBlocks(call.Stream, call.blocks, call.threads, call.Arguments));
        _owner.Launches++;
    }

    public void Launch(DeviceRoutine<T> routine, DeviceLaunch<T> launch) => _owner.Guard(
        (_owner, routine, Stream, launch), static call => call._owner.Launches += call.routine.Launch(call.Stream, call.launch));

    public void Launch(DeviceScorer<T> scorer, DeviceLaunch<T> launch) => _owner.Guard(
        (_owner, scorer, Stream, launch), static call => call._owner.Launches += call.scorer.Launch(call.Stream, call.launch));

    /// <summary>Queues the filling of a batch's fitness.</summary>
    public void Score(DeviceScorer<T> scorer, Population batch)
    {
        ArrayView<T> columns = Numbers.SubView(StartOf(batch));
        ArrayView<T> fitness = Numbers.SubView(StartOf(Column.FitnessOf(batch)), batch.Count);
        _owner.Guard(
            (_owner, scorer, Stream, columns, batch.Stride, fitness),
            static call => call._owner.Launches += call.scorer.Score(call.Stream, call.columns, call.Stride, call.fitness));
    }

    public void Flush() => _owner.Guard(Stream, static stream => stream.Flush());

    public void Wait() => _owner.Guard(Stream, static stream => stream.Synchronize());

    public void Upload(long start, ReadOnlySpan<double> values)
    {
        for (; !values.IsEmpty; start += LongestPiece)
        {
            Span<T> piece = Piece(values.Length);
            TensorPrimitives.ConvertTruncating(values[..piece.Length], piece);
            Copy(start, piece.Length, toDevice: true);
            values = values[piece.Length..];
        }
    }

    /// <summary>Waits for all that is queued.</summary>
    public void Download(long start, Span<double> values)
    {
        for (; !values.IsEmpty; start += LongestPiece)
        {
            Span<T> piece = Piece(values.Length);
            Copy(start, piece.Length, toDevice: false);
            TensorPrimitives.ConvertTruncating<T, double>(piece, values);
            values = values[piece.Length..];
        }
    }

    public void Dispose() => Drivers.Release(Stream, _numbers, _integers);

    private DeviceKernel KernelOf(Delegate method) => _kernels.TryGetValue(method, out DeviceKernel? kernel)
        ? kernel
        : _kernels[method] = DeviceKernel.Of(_owner.Accelerator, method.Method);

    /// <summary>Room for as many of some numbers as one copy takes.</summary>
    private Span<T> Piece(int length)
    {
        length = Math.Min(length, LongestPiece);
        if (_piece.Length < length)
        {
            _piece = GC.AllocateUninitializedArray<T>(Math.Max(length, 2 * DeviceWorkspace.JournalLength), pinned: true);
        }

        return _piece.AsSpan(0, length);
    }

    private unsafe void Copy(long start, int length, bool toDevice)
    {
        _owner.Guard((Arena: this, start, length, toDevice), static copy =>
        {
            DeviceArena<T> arena = copy.Arena;
            arena.Stream.Copy(Unsafe.AsPointer(ref arena._piece[0]), arena._numbers!, copy.start, copy.length, copy.toDevice);
            arena.Stream.Synchronize();
        });
        _owner.LinkBytes += (long)length * sizeof(T);
    }
}
