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
    public static string Ptx(FitnessKernel kernel, Precision precision = Precision.Double) =>
        DeviceCompiler.ToPtx(Entry(kernel, precision), CudaArchitecture.SM_80, CudaInstructionSet.ISA_70).PTXAssembly;

    /// <summary>The OpenCL C, for version 1.2 and later.</summary>
    /// <inheritdoc cref="Ptx" path="/exception"/>
    /// <example><code>
    /// FitnessKernel bowl = FitnessKernel.Of(2, x => x[0] * x[0] + x[1] * x[1]);
    /// File.WriteAllText("bowl.cl", KernelSource.OpenCl(bowl, Precision.Single));
    /// </code></example>
    public static string OpenCl(FitnessKernel kernel, Precision precision = Precision.Double) =>
        DeviceCompiler.ToOpenCl(Entry(kernel, precision), precision == Precision.Double, new CLCVersion(1, 2)).Source;

    private static MethodInfo Entry(FitnessKernel kernel, Precision precision)
    {
        Drivers.RequireDynamicCode();
        Routine routine = kernel.RoutineForPacked(precision);
        return precision == Precision.Double ? DeviceRoutine<double>.Entry(routine) : DeviceRoutine<float>.Entry(routine);
    }
}
