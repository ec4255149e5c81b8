using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using static ILGPU.Runtime.OpenCL.CLException;

namespace CurveSwarm.Kernels;

/// <summary>A command queue. It is in order, so it does without the barrier that ILGPU puts before each command.</summary>
internal sealed unsafe class OpenClQueue : DeviceQueue
{
    private readonly List<(KernelClock Clock, string Name, nint Event)> _timed = [];
    private nint _handle;
    private bool _keepsTimes;

    public OpenClQueue(CLAccelerator accelerator)
        : base(accelerator) => _handle = Create(default);

    /// <summary>Queues a kernel whose arguments have been set, on one of these or on a user's stream.</summary>
    public static void Launch(Kernel kernel, AcceleratorStream stream, KernelConfig config)
    {
        (Index3D grid, Index3D group) = (config.GridDim, config.GroupDim);
        nint* groupSizes = stackalloc nint[] { group.X, group.Y, group.Z };
        nint* sizes = stackalloc nint[] { (nint)grid.X * group.X, (nint)grid.Y * group.Y, (nint)grid.Z * group.Z };
        var own = stream as OpenClQueue;
        nint done = 0;
        nint* wanted = own?.IsTimed() == true ? &done : null;
        nint queue = own?._handle ?? ((CLStream)stream).CommandQueue;
        ThrowIfFailed(
            Native.clEnqueueNDRangeKernel(queue, ((CLKernel)kernel).KernelPtr, 3, null, sizes, groupSizes, 0, null, wanted));
        own?.Note(kernel.CompiledKernel.SourceMethod.Name, done);
    }

    public override void Flush() => ThrowIfFailed(CLAPI.CurrentAPI.FlushCommandQueue(_handle));

    public override void Synchronize()
    {
        ThrowIfFailed(CLAPI.CurrentAPI.FinishCommandQueue(_handle));
        foreach ((KernelClock clock, string name, nint done) in _timed)
        {
            ulong start = Nanoseconds(done, CLProfilingInfo.CL_PROFILING_COMMAND_START);
            clock.Add(name, 1e-9 * (long)(Nanoseconds(done, CLProfilingInfo.CL_PROFILING_COMMAND_END) - start));
        }

        ReleaseEvents();
    }

    protected override void CopyBytes(void* host, nint buffer, nint offset, nint bytes, bool toDevice)
    {
        nint done = 0;
        nint* wanted = IsTimed() ? &done : null;
        ThrowIfFailed(toDevice
            ? Native.clEnqueueWriteBuffer(_handle, buffer, blocks: 0, offset, bytes, host, 0, null, wanted)
            : Native.clEnqueueReadBuffer(_handle, buffer, blocks: 0, offset, bytes, host, 0, null, wanted));
        Note(CopyName(toDevice), done);
    }

    protected override void ClearBytes(nint buffer, nint bytes)
    {
        byte zero = 0;
        ThrowIfFailed(Native.clEnqueueFillBuffer(_handle, buffer, &zero, sizeof(byte), 0, bytes, 0, null, null));
    }

    protected override void DisposeAcceleratorObject(bool disposing)
    {
        ReleaseEvents();
        _ = _handle == 0 ? default : CLAPI.CurrentAPI.ReleaseCommandQueue(_handle);
        _handle = 0;
    }

    private static ulong Nanoseconds(nint done, CLProfilingInfo moment)
    {
        ThrowIfFailed(Native.clGetEventProfilingInfo(done, moment, sizeof(ulong), out ulong nanoseconds, null));
        return nanoseconds;
    }

    private nint Create(CLCommandQueueProperties properties)
    {
        var device = (CLAccelerator)Accelerator;
        ThrowIfFailed(CLAPI.CurrentAPI.CreateCommandQueue(
            device.PlatformVersion, device.DeviceId, device.NativePtr, properties, out nint queue));
        return queue;
    }

    /// <summary>Only a queue that is made for it keeps times. That may slow it, so it is made when first needed.</summary>
    private bool IsTimed()
    {
        if (KernelClock.Current is not null && !_keepsTimes)
        {
            Synchronize();
            (nint plain, _handle, _keepsTimes) = (_handle, Create(CLCommandQueueProperties.CL_QUEUE_PROFILING_ENABLE), true);
            ThrowIfFailed(CLAPI.CurrentAPI.ReleaseCommandQueue(plain));
        }

        return KernelClock.Current is not null;
    }

    private void Note(string name, nint done)
    {
        if (KernelClock.Current is { } clock)
        {
            _timed.Add((clock, name, done));
        }
    }

    private void ReleaseEvents()
    {
        _timed.ForEach(static command => _ = Native.clReleaseEvent(command.Event));
        _timed.Clear();
    }
}
