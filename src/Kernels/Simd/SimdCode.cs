using System.Diagnostics;
using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>
/// A routine's instructions on one type of vector. They are interpreted until a <see cref="CompileMeter"/> says. Then they
/// are compiled on another thread, so no job waits, and the machine code takes over when it is ready. Both give the same bits.
/// Safe to share between threads.
/// </summary>
internal abstract unsafe class SimdCode : IThreadPoolWorkItem
{
    /// <summary>The vectors in a slot, and so in one pass of the interpreter.</summary>
    public const int SlotVectors = 16;

    /// <summary>An odd number of vectors keeps the slots from competing for the same cache sets.</summary>
    public const int SlotStride = SlotVectors + 1, SlotBytes = SlotStride * CacheLine.Bytes;

    /// <summary>Roughly how many instructions on single lanes a core gets through.</summary>
    public const double InstructionsANanosecond = 50;

    // Compiled code interleaves its chains, and so holds more values at once than the interpreter.
    private const int SpareSlots = 16;

    private static readonly CodeCache<SimdCode> Kept = new();

    private readonly Instruction[] _code;
    private readonly long _streams;
    private readonly int _slots;
    private readonly FixedLayout? _layout;
    private readonly CompileMeter _meter;
    private CompiledRoutine? _compiled;

    private SimdCode(Routine routine, int slots)
    {
        _code = routine.Code;
        _streams = routine.Streams;
        _layout = routine.Layout;
        _slots = slots + SpareSlots;
        _meter = new(_code.Length);
    }

    /// <summary>The vector width that is taken by default.</summary>
    public static int BestBits => Vector512.IsHardwareAccelerated ? 512 : 8 * Vector<byte>.Count;

    public bool IsCompiled => Volatile.Read(ref _compiled) is not null;

    /// <summary>Without the instruction, fusing is a call for each lane, and is kept for where accuracy needs it.</summary>
    public static bool HasFma => Fma.IsSupported || AdvSimd.IsSupported;

    /// <summary>The room for its slots, and the spare one before them.</summary>
    public int AllSlotBytes => checked((_slots + 1) * SlotBytes);

    /// <summary>
    /// The code of a routine on the best vectors. Routines that differ only in their numbers and tables share it, and so share
    /// its compiling.
    /// </summary>
    public static SimdCode Of(Routine routine) => Kept.Get(
        new Key(new(routine.Code), routine.Precision, routine.Streams != 0, routine.Layout),
        () => Unshared(routine, wide: BestBits == 512));

    public static SimdCode Unshared(Routine routine, bool wide)
    {
        (Instruction[] code, int slots) = SlotAllocator.Assign(routine.Code);
        return (routine.Precision, wide) switch
        {
            (Precision.Double, true) => new On<Vector512<double>, WideVectors<double>>(routine, code, slots),
            (Precision.Double, false) => new On<Vector<double>, NativeVectors<double>>(routine, code, slots),
            (_, true) => new On<Vector512<float>, WideVectors<float>>(routine, code, slots),
            _ => new On<Vector<float>, NativeVectors<float>>(routine, code, slots),
        };
    }

    /// <summary>For <see cref="HostRoutine{T}.Run"/>, which also knows the instructions that a lane executes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(HostMemory* memory, nint first, nint end, long work)
    {
        while (first < end)
        {
            if (Volatile.Read(ref _compiled) is { } compiled)
            {
                compiled.Run(memory, first, end);
                return;
            }

            nint stop = Math.Min(end, first + SlotVectors * Lanes);
            int vectors = (int)(stop - first + Lanes - 1) / Lanes;
            Interpret(memory, first, vectors);
            if (_meter.Charge(work, vectors))
            {
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }

            first = stop;
        }
    }

    /// <summary>Compiles now, if this runtime can.</summary>
    public void Compile()
    {
        _meter.Stop();
        if (RuntimeFeature.IsDynamicCodeCompiled && HasFma && _compiled is null)
        {
            VectorKind kind = Kind;
            Volatile.Write(ref _compiled, new(new VectorPlan(_code, _slots, _layout, kind), _streams, kind));
        }
    }

    /// <summary>Keeps it interpreted for good, so that a test can compare the two ways.</summary>
    public void NeverCompile() => _meter.Stop();

    void IThreadPoolWorkItem.Execute()
    {
        try
        {
            Compile();
        }
        catch (Exception error) when (error is OutOfMemoryException or InvalidProgramException or NotSupportedException)
        {
            // Nobody is waiting for this thread, and the interpreter gives the same results.
            Trace.TraceWarning($"CurveSwarm could not compile a kernel, and goes on interpreting it: {error}");
        }
    }

    protected abstract int Lanes { get; }

    protected abstract VectorKind Kind { get; }

    protected abstract void Interpret(HostMemory* memory, nint first, int vectors);

    private sealed record Key(ArrayKey<Instruction> Code, Precision Precision, bool Prefetches, FixedLayout? Layout);

    private sealed class On<TVector, TVectors>(Routine routine, Instruction[] withSlots, int slots) : SimdCode(routine, slots)
        where TVector : unmanaged
        where TVectors : struct, IVectors<TVector>
    {
        private readonly VectorInterpreter<TVector, TVectors> _interpreter = new(withSlots, routine.NeedsFusion);

        protected override int Lanes => TVectors.Count;

        protected override VectorKind Kind => new(typeof(TVector), typeof(TVectors), sizeof(TVector), TVectors.Count);

        protected override void Interpret(HostMemory* memory, nint first, int vectors) =>
            _interpreter.Run(memory, first, vectors);
    }
}
