using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace CurveSwarm.Kernels;

/// <summary>
/// Host memory that is page-locked, so that a device can copy it while it runs kernels. Some systems refuse to lock pages.
/// Copies are slower without, but still right.
/// </summary>
internal sealed unsafe class StagingMemory<T> : IDisposable
    where T : unmanaged
{
    // If nobody disposes a lock, its finalizer does, and until then the memory must not be given to another array.
    private static readonly ConditionalWeakTable<AcceleratorObject, object> LockedMemory = [];

    private readonly AlignedArray<T> _array;
    private readonly AcceleratorObject? _lock;

    public StagingMemory(Accelerator accelerator, int length)
    {
        Length = length;
        try
        {
            if (accelerator is CLAccelerator openCl)
            {
                _lock = MappedBuffer.Create(openCl, (nint)length * sizeof(T));
                return;
            }

            _array = new(length);
            _lock = accelerator.CreatePageLockFromPinned<T>((nint)_array.Pointer, length);
            LockedMemory.Add(_lock, _array);
        }
        catch (Exception error) when (error is AcceleratorException or NotSupportedException)
        {
            _array = _array.Length == length ? _array : new(length);
        }
    }

    public int Length { get; }

    public bool IsLocked => _lock is not null;

    public T* Pointer => _lock is MappedBuffer mapped ? (T*)mapped.Pointer : _array.Pointer;

    /// <summary>No copy of it may be in flight.</summary>
    public void Dispose() => Drivers.Release(_lock);

    /// <summary>OpenCL cannot lock given memory. Its vendors' guides say to map a buffer that it allocates on the host.</summary>
    private sealed class MappedBuffer(CLAccelerator accelerator) : AcceleratorObject(accelerator)
    {
        private nint _buffer;

        public void* Pointer { get; private set; }

        private nint Queue => ((CLStream)Accelerator.DefaultStream).CommandQueue;

        public static MappedBuffer Create(CLAccelerator accelerator, nint bytes)
        {
            const ulong ReadAndWrite = 3;
            var mapped = new MappedBuffer(accelerator);
            CLError error = CLAPI.CurrentAPI.CreateBuffer(
                accelerator.NativePtr, CLBufferFlags.CL_MEM_READ_WRITE | CLBufferFlags.CL_MEM_ALLOC_HOST_PTR, bytes, 0,
                out mapped._buffer);
            if (error == CLError.CL_SUCCESS)
            {
                mapped.Pointer = Native.clEnqueueMapBuffer(
                    mapped.Queue, mapped._buffer, blocks: 1, ReadAndWrite, 0, bytes, 0, null, null, out error);
            }

            if (error != CLError.CL_SUCCESS)
            {
                mapped.Dispose();
                throw new CLException(error);
            }

            return mapped;
        }

        protected override void DisposeAcceleratorObject(bool disposing)
        {
            // An accelerator that is being disposed has lost its queue already.
            if (Pointer is not null && Queue != 0)
            {
                _ = Native.clEnqueueUnmapMemObject(Queue, _buffer, Pointer, 0, null, null);
                _ = CLAPI.CurrentAPI.FlushCommandQueue(Queue);
            }

            _ = _buffer == 0 ? default : CLAPI.CurrentAPI.ReleaseBuffer(_buffer);
        }
    }
}
