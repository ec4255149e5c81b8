using System.Reflection;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime.Cuda;

namespace CurveSwarm.Kernels;

/// <summary>The device code of a kernel as text, for profilers. No GPU or driver is needed to make it.</summary>
public static class KernelSource
{
    /// <summary>The PTX, for compute capability 8.0.</summary>
    /// <exception cref="DeviceException">The runtime cannot generate code, as under NativeAOT.</exception>
    /// <example><code>
    /// FitnessKernel bowl = FitnessKernel.Of(2, x => x[0] * x[0] + x[1] * x[1]);
    /// File.WriteAllText("bowl.ptx", KernelSource.Ptx(bowl));
    /// </code></example>
    public static string Ptx(FitnessKernel kernel, Precision precision = Precision.Double) => Ptx(Scoring("", kernel, precision));

    /// <summary>The OpenCL C, for version 1.2 and later.</summary>
    /// <inheritdoc cref="Ptx(FitnessKernel, Precision)" path="/exception"/>
    /// <example><code>
    /// FitnessKernel bowl = FitnessKernel.Of(2, x => x[0] * x[0] + x[1] * x[1]);
    /// File.WriteAllText("bowl.cl", KernelSource.OpenCl(bowl, Precision.Single));
    /// </code></example>
    public static string OpenCl(FitnessKernel kernel, Precision precision = Precision.Double) =>
        OpenCl(Scoring("", kernel, precision));

    internal static string Ptx(RecordedKernel kernel) =>
        DeviceCompiler.ToPtx(kernel.Entry, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70).PTXAssembly;

    internal static string OpenCl(RecordedKernel kernel) =>
        DeviceCompiler.ToOpenCl(kernel.Entry, kernel.MayUseDoubles, new CLCVersion(1, 2)).Source;

    /// <summary>The kernel that scores candidates from the host.</summary>
    internal static RecordedKernel Scoring(string name, FitnessKernel kernel, Precision precision)
    {
        Drivers.RequireDynamicCode();
        Routine routine = kernel.RoutineForPacked(precision);
        bool isDouble = precision == Precision.Double;
        MethodInfo entry = isDouble ? DeviceRoutine<double>.Entry(routine) : DeviceRoutine<float>.Entry(routine);
        return new(name, entry, DeviceKernel.PreferredGroup, isDouble);
    }
}
