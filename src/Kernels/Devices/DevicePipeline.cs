using System.Diagnostics;
using System.Numerics;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>The part of <see cref="DeviceEvaluator"/> that does not depend on the precision.</summary>
internal interface IDevicePipeline : IDisposable
{
    /// <inheritdoc cref="DeviceEvaluator.CandidatesToFill"/>
    int CandidatesToFill { get; }

    /// <summary>Scores a batch, and returns the ticks in which the host neither launched nor waited.</summary>
    long Score(HostBatch batch);

    /// <inheritdoc cref="DeviceEvaluator.OpenWorkspace"/>
    DeviceWorkspace OpenWorkspace(Frame frame, IReadOnlyList<Population> populations);
}

/// <summary>
/// Streams a batch through a device in chunks of bounded size, so a population may be larger than the device's memory. A chunk
/// holds two candidates for every thread that the device can run, if they fit. Chunks take turns on three streams: while one is
/// packed on the host, the next is copied and the last is scored. They cross from page-locked <see cref="StagingMemory{T}"/>,
/// without which a driver could not overlap copies with kernels.
/// </summary>
internal sealed unsafe class DevicePipeline<T> : IDevicePipeline
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly DeviceEvaluator _owner;
    private readonly Accelerator _accelerator;
    private readonly FitnessKernel _kernel;
    private readonly Precision _precision;
    private readonly DeviceScorer<T> _packed;
    private readonly DeviceChunk<T>?[] _chunks = new DeviceChunk<T>?[3];
    private readonly WorkerTeam _team;
    private readonly WorkerTeam.Share _pack;
    private readonly int _largestChunk;
    private HostBatch _batch;
    private long _deviceTicks;
    private DeviceChunk<T>? _packing;
    private DeviceScorer<T>? _resident;

    public DevicePipeline(DeviceEvaluator owner, int? threads, long? chunkBytes)
    {
        FitnessKernel kernel = owner.Kernel;
        Accelerator accelerator = owner.Accelerator;
        _owner = owner;
        _kernel = kernel;
        _precision = owner.Precision;
        _accelerator = accelerator;
        _packed = new(owner, kernel.RoutineForPacked(_precision), kernel);
        _team = new WorkerTeam(threads);
        _pack = Pack;
        long bytesEach = sizeof(T) * (kernel.Variables + 1L + kernel.Routines.SlopeColumns);
        _largestChunk = Population.Padded((int)Math.Max(1, (chunkBytes ?? ChunkBytes(accelerator, bytesEach)) / bytesEach));
    }

    /// <summary>The kernel for candidates that are on the device already, with their offsets still in them.</summary>
    public DeviceScorer<T> Resident => _kernel.RoutineFor(_precision).Code == _kernel.RoutineForPacked(_precision).Code
        ? _packed
        : _resident ??= new(_owner, _kernel.RoutineFor(_precision), _kernel);

    public int CandidatesToFill => _packed.CandidatesToFill;

    public long Score(HostBatch batch)
    {
        _batch = batch;
        _deviceTicks = 0;
        long begun = Stopwatch.GetTimestamp();
        foreach (DeviceChunk<T>? abandoned in _chunks)
        {
            // A call that failed may have left results in flight, which belong to another batch.
            abandoned?.Count = 0;
        }

        for (int start = 0, turn = 0; start < batch.Count; start += _largestChunk, turn = (turn + 1) % _chunks.Length)
        {
            Collect(_chunks[turn]);
            int count = Math.Min(_largestChunk, batch.Count - start);
            DeviceChunk<T> chunk = ChunkFor(turn, count);
            _packing = chunk;
            chunk.Start = start;
            chunk.Count = count;
            using (new NvtxRange("pack"u8))
            {
                _team.Run(count, _kernel.Variables, _pack);
            }

            chunk.Upload();
            _owner.LinkBytes += sizeof(T) * ((long)_kernel.Variables * chunk.Stride + chunk.Results.Length);
            long launched = Stopwatch.GetTimestamp();
            _owner.Launches += _packed.Score(chunk.Stream, chunk.Columns, chunk.Stride, chunk.Results, count);
            _deviceTicks += Stopwatch.GetTimestamp() - launched;
            chunk.Download();
        }

        foreach (DeviceChunk<T>? chunk in _chunks)
        {
            Collect(chunk);
        }

        return Stopwatch.GetTimestamp() - begun - _deviceTicks;
    }

    public DeviceWorkspace OpenWorkspace(Frame frame, IReadOnlyList<Population> populations) =>
        new DeviceWorkspace<T>(_owner, Resident, frame, populations);

    public void Dispose()
    {
        Array.ForEach(_chunks, chunk => chunk?.Dispose());
        _packed.Dispose();
        _resident?.Dispose();
    }

    /// <summary>
    /// Two candidates for every thread that the device can hold, so that a launch fills it, if three such chunks fit.
    /// </summary>
    private static long ChunkBytes(Accelerator accelerator, long bytesEach)
    {
        const long Least = 32 << 20, Most = 1 << 30;
        return Math.Min(Math.Clamp(2L * accelerator.MaxNumThreads * bytesEach, Least, Most), Devices.Room(accelerator) / 8);
    }

    // Buffers grow in powers of two up to the chunk size, so batches of varying size soon stop allocating.
    private DeviceChunk<T> ChunkFor(int turn, int count)
    {
        if (_chunks[turn] is { } chunk && chunk.Capacity >= count)
        {
            return chunk;
        }

        _chunks[turn]?.Dispose();
        _chunks[turn] = null;
        int capacity = Math.Min(_largestChunk, (int)BitOperations.RoundUpToPowerOf2((uint)Population.Padded(count)));
        _chunks[turn] = new DeviceChunk<T>(_accelerator, _kernel, capacity);
        return _chunks[turn]!;
    }

    private void Pack(int thread, int start, int end) =>
        Packing.ToColumns(
            _batch, _packing!.Start + start, end - start, _kernel.Offsets, _packing.Staging + start, _packing.Stride);

    private void Collect(DeviceChunk<T>? chunk)
    {
        if (chunk is not { Count: > 0 })
        {
            return;
        }

        long begun = Stopwatch.GetTimestamp();
        chunk.Stream.Synchronize();
        _deviceTicks += Stopwatch.GetTimestamp() - begun;
        T* fitness = chunk.Staging + _kernel.Variables * chunk.Stride;
        Packing.ToFitness(fitness, _batch, chunk.Start, chunk.Count);
        Packing.ToSlopes(fitness, chunk.Stride, _kernel.Routines.SlopeColumns, _batch, chunk.Start, chunk.Count);
        chunk.Count = 0;
    }
}
