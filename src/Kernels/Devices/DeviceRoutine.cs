using System.Numerics;
using System.Reflection;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>A routine on a device, with its arguments uploaded.</summary>
internal sealed class DeviceRoutine<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A driver takes many seconds over more instructions than this, so such a formula is interpreted.
    private const int LongestCompiled = 4000;

    private readonly Accelerator _accelerator;
    private readonly Routine _routine;
    private readonly KernelForm _form;
    private readonly TablePlace[] _tables;
    private readonly MemoryBuffer1D<T, Stride1D.Dense>? _numbers;
    private readonly DeviceKernel? _compiled;
    private readonly DeviceInterpreter<T>? _interpreter;

    public DeviceRoutine(Routine routine, Accelerator accelerator, KernelForm form = default, bool isFitness = true)
    {
        (T[] numbers, _tables) = routine.Concatenated<T>();
        _accelerator = accelerator;
        _routine = routine;
        _form = form;
        _compiled = !isFitness || IsCompiled(routine) ? DeviceKernel.Of<T>(accelerator, routine, form) : null;
        _interpreter = _compiled is null ? new(routine, _tables, accelerator) : null;

        // Compiled code holds its constants itself.
        bool readsNumbers = _compiled is null || routine.NumberArguments.Length + routine.TableArguments.Length > 0;
        _numbers = readsNumbers ? DeviceScope.Upload(accelerator, numbers) : null;
    }

    public static MethodInfo Entry(Routine routine) =>
        IsCompiled(routine) ? KernelEmitter<T>.Emit(routine, default).Finish() : DeviceInterpreter<T>.Entry;

    /// <summary>Queues the routine with its own numbers and tables, and returns how many launches that took.</summary>
    public int Launch(AcceleratorStream stream, DeviceLaunch<T> launch)
    {
        launch.Numbers = _numbers?.View ?? default(ArrayView<T>);
        launch.Tables = _tables;
        if (_interpreter is not null)
        {
            return _interpreter.Launch(stream, launch);
        }

        DeviceKernel kernel = Array.Exists(launch.Columns, array => array.Stride > int.MaxValue)
            ? DeviceKernel.Of<T>(_accelerator, _routine, _form with { HasLongStride = true })
            : _compiled!;
        if (_form.IsStep)
        {
            kernel.Launch(stream, Population.Padded(launch.Count) / DeviceThread.Copies, launch, width: DeviceThread.Spacing);
        }
        else
        {
            kernel.Launch(stream, launch.Count, launch);
        }

        return 1;
    }

    public void Dispose() => Drivers.Release(_numbers, _interpreter);

    private static bool IsCompiled(Routine routine) => routine.Code.Length <= LongestCompiled;
}
