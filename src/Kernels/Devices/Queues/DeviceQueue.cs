using System.Runtime.InteropServices;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace CurveSwarm.Kernels;

/// <summary>
/// One of our own streams, which runs its commands in order, and times them by events while a <see cref="KernelClock"/> runs.
/// It serves <see cref="DeviceKernel"/>, but not ILGPU's copies. It belongs to one thread at a time, in a
/// <see cref="DeviceScope"/>.
/// </summary>
/// <remarks>
/// ILGPU compiles kernels and lays out their arguments, but this gives them to the driver. So on CUDA it can hold a generation
/// back for a <see cref="CudaReplay"/>, and on OpenCL it adds no barriers.
/// </remarks>
internal abstract unsafe class DeviceQueue(Accelerator accelerator) : AcceleratorStream(accelerator)
{
    /// <param name="accelerator">The device.</param>
    /// <param name="replays">Whether launches that recur between flushes may go to CUDA as a graph.</param>
    public static DeviceQueue Open(Accelerator accelerator, bool replays = false) => accelerator switch
    {
        CudaAccelerator cuda => new CudaQueue(cuda, replays),
        CLAccelerator openCl => new OpenClQueue(openCl),
        _ => new EmulatedQueue(accelerator),
    };

    /// <summary>Comes between long launches, since a <see cref="Watchdog"/> might time a graph of them as one.</summary>
    public static void Flush(AcceleratorStream stream) => (stream as DeviceQueue)?.Flush();

    /// <summary>Queues a copy of some of a buffer's elements. The host's memory must stay until it has been waited for.</summary>
    public void Copy(void* host, MemoryBuffer buffer, long start, long length, bool toDevice)
    {
        if (length > 0)
        {
            CopyBytes(host, buffer.NativePtr, (nint)(start * buffer.ElementSize), (nint)(length * buffer.ElementSize), toDevice);
        }
    }

    public void Clear(MemoryBuffer buffer)
    {
        if (buffer.Length > 0)
        {
            ClearBytes(buffer.NativePtr, (nint)buffer.LengthInBytes);
        }
    }

    /// <summary>Hands the device all that has been held back, and does not wait. A generation ends with this.</summary>
    public abstract void Flush();

    protected static string CopyName(bool toDevice) => toDevice ? "copy to device" : "copy to host";

    protected sealed override ProfilingMarker AddProfilingMarkerInternal() => throw new NotSupportedException();

    protected abstract void CopyBytes(void* host, nint buffer, nint offset, nint bytes, bool toDevice);

    protected abstract void ClearBytes(nint buffer, nint bytes);

    /// <summary>ILGPU's emulator finishes each launch before it returns, and its memory is the host's.</summary>
    private sealed class EmulatedQueue(Accelerator accelerator) : DeviceQueue(accelerator)
    {
        public override void Flush()
        {
        }

        public override void Synchronize()
        {
        }

        protected override void CopyBytes(void* host, nint buffer, nint offset, nint bytes, bool toDevice)
        {
            void* device = (void*)(buffer + offset);
            Buffer.MemoryCopy(toDevice ? host : device, toDevice ? device : host, bytes, bytes);
        }

        protected override void ClearBytes(nint buffer, nint bytes) => NativeMemory.Clear((void*)buffer, (nuint)bytes);

        protected override void DisposeAcceleratorObject(bool disposing)
        {
        }
    }
}
