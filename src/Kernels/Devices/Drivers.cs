using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace CurveSwarm.Kernels;

/// <summary>What it takes for ILGPU to reach the drivers of a real machine, and to say why when it cannot.</summary>
internal static partial class Drivers
{
    public static bool AnyInstalled() => IsInstalled(Backend.Cuda) || IsInstalled(Backend.Opencl);

    /// <summary>Why a back end has no device, once they have been looked for.</summary>
    public static string Advice(Backend backend) => backend switch
    {
        Backend.Cuda when IsInstalled(backend) => CudaAdvice(),
        Backend.Cuda => "It needs an NVIDIA GPU with its driver; the simd back end needs neither.",
        _ => "Install an OpenCL driver, 1.2 or later, for your GPU, or PoCL for the CPU (Debian: pocl-opencl-icd).",
    };

    /// <summary>The versions of a device's driver and architecture.</summary>
    public static string? Describe(Accelerator accelerator) => accelerator switch
    {
        CudaAccelerator cuda => $"CUDA {cuda.DriverVersion.Major}.{cuda.DriverVersion.Minor}, {cuda.Architecture}",
        CLAccelerator openCl => $"{openCl.PlatformName} "
            + CLAPI.CurrentAPI.GetDeviceInfo(openCl.DeviceId, CLDeviceInfoType.CL_DRIVER_VERSION),
        _ => null,
    };

    /// <summary>The context in which users may compile kernels of their own, and the devices that it has found.</summary>
    public static (Context Context, Device[] Devices) CreateSharedContext()
    {
        Resolve(typeof(Context).Assembly);
        if (OperatingSystem.IsLinux())
        {
            PreparePocl();
        }

        // A context keeps only one of the CUDA devices at a PCI address, which the slices of a card share.
        List<Device> cuda = [];
        bool Keep(CudaDevice device)
        {
            cuda.AddRange(device.InstructionSet is null ? [] : [device]);
            return device.InstructionSet is not null;
        }

        // ILGPU refuses devices without OpenCL 2's generic address space, such as NVIDIA's and PoCL's. Our kernels do without it.
        Context context =
            CreateContext(builder => builder.EnableAlgorithms().CPU(CPUDevice.Default).Cuda(Keep).OpenCL(_ => true));
        foreach (CLDevice device in context.Devices.OfType<CLDevice>())
        {
            typeof(CLCapabilityContext)
                .GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!.SetValue(device.Capabilities, true);
        }

        return (context, [.. cuda, .. context.Devices.Where(device => device is not CudaDevice)]);
    }

    public static Context CreateContext(Action<Context.Builder> configure)
    {
        RequireDynamicCode();
        using var none = new DeviceScope(null);
        return Context.Create(builder => configure(builder.Inlining(InliningMode.Aggressive)));
    }

    /// <exception cref="DeviceException">ILGPU cannot run in this process.</exception>
    public static void RequireDynamicCode()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            throw new DeviceException(
                "ILGPU generates code as it runs, which NativeAOT forbids. "
                + "Set PublishAot=false; for `dotnet run app.cs`, start the file with `#:property PublishAot=false`. "
                + "The simd back end works either way.");
        }
    }

    /// <summary>Turns whatever a driver throws into one sentence.</summary>
    public static T Guard<T>(string task, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception error) when (error is not (DeviceException or OutOfMemoryException))
        {
            throw new DeviceException($"could not {task}: {Reason(error)}", error);
        }
    }

    /// <summary>The same for work on a device, which is the current one meanwhile.</summary>
    public static T Guard<T>(Accelerator accelerator, string task, Func<T> action)
    {
        using var scope = new DeviceScope(accelerator);
        return Guard(task, action);
    }

    /// <summary>The driver's own words. ILGPU leaves them out of the message of an OpenCL error.</summary>
    public static string Reason(Exception error) =>
        error.GetBaseException() is CLException openCl ? openCl.Error.ToString() : error.GetBaseException().Message;

    /// <summary>Disposes each in turn. A device that has failed refuses that too, which must not hide the first error.</summary>
    public static void Release(params ReadOnlySpan<IDisposable?> resources)
    {
        foreach (IDisposable? resource in resources)
        {
            try
            {
                using DeviceScope? scope = resource is AcceleratorObject { Accelerator: { } owner } ? new(owner) : null;
                (resource as AcceleratorStream)?.Synchronize();
                resource?.Dispose();
            }
            catch (AcceleratorException)
            {
                // The driver takes it back when the process ends.
            }
        }
    }

    /// <summary>Lets an assembly find the drivers. A DllImportResolver would clash with ILGPU's own, under WSL.</summary>
    public static void Resolve(Assembly assembly) =>
        AssemblyLoadContext.GetLoadContext(assembly)!.ResolvingUnmanagedDll += (asker, name) =>
            asker == assembly && NativeLibrary.TryLoad(InstalledName(name), out nint handle) ? handle : 0;

    private static bool IsInstalled(Backend backend) =>
        NativeLibrary.TryLoad(InstalledName(backend == Backend.Cuda ? Native.Cuda : Native.OpenCl), out _);

    // ILGPU asks for the unversioned names, which on Linux only development packages install.
    private static string InstalledName(string library) => (library, OperatingSystem.IsLinux()) switch
    {
        (Native.Cuda, true) => "libcuda.so.1",
        (Native.Cuda, false) => "nvcuda",
        (Native.OpenCl, true) => "libOpenCL.so.1",
        _ => library,
    };

    // ILGPU drops the reason why the driver would not start, but the driver gives it again.
    private static string CudaAdvice()
    {
        CudaError error = Native.cuInit(0);
        if (error is CudaError.CUDA_SUCCESS or CudaError.CUDA_ERROR_NO_DEVICE)
        {
            return "NVIDIA's driver is installed, but shows no usable GPU: check nvidia-smi and CUDA_VISIBLE_DEVICES.";
        }

        string reason = Native.cuGetErrorString(error, out nint text) == CudaError.CUDA_SUCCESS
            ? $" ({Marshal.PtrToStringUTF8(text)})"
            : "";
        return $"NVIDIA's driver is installed, but cuInit fails with error {(int)error}{reason}: check nvidia-smi.";
    }

    // This is for kernels that users compile.
    // PoCL reads it from the native environment, which Environment.SetEnvironmentVariable does not change.
    private static void PreparePocl()
    {
        const string Flags = "POCL_EXTRA_BUILD_FLAGS";
        _ = SetEnvironment(Flags, $"{Environment.GetEnvironmentVariable(Flags)} -D__generic=__global".Trim(), overwrite: 1);
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetEnvironment(string name, string value, int overwrite);
}
