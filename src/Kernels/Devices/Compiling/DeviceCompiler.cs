using System.Diagnostics;
using System.Reflection;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace CurveSwarm.Kernels;

/// <summary>
/// Compiles a method through ILGPU. Each gets a context of its own: a user's accelerator lacks our instructions, a context keeps
/// all that it has ever compiled, and a failure spoils it.
/// </summary>
internal static partial class DeviceCompiler
{
    private const int LongestLog = 600;

    /// <exception cref="DeviceException">The driver refuses the code.</exception>
    public static Kernel Load(Accelerator accelerator, MethodInfo entry)
    {
        using var range = new NvtxRange("compile"u8);
        using var scope = new DeviceScope(accelerator);

        // ILGPU gives the driver's build log to Trace alone.
        using var log = new OwnThreadLog();
        Trace.Listeners.Add(log);
        try
        {
            return accelerator switch
            {
                CudaAccelerator cuda => cuda.LoadKernel(ToPtx(entry, cuda.Architecture, cuda.InstructionSet)),
                CLAccelerator openCl => openCl.LoadKernel(ToOpenCl(entry, openCl.Capabilities.Float64, openCl.CVersion)),
                _ => accelerator.LoadKernel(entry),
            };
        }
        catch (AcceleratorException error)
        {
            string reason = $"{Drivers.Reason(error)}. {log.Text}".ReplaceLineEndings(" ").Trim();
            throw new DeviceException(
                $"{accelerator.Name} could not compile the kernel: {reason[..Math.Min(reason.Length, LongestLog)]}", error);
        }
        finally
        {
            Trace.Listeners.Remove(log);
        }
    }

    public static PTXCompiledKernel ToPtx(MethodInfo entry, CudaArchitecture architecture, CudaInstructionSet instructions)
    {
        using var none = new DeviceScope(null);
        using Context context = NewContext();
        using var backend = new PTXBackend(context, architecture, instructions, null!);
        return (PTXCompiledKernel)Compile(backend, entry);
    }

    public static CLCompiledKernel ToOpenCl(MethodInfo entry, bool hasDoublePrecision, CLCVersion version)
    {
        using var none = new DeviceScope(null);
        using Context context = NewContext();
        var capabilities = new CLCapabilityContext(
            float16: false, hasDoublePrecision, genericAddressSpace: true, int64_Atomics: false, subGroups: false);
        using var backend = new CLBackend(context, capabilities, CLDeviceVendor.Other, version);
        var kernel = (CLCompiledKernel)Compile(backend, entry);

        // Left to itself, a compiler may fuse operations. Every pointer of ours is to global memory, so OpenCL 1.2 will do, and
        // nothing that is written through one view is touched through another. But a restricted access may cross a barrier.
        string source = "#pragma OPENCL FP_CONTRACT OFF\n" + WithIntegersCast(kernel.Source)
            .Replace("__generic", "__global", StringComparison.Ordinal);
        source = source.Contains("work_group_barrier", StringComparison.Ordinal)
            ? source.Replace("work_group_barrier", "barrier", StringComparison.Ordinal)
            : source.Replace("* view_", "* restrict view_", StringComparison.Ordinal);
        return new(context, (SeparateViewEntryPoint)EntryPointOf(kernel), kernel.Info, source, version);
    }

    // ILGPU has a public constructor for a kernel with other source, and public argument mappers, but hides what they need.
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_EntryPoint")]
    public static extern EntryPoint EntryPointOf(CompiledKernel kernel);

    /// <summary>ILGPU writes a negative int as its unsigned bits, and compilers warn where that has no cast.</summary>
    private static string WithIntegersCast(string source)
    {
        int kernel = source.IndexOf("kernel void", StringComparison.Ordinal);
        bool IsInteger(Capture variable) => source.IndexOf($"\tint {variable};", kernel, StringComparison.Ordinal) >= 0;
        return AssignedTenDigits().Replace(source, digits => IsInteger(digits.Groups[1]) ? $"(int){digits}" : digits.Value);
    }

    [GeneratedRegex(@"\b\d{10}\b(?<=\t(var\d+) =[^;()]* \d{10})")]
    private static partial Regex AssignedTenDigits();

    private static CompiledKernel Compile(ILGPU.Backends.Backend backend, MethodInfo entry) =>
        backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(entry), KernelSpecialization.Empty);

    private static Context NewContext() => Drivers.CreateContext(builder =>
    {
        IntrinsicImplementationManager intrinsics = builder.GetIntrinsicManager();
        foreach (MethodInfo method in typeof(Scalar).GetMethods().Concat(typeof(DeviceMemory).GetMethods())
            .Where(method => method.IsDefined(typeof(IntrinsicImplementationAttribute))))
        {
            const IntrinsicImplementationMode Mode = IntrinsicImplementationMode.GenerateCode;
            intrinsics.RegisterMethod(method, new PTXIntrinsic(typeof(PtxInstructions), nameof(PtxInstructions.Write), Mode));
            intrinsics.RegisterMethod(
                method, new CLIntrinsic(typeof(OpenClInstructions), nameof(OpenClInstructions.Write), Mode));
        }
    });

    /// <summary>What one thread traces. CUDA's log comes in a buffer of fixed size, and ends at its first NUL.</summary>
    private sealed class OwnThreadLog : TraceListener
    {
        private readonly int _thread = Environment.CurrentManagedThreadId;

        public string Text { get; private set; } = "";

        public override void Write(string? message)
        {
            if (Environment.CurrentManagedThreadId == _thread)
            {
                Text += message?.Split('\0')[0];
            }
        }

        public override void WriteLine(string? message)
        {
            Write(message);
            Write(" ");
        }
    }
}
