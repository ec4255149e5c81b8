using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace CurveSwarm.Kernels;

/// <summary>
/// The driver of a GPU that may serve a display resets it if a launch takes over 2 s. This says how much to put in one.
/// </summary>
/// <remarks>
/// It applies where CUDA says that there is such a limit, and on every OpenCL GPU. Work is then cut into launches that the
/// slowest cards would finish in a quarter of a second: by candidates, and if that is not enough, by spreading the rows of long
/// tables over threads. One candidate's other work cannot be cut, so past about 30 million instructions it needs a card with no
/// display.
/// </remarks>
internal readonly struct Watchdog
{
    // The rest is left for divisions, for waiting on memory, and for the display.
    private const double Seconds = 0.25;

    // The instructions that the slowest multiprocessors finish in a cycle: those of consumer cards, and Intel's units.
    private const int DoublesACycle = 2, SinglesACycle = 8;

    private readonly int _leastThreads;

    public Watchdog(Accelerator accelerator, Precision precision)
    {
        // OpenCL does not say whether there is one.
        int megahertz = accelerator switch
        {
            CudaAccelerator cuda when CudaAPI.CurrentAPI.GetDeviceAttribute(
                DeviceAttributeKind.CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT, cuda.DeviceId) != 0 => cuda.ClockRate,
            CLAccelerator openCl when Devices.IsGpu(openCl.Device) => openCl.ClockRate,
            _ => 0,
        };
        double rate = 1e6 * megahertz * (precision == Precision.Double ? DoublesACycle : SinglesACycle);
        MostWork = megahertz > 0 ? Seconds * rate * accelerator.NumMultiprocessors : double.PositiveInfinity;
        _leastThreads = accelerator.NumMultiprocessors * DeviceKernel.PreferredGroup;
    }

    /// <summary>The instructions of all a launch's threads together.</summary>
    public double MostWork { get; }

    /// <summary>Whether threads of so many instructions can be cut into launches that are short enough.</summary>
    public bool Allows(double work) => work * _leastThreads <= MostWork;

    /// <summary>How many such threads to launch at once. Fewer than a group on each multiprocessor would be no quicker.</summary>
    public int MostThreads(double work) =>
        _leastThreads * (int)Math.Clamp(MostWork / (Math.Max(work, 1) * _leastThreads), 1, int.MaxValue / _leastThreads);
}
