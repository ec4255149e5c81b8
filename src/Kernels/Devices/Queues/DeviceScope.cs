using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace CurveSwarm.Kernels;

/// <summary>
/// Makes a device the thread's current one, and afterwards puts back what was there. Every call to ILGPU or a driver belongs in
/// one, which <see cref="DeviceEvaluator.Guard(Action)"/> opens.
/// </summary>
/// <remarks>
/// ILGPU remembers which accelerator it last bound, and does not notice when another library, such as PyTorch, has made its own
/// CUDA context current since. And when it does bind, it takes that library's context off the driver's stack. So we push and pop
/// the context ourselves, and tell ILGPU that it has nothing to do.
/// </remarks>
internal readonly struct DeviceScope : IDisposable
{
    private readonly Accelerator? _bound;
    private readonly nint _theirs;
    private readonly bool _hasPushed;

    /// <param name="accelerator">Null for none, as while an ILGPU context is made or disposed, which binds its own.</param>
    public DeviceScope(Accelerator? accelerator)
    {
        _bound = Accelerator.Current;
        SetBound(null, accelerator);
        if (accelerator is CudaAccelerator)
        {
            _theirs = CurrentContext();
            _hasPushed = Native.cuCtxPushCurrent_v2(accelerator.NativePtr) == CudaError.CUDA_SUCCESS;
        }
    }

    /// <summary>Creates an accelerator, whose new context the driver would leave current.</summary>
    public static Accelerator Open(Device device, Context context)
    {
        using var none = new DeviceScope(null);
        nint theirs = device is CudaDevice ? CurrentContext() : 0;
        try
        {
            return device.CreateAccelerator(context);
        }
        finally
        {
            if (device is CudaDevice && CurrentContext() != theirs)
            {
                _ = Native.cuCtxPopCurrent_v2(out _);
            }
        }
    }

    /// <summary>A new buffer that holds some values. ILGPU binds again as it copies, which a scope can undo only once.</summary>
    public static MemoryBuffer1D<T, Stride1D.Dense> Upload<T>(Accelerator accelerator, T[] values)
        where T : unmanaged
    {
        using var scope = new DeviceScope(accelerator);
        return accelerator.Allocate1D(values);
    }

    public void Dispose()
    {
        SetBound(null, _bound);

        // If ILGPU has bound again meanwhile, ours took the place of theirs.
        if (_hasPushed && Native.cuCtxPopCurrent_v2(out _) == CudaError.CUDA_SUCCESS && CurrentContext() != _theirs)
        {
            _ = Native.cuCtxPushCurrent_v2(_theirs);
        }
    }

    private static nint CurrentContext() => Native.cuCtxGetCurrent(out nint context) == CudaError.CUDA_SUCCESS ? context : 0;

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "set_Current")]
    private static extern void SetBound(Accelerator? owner, Accelerator? value);
}
