using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>
/// Working memory for a kernel. Launches on different streams overlap, so each stream has its own. Every search opens a stream,
/// and one evaluator may serve many, so the memory of streams that have been disposed is given back.
/// </summary>
internal sealed class StreamScratch<T>(Accelerator accelerator) : IDisposable
    where T : unmanaged
{
    private readonly Dictionary<AcceleratorStream, MemoryBuffer1D<T, Stride1D.Dense>> _buffers = [];

    /// <summary>All that a stream has reserved.</summary>
    public ArrayView<T> this[AcceleratorStream stream] => _buffers[stream].View;

    public bool Holds(AcceleratorStream stream, long length) => _buffers.GetValueOrDefault(stream)?.Length >= length;

    /// <summary>At least so many elements. If the stream has fewer, this waits for it, and what they held is lost.</summary>
    public ArrayView<T> Reserve(AcceleratorStream stream, long length)
    {
        if (!Holds(stream, length))
        {
            stream.Synchronize();
            foreach (AcceleratorStream old in _buffers.Keys.Where(each => each.IsDisposed).Append(stream).ToArray())
            {
                _buffers.Remove(old, out MemoryBuffer1D<T, Stride1D.Dense>? buffer);
                Drivers.Release(buffer);
            }

            _buffers[stream] = accelerator.Allocate1D<T>(length);
        }

        return this[stream];
    }

    public void Dispose() => Drivers.Release([.. _buffers.Values]);
}
