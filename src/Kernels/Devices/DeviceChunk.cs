using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>One stream, with the page-locked and device buffers for the part of a batch that it has in flight.</summary>
internal sealed unsafe class DeviceChunk<T> : IDisposable
    where T : unmanaged
{
    // Columns that are a multiple of the first apart would compete for the same cache sets, so they get the second more.
    private const int CacheWay = 2048, Skew = 32;

    private readonly StagingMemory<T> _staging;
    private readonly MemoryBuffer1D<T, Stride1D.Dense> _buffer;
    private readonly int _variables, _slopes;

    public DeviceChunk(Accelerator accelerator, FitnessKernel kernel, int capacity)
    {
        _variables = kernel.Variables;
        _slopes = kernel.Routines.SlopeColumns;
        Capacity = capacity;
        _staging = new(accelerator, StrideFor(capacity) * (_variables + 1 + _slopes));
        try
        {
            Stream = DeviceQueue.Open(accelerator);
            _buffer = accelerator.Allocate1D<T>(_staging.Length);
        }
        catch (AcceleratorException)
        {
            Dispose();
            throw;
        }
    }

    public DeviceQueue Stream { get; }

    public int Capacity { get; }

    /// <summary>Where in the batch its candidates start.</summary>
    public int Start { get; set; }

    /// <summary>How many candidates it has in flight.</summary>
    public int Count { get; set; }

    /// <summary>The columns are packed to the count, so a small batch makes a small copy.</summary>
    public int Stride => StrideFor(Count);

    /// <summary>The host's copy: the columns, then the fitness, then any slopes.</summary>
    public T* Staging => _staging.Pointer;

    public ArrayView<T> Columns => _buffer.View;

    /// <summary>The fitness and any slopes.</summary>
    public ArrayView<T> Results => Columns.SubView(_variables * Stride, _slopes * Stride + Count);

    public void Upload() => Stream.Copy(Staging, _buffer, 0, _variables * Stride, toDevice: true);

    public void Download()
    {
        Stream.Copy(Staging + _variables * Stride, _buffer, _variables * Stride, Results.Length, toDevice: false);

        // A driver may hold commands back until it is flushed, and then nothing would overlap with packing the next chunk.
        Stream.Flush();
    }

    public void Dispose() => Drivers.Release(Stream, _buffer, _staging);

    private static int StrideFor(int count) => Population.Padded(count) + (Population.Padded(count) % CacheWay == 0 ? Skew : 0);
}
