using System.Numerics;
using System.Reflection;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace CurveSwarm.Kernels;

/// <summary>A kernel that is loaded on an accelerator. Safe to share between threads.</summary>
internal sealed class DeviceKernel
{
    public const int PreferredGroup = 128;

    private const int MostEmulatedGroups = 8;

    // Compiling takes far longer than most runs, so kernels are kept. Those that are dropped go with their last evaluator.
    private static readonly ConditionalWeakTable<Accelerator, CodeCache<DeviceKernel>> Kept = [];

    private readonly MethodInfo _entry;
    private readonly Kernel? _kernel;
    private readonly int _group, _largeGroup;
    private readonly Delegate[]? _readers;
    private Delegate? _launcher;

    private DeviceKernel(Accelerator accelerator, MethodInfo entry, Delegate[]? readers = null)
    {
        _entry = entry;
        _kernel = IdleCard.Is(accelerator) ? null : DeviceCompiler.Load(accelerator, entry);
        _group = Math.Min(PreferredGroup, accelerator.MaxNumThreadsPerGroup);
        _readers = readers;

        // CUDA has the registers for 512 threads of a lean kernel. Many OpenCL drivers stop at 256.
        bool isOpenCl = accelerator.AcceleratorType == AcceleratorType.OpenCL;
        _largeGroup = Math.Min(isOpenCl ? 256 : 512, accelerator.MaxNumThreadsPerGroup);
    }

    /// <summary>A kernel that is written in C#.</summary>
    public static DeviceKernel Of(Accelerator accelerator, MethodInfo entry) =>
        Kept.GetOrCreateValue(accelerator).Get(entry, () => new(accelerator, entry));

    /// <summary>The kernel of a routine. Routines that differ only in their arguments and parameters share it.</summary>
    public static DeviceKernel Of<T>(Accelerator accelerator, Routine routine, KernelForm form)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var key = new Key(
            routine.Name, routine.Precision, form, new(routine.Code), new(routine.Constants),
            routine.Parameters, routine.NumberArguments.Length);
        return Kept.GetOrCreateValue(accelerator).Get(key, () =>
        {
            KernelSignature<T> signature = KernelEmitter<T>.Emit(routine, form);
            return new(accelerator, signature.Finish(), signature.Readers);
        });
    }

    /// <summary>Queues the kernel of a routine, with a thread for each lane.</summary>
    public void Launch<T>(AcceleratorStream stream, int threads, DeviceLaunch<T> launch)
        where T : unmanaged => Launch(stream, new Index2D(threads, launch.Variables), launch);

    /// <summary>Queues the kernel of a step, whose groups have the shape that <see cref="DeviceThread"/> expects.</summary>
    public void LaunchStep<T>(AcceleratorStream stream, DeviceLaunch<T> launch)
        where T : unmanaged
    {
        var threads = new Index2D(Population.Padded(launch.Count) / DeviceThread.Copies, launch.Variables);
        Launch(stream, threads, new Index2D(DeviceThread.Spacing, _group / DeviceThread.Spacing), launch);
    }

    /// <summary>Queues so many threads along x, and maybe more, for each index along y. Several arguments make a tuple.</summary>
    public void Launch<TArguments>(AcceleratorStream stream, Index2D threads, TArguments arguments) =>
        Launch(stream, threads, new Index2D(IsQuickerAlone((long)threads.X * threads.Y) ? 1 : _group, 1), arguments);

    /// <summary>Queues so many blocks, each of which has work for so many threads, but must do with any number.</summary>
    public void LaunchBlocks<TArguments>(AcceleratorStream stream, Index2D blocks, int threads, TArguments arguments)
    {
        int group = IsQuickerAlone(threads) ? 1 : threads <= _group ? _group : _largeGroup;
        Queue(stream, new KernelConfig(blocks, new Index2D(group, 1)), arguments);
    }

    /// <summary>
    /// ILGPU's emulator runs one group at a time, on threads of the system that meet before and after each. That costs far more
    /// than their work, so past a few groups' worth, one thread does it all.
    /// </summary>
    private bool IsQuickerAlone(long threads) => _kernel is CPUKernel && threads > MostEmulatedGroups * _group;

    private void Launch<TArguments>(AcceleratorStream stream, Index2D threads, Index2D group, TArguments arguments) =>
        Queue(stream, new KernelConfig(new Index2D((threads.X + group.Size - 1) / group.Size, threads.Y), group), arguments);

    private void Queue<TArguments>(AcceleratorStream stream, KernelConfig config, TArguments arguments)
    {
        KernelRecording.Current?.Add(_entry, config.GroupDim.Size, Devices.HasDoublePrecision(stream.Accelerator.Device));
        if (_kernel is null)
        {
            return;
        }

        // OpenCL keeps the arguments in the kernel until the launch is queued.
        lock (_kernel)
        {
            _launcher ??= KernelLauncher.For<TArguments>(_kernel, _readers);
            ((KernelLauncher<TArguments>)_launcher)(stream, config, arguments);
        }
    }

    private sealed record Key(
        string Name, Precision Precision, KernelForm Form, ArrayKey<Instruction> Code, ArrayKey<double> Constants,
        int Parameters, int Arguments);
}
