using System.Numerics;
using System.Reflection;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>A kernel that is loaded on an accelerator. Safe to share between threads.</summary>
internal sealed class DeviceKernel
{
    public const int PreferredGroup = 128;

    private const int MostKept = 512;

    // Compiling takes far longer than most runs, so kernels are kept. Those that are dropped go with their last evaluator.
    private static readonly ConditionalWeakTable<Accelerator, Dictionary<object, Lazy<DeviceKernel>>> Kept = [];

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
        Keep(accelerator, entry, () => new(accelerator, entry));

    /// <summary>The kernel of a routine. Routines that differ only in their arguments and parameters share it.</summary>
    public static DeviceKernel Of<T>(Accelerator accelerator, Routine routine, KernelForm form)
        where T : unmanaged, IFloatingPointIeee754<T> => Keep(accelerator, new Key(routine, form), () =>
        {
            KernelSignature<T> signature = KernelEmitter<T>.Emit(routine, form);
            return new(accelerator, signature.Finish(), signature.Readers);
        });

    /// <summary>Queues the kernel of a routine, in groups so many threads wide.</summary>
    public void Launch<T>(AcceleratorStream stream, int threads, DeviceLaunch<T> launch, int? width = null)
        where T : unmanaged => Launch(stream, new(threads, launch.Variables), width ?? _group, launch);

    /// <summary>Queues so many threads along x, and maybe more, for each index along y. Several arguments make a tuple.</summary>
    public void Launch<TArguments>(AcceleratorStream stream, Index2D threads, TArguments arguments) =>
        Launch(stream, threads, _group, arguments);

    /// <summary>Queues so many blocks, each of which has work for so many threads, but must do with any number.</summary>
    public void LaunchBlocks<TArguments>(AcceleratorStream stream, Index2D blocks, int threads, TArguments arguments) =>
        Queue(stream, new KernelConfig(blocks, new Index2D(threads <= _group ? _group : _largeGroup, 1)), arguments);

    private void Launch<TArguments>(AcceleratorStream stream, Index2D threads, int width, TArguments arguments)
    {
        var group = new Index3D(width, _group / width, 1);
        Queue(stream, new KernelConfig(new Index3D((threads.X + group.Size - 1) / group.Size, threads.Y, 1), group), arguments);
    }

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

    private static DeviceKernel Keep(Accelerator accelerator, object key, Func<DeviceKernel> load)
    {
        Dictionary<object, Lazy<DeviceKernel>> kept = Kept.GetOrCreateValue(accelerator);
        Lazy<DeviceKernel>? kernel;
        lock (kept)
        {
            if (kept.Count == MostKept)
            {
                kept.Clear();
            }

            if (!kept.TryGetValue(key, out kernel))
            {
                // This mode keeps no failure, so a driver that refused once is asked again.
                kernel = new(load, LazyThreadSafetyMode.PublicationOnly);
                kept.Add(key, kernel);
            }
        }

        lock (kernel)
        {
            return kernel.Value;
        }
    }

    private sealed class Key(Routine routine, KernelForm form)
    {
        private readonly Instruction[] _code = routine.Code;
        private readonly (string, Precision, KernelForm, int, int) _shape =
            (routine.Name, routine.Precision, form, routine.Parameters, routine.NumberArguments.Length);

        private readonly long[] _constants = Array.ConvertAll(routine.Constants, BitConverter.DoubleToInt64Bits);

        public override bool Equals(object? obj) => obj is Key other
            && _shape == other._shape && _constants.AsSpan().SequenceEqual(other._constants)
            && Routine.SameCode.Equals(_code, other._code);

        public override int GetHashCode() => Routine.SameCode.GetHashCode(_code);
    }
}
