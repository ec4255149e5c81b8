using System.Numerics;
using System.Reflection;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>A routine on a device, with its arguments uploaded.</summary>
internal sealed class DeviceRoutine<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A driver takes seconds over more instructions than the first, so such a formula is interpreted meanwhile. Past the second
    // it is interpreted for good: a method has at most 65,535 locals.
    private const int LongestAwaited = 4000, LongestCompiled = 50_000;

    private readonly Accelerator _accelerator;
    private readonly Routine _routine;
    private readonly KernelForm _form;
    private readonly int _mostThreads;
    private readonly TablePlace[] _tables;
    private readonly MemoryBuffer1D<T, Stride1D.Dense>? _numbers;
    private readonly DeviceKernel? _compiled;
    private readonly DeviceInterpreter<T>? _interpreter;
    private readonly BackgroundKernel<T>? _background;

    public DeviceRoutine(Routine routine, Accelerator accelerator, KernelForm form = default, bool isFitness = true)
    {
        (T[] numbers, _tables) = routine.Concatenated<T>();
        _accelerator = accelerator;
        _routine = routine;
        _form = form;
        _mostThreads = form.IsSpread ? int.MaxValue : new Watchdog(accelerator, routine.Precision).MostThreads(routine.Work);
        _compiled = !isFitness || routine.Code.Length <= LongestAwaited ? DeviceKernel.Of<T>(accelerator, routine, form) : null;
        _interpreter = _compiled is null ? new(routine, _tables, accelerator) : null;
        _background = _compiled is null && CanCompile(routine) ? BackgroundKernel<T>.Of(accelerator, routine, form) : null;

        // Compiled code holds its constants itself.
        bool readsNumbers = _compiled is null || routine.NumberArguments.Length + routine.TableArguments.Length > 0;
        _numbers = readsNumbers ? DeviceScope.Upload(accelerator, numbers) : null;
    }

    /// <summary>The kernel that a long job ends up running.</summary>
    public static MethodInfo Entry(Routine routine) =>
        CanCompile(routine) ? KernelEmitter<T>.Emit(routine, default).Finish() : DeviceInterpreter<T>.Entry;

    /// <summary>Queues the routine with its own numbers and tables, and returns how many launches that took.</summary>
    public int Launch(AcceleratorStream stream, DeviceLaunch<T> launch)
    {
        launch.Numbers = _numbers?.View ?? default(ArrayView<T>);
        launch.Tables = _tables;
        DeviceKernel? kernel = _compiled ?? _background?.Ready;
        if (kernel is null)
        {
            _background?.Charge(_routine, _form, launch);
            return _interpreter!.Launch(stream, launch);
        }

        if (Array.Exists(launch.Columns, array => array.Stride > int.MaxValue))
        {
            kernel = DeviceKernel.Of<T>(_accelerator, _routine, _form with { HasLongStride = true });
        }

        if (_form.IsStep)
        {
            kernel.LaunchStep(stream, launch);
            return 1;
        }

        int launches = 1;
        for (; launch.Count - launch.First > _mostThreads; launch.First += _mostThreads, launches++)
        {
            kernel.Launch(stream, _mostThreads, launch);
            DeviceQueue.Flush(stream);
        }

        kernel.Launch(stream, launch.Count - launch.First, launch);
        return launches;
    }

    public void Dispose()
    {
        // A user may dispose an accelerator of their own next. On any other, the next evaluator will find the kernel ready.
        if (!Devices.IsShared(_accelerator))
        {
            _background?.Wait();
        }

        Drivers.Release(_numbers, _interpreter);
    }

    private static bool CanCompile(Routine routine) => routine.Code.Length <= LongestCompiled;
}
