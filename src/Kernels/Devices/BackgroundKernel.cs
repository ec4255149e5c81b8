using System.Collections.Concurrent;
using System.Diagnostics;
using System.Numerics;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>
/// The kernel of a long routine, which a thread of its own compiles while the device interprets. All the evaluators of a formula
/// on a device share it. Safe to call from any thread.
/// </summary>
internal sealed class BackgroundKernel<T>(Accelerator accelerator, int instructions)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The host has little else to do while a device works, so it compiles this many times sooner than for itself.
    private const int Eagerness = 4;

    private static readonly ConditionalWeakTable<
        Instruction[], ConcurrentDictionary<(Accelerator, KernelForm), BackgroundKernel<T>>> Kept = [];

    private readonly CompileMeter _meter = new(instructions);
    private volatile DeviceKernel? _ready;
    private volatile Thread? _compiling;

    public DeviceKernel? Ready => _ready;

    public static BackgroundKernel<T> Of(Accelerator accelerator, Routine routine, KernelForm form) =>
        Kept.GetOrCreateValue(routine.Code).GetOrAdd((accelerator, form), _ => new(accelerator, routine.Code.Length));

    /// <summary>Counts a launch of the interpreter, and starts compiling if that now pays.</summary>
    public void Charge(Routine routine, KernelForm form, DeviceLaunch<T> launch)
    {
        // A device's vector is a warp on each multiprocessor.
        if (_meter.Charge(Eagerness * routine.Work, launch.Count / (accelerator.NumMultiprocessors * accelerator.WarpSize)))
        {
            // Not the pool's, since this may take a minute.
            var thread = new Thread(() => Compile(routine, form, launch)) { IsBackground = true, Name = "CurveSwarm compiler" };
            AppDomain.CurrentDomain.ProcessExit += WaitAtExit;
            thread.Start();
            _compiling = thread;
            if (KernelRecording.Current is not null)
            {
                // What is recorded must not depend on a race.
                Wait();
            }
        }
    }

    /// <summary>Waits for any compiling that has begun. A driver cannot be interrupted.</summary>
    public void Wait() => _compiling?.Join();

    /// <summary>A driver that is unloaded while it compiles takes the process down, and with it the exit status.</summary>
    private void WaitAtExit(object? sender, EventArgs arguments) => Wait();

    private void Compile(Routine routine, KernelForm form, DeviceLaunch<T> like)
    {
        try
        {
            _ready = Drivers.Guard(
                accelerator, "compile a kernel", () => Warmed(DeviceKernel.Of<T>(accelerator, routine, form), like));
        }
        catch (Exception error) when (error is DeviceException or OutOfMemoryException)
        {
            // Nobody is waiting for this thread, and the interpreter gives the same results.
            Trace.TraceWarning($"CurveSwarm could not compile a kernel, and goes on interpreting it: {error}");
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= WaitAtExit;
        }
    }

    /// <summary>Some drivers leave most of their work until the first launch, so it has one here, on no candidates.</summary>
    private DeviceKernel Warmed(DeviceKernel kernel, DeviceLaunch<T> like)
    {
        using MemoryBuffer1D<T, Stride1D.Dense> unused = accelerator.Allocate1D<T>(1);
        using AcceleratorStream stream = DeviceQueue.Open(accelerator);
        ArrayView<T> view = unused.View;
        kernel.Launch(stream, threads: 1, like with { Source = view, Target = view, Numbers = view, Count = 0 });
        stream.Synchronize();
        return kernel;
    }
}
