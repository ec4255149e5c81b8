using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace CurveSwarm.Kernels;

/// <summary>
/// Finds and opens devices. Safe to call from any thread. The first call starts ILGPU, which takes about 0.3 s.
/// </summary>
public static class Devices
{
    private static readonly Lock Gate = new();
    private static readonly Dictionary<(Backend, int), Accelerator> Opened = [];
    private static (Context Context, Device[] Devices)? s_found;

    /// <summary>Everything that this machine offers, the CPU first.</summary>
    /// <example><code>
    /// foreach (DeviceInfo device in Devices.List())
    /// {
    ///     Console.WriteLine($"{device.Backend} {device.Index}: {device.Name}");
    /// }
    /// </code></example>
    public static IReadOnlyList<DeviceInfo> List()
    {
        var cpu = new DeviceInfo(Backend.Simd, 0, $"CPU, {SimdCode.BestBits}-bit vectors")
        {
            ComputeUnits = Environment.ProcessorCount,
            MemoryBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes,
        };
        return [cpu, .. Describe(Backend.Cuda), .. Describe(Backend.Opencl), .. Describe(Backend.IlgpuCpu)];
    }

    /// <summary>
    /// The ILGPU accelerator that evaluators use for a device, for your own buffers and kernels. It is shared by the whole
    /// process, so that kernels compile once: do not dispose it.
    /// </summary>
    /// <exception cref="DeviceException">There is no such device, or its driver fails.</exception>
    /// <example><code>
    /// using ILGPU.Runtime;
    ///
    /// DeviceInfo? gpu = Devices.List().FirstOrDefault(device => device.IsGpu);
    /// Accelerator accelerator = gpu is null ? Devices.Open(Backend.IlgpuCpu) : Devices.Open(gpu.Backend, gpu.Index);
    /// Console.WriteLine(accelerator.Name);
    /// </code></example>
    public static Accelerator Open(Backend backend, int index = 0)
    {
        if (backend is Backend.Auto or Backend.Simd)
        {
            throw new ArgumentException("Name one of the ILGPU back ends.", nameof(backend));
        }

        Device[] devices = Find(backend);
        RequireIndex(backend, index, devices.Length);
        lock (Gate)
        {
            if (!Opened.TryGetValue((backend, index), out Accelerator? accelerator))
            {
                Opened[(backend, index)] = accelerator = Drivers.Guard(
                    $"open {devices[index].Name}", () => DeviceScope.Open(devices[index], s_found!.Value.Context));
            }

            return accelerator;
        }
    }

    /// <summary>Whether it is from <see cref="Open"/>, and so lasts as long as the process.</summary>
    internal static bool IsShared(Accelerator accelerator)
    {
        lock (Gate)
        {
            return Opened.ContainsValue(accelerator);
        }
    }

    /// <summary>The real GPUs, CUDA first. Without a driver on the machine, ILGPU is not started to look for them.</summary>
    internal static IEnumerable<DeviceInfo> Gpus() =>
        Drivers.AnyInstalled() ? Describe(Backend.Cuda).Concat(Describe(Backend.Opencl)).Where(device => device.IsGpu) : [];

    /// <summary>One device of a back end, or all of them.</summary>
    /// <exception cref="DeviceException">There is no such device.</exception>
    internal static DeviceInfo[] Named(Backend backend, int? index)
    {
        DeviceInfo[] devices = [.. Describe(backend)];
        RequireIndex(backend, index ?? 0, devices.Length);
        return index is { } one ? [devices[one]] : devices;
    }

    internal static Backend BackendOf(Device device) => device.AcceleratorType switch
    {
        AcceleratorType.Cuda => Backend.Cuda,
        AcceleratorType.OpenCL => Backend.Opencl,
        _ => Backend.IlgpuCpu,
    };

    internal static bool HasDoublePrecision(Device device) => device is not CLDevice openCl || openCl.Capabilities.Float64;

    /// <summary>The most bytes that one buffer could have now.</summary>
    internal static long Room(Accelerator accelerator)
    {
        using var scope = new DeviceScope(accelerator);
        return accelerator switch
        {
            CudaAccelerator cuda => cuda.GetFreeMemory(),
            CLAccelerator openCl =>
                CLAPI.CurrentAPI.GetDeviceInfo<long>(openCl.DeviceId, CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE),
            _ => accelerator.MemorySize,
        };
    }

    // A simulator may claim to be of every kind.
    internal static bool IsGpu(Device device) =>
        device is CLDevice openCl
            ? (openCl.DeviceType & (CLDeviceType.CL_DEVICE_TYPE_GPU | CLDeviceType.CL_DEVICE_TYPE_CPU))
                == CLDeviceType.CL_DEVICE_TYPE_GPU
            : BackendOf(device) == Backend.Cuda;

    internal static IEnumerable<DeviceInfo> Describe(Backend backend) => Find(backend).Select((device, index) =>
        new DeviceInfo(backend, index, device.Name)
        {
            IsGpu = IsGpu(device),
            HasDoublePrecision = HasDoublePrecision(device),
            ComputeUnits = device.NumMultiprocessors,
            MemoryBytes = Math.Min(
                device.MemorySize, IsGpu(device) ? long.MaxValue : GC.GetGCMemoryInfo().TotalAvailableMemoryBytes),
        });

    private static void RequireIndex(Backend backend, int index, int devices)
    {
        if ((uint)index >= devices)
        {
            throw new DeviceException(devices > 0
                ? $"there is no {backend.Name()} device {index}; the last is {devices - 1}."
                : $"no {backend.Name()} device was found. {Drivers.Advice(backend)}");
        }
    }

    // GPUs come first, so that device 0 is the one that people mean.
    private static Device[] Find(Backend backend)
    {
        lock (Gate)
        {
            s_found ??= Drivers.Guard("start ILGPU", Drivers.CreateSharedContext);
            return [.. s_found.Value.Devices.Where(device => BackendOf(device) == backend).OrderByDescending(IsGpu)];
        }
    }
}
