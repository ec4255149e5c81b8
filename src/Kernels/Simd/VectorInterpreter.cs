namespace CurveSwarm.Kernels;

/// <summary>
/// Runs a routine on up to <see cref="SimdCode.SlotVectors"/> vectors of candidates, so that each instruction is read once for
/// them all. It starts at once and needs no compiler, and gives the same bits as the compiled code.
/// </summary>
internal sealed unsafe class VectorInterpreter<TVector, TVectors>(Instruction[] code, bool fuses)
    where TVector : unmanaged
    where TVectors : struct, IVectors<TVector>
{
    private readonly DecodedInstruction[] _decoded =
        Array.ConvertAll(code, step => DecodedInstruction.Of(step, sizeof(TVector), NumberBytes));

    private interface ISource
    {
        static abstract TVector Either(TVector* slot, TVector number);
    }

    private static int NumberBytes
    {
        [MethodImpl(AggressiveInlining)]
        get => sizeof(TVector) / TVectors.Count;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Run(HostMemory* memory, nint first, int vectors)
    {
        LoopState* loops = stackalloc LoopState[LoopState.Frames];
        byte** origins = stackalloc byte*[Place.Origins];
        byte* slots = memory->Slots;
        loops[0] = default;
        origins[0] = memory->Numbers;
        origins[Place.Slots] = slots;

        // The slot before the first is spare. Each unit is stored over the tail of the last.
        origins[Place.Units] = slots - SimdCode.SlotBytes;
        *(TVector*)origins[Place.Units] = TVectors.Constant(1);
        *(TVector*)(origins[Place.Units] + NumberBytes) = TVectors.Constant(-1);
        *(TVector*)(origins[Place.Units] + 2 * NumberBytes) = TVectors.Constant(-0.0);
        DecodedInstruction[] decoded = _decoded;
        for (int at = 0; at < decoded.Length; at++)
        {
            ref readonly DecodedInstruction step = ref decoded[at];
            var target = (TVector*)(slots + step.Target);
            switch (step.Form)
            {
                case MulAddForm.Slots:
                    MulAdds<Slot, Slot>(step, origins, target, vectors);
                    break;
                case MulAddForm.NumberFactor:
                    MulAdds<Number, Slot>(step, origins, target, vectors);
                    break;
                case MulAddForm.NumberAddend:
                    MulAdds<Slot, Number>(step, origins, target, vectors);
                    break;
                case MulAddForm.Numbers:
                    MulAdds<Number, Number>(step, origins, target, vectors);
                    break;
                default:
                    at = RunOther(at, memory, origins, loops, first, vectors);
                    break;
            }
        }
    }

    /// <summary>
    /// Four vectors at a time, which a slot always has room for. Inlined, its loop would be short of registers.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void MulAdds<TFactor, TAddend>(in DecodedInstruction step, byte** origins, TVector* target, nint vectors)
        where TFactor : struct, ISource
        where TAddend : struct, ISource
    {
        var a = (TVector*)(origins[step.A.Origin] + step.A.Offset);
        var b = (TVector*)(origins[Place.Slots] + step.B.Offset);
        var c = (TVector*)(origins[step.C.Origin] + step.C.Offset);
        TVector factor = TVectors.Broadcast(a), addend = TVectors.Broadcast(c);
        for (TVector* end = target + vectors; target < end; target += 4, a += 4, b += 4, c += 4)
        {
            target[0] = MulAdd(TFactor.Either(a, factor), b[0], TAddend.Either(c, addend));
            target[1] = MulAdd(TFactor.Either(a + 1, factor), b[1], TAddend.Either(c + 1, addend));
            target[2] = MulAdd(TFactor.Either(a + 2, factor), b[2], TAddend.Either(c + 2, addend));
            target[3] = MulAdd(TFactor.Either(a + 3, factor), b[3], TAddend.Either(c + 3, addend));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private TVector MulAdd(TVector a, TVector b, TVector c) =>
        SimdCode.HasFma || fuses ? TVectors.MulAdd(a, b, c) : TVectors.Add(TVectors.Multiply(a, b), c);

    /// <summary>Returns the instruction to go on after.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private int RunOther(int at, HostMemory* memory, byte** origins, LoopState* loops, nint first, int vectors)
    {
        ref readonly Instruction step = ref code[at];
        if (step.Operation.IsControl())
        {
            bool goesBack = memory->GoesBack(step, loops, NumberBytes);
            if (step.Frame < LoopState.RowFrames)
            {
                origins[step.Frame] = (byte*)loops[step.Frame].Row;
            }

            return goesBack ? step.Back : at;
        }

        ref readonly DecodedInstruction places = ref _decoded[at];
        TVector* target = (TVector*)(origins[Place.Slots] + places.Target), spare = (TVector*)origins[Place.Units] + 2;
        var a = new Stream(places.A, origins, spare);
        var b = new Stream(places.B, origins, spare + 1);
        if (step.Operation.IsAccess() || step.Operation == Operation.Individual)
        {
            Access(step, memory->Arrays + step.Binding, loops[step.Frame].Round, a, target, first, vectors);
        }
        else if (step.Arity > 2)
        {
            Apply(step.Operation, a, b, new(places.C, origins, spare + 2), new(places.D, origins, spare + 3), target, vectors);
        }
        else
        {
            Apply(step.Operation, a, b, target, vectors);
        }

        return at;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Access(
        in Instruction step, HostColumn* array, nint round, Stream a, TVector* target, nint first, int vectors)
    {
        byte* column = array->Start + (step.Column + step.Step * round) * array->Stride;
        var own = (TVector*)(column + first * NumberBytes);
        Operation operation = step.Operation;
        for (nint k = 0; operation == Operation.Load && k < vectors; k++)
        {
            target[k] = own[k];
        }

        for (nint k = 0; operation != Operation.Load && k < vectors; k++)
        {
            if (operation == Operation.Store)
            {
                own[k] = a[k];
                continue;
            }

            target[k] = operation == Operation.Individual ? TVectors.Individuals(first + k * TVectors.Count)
                : operation == Operation.Read ? TVectors.Read(column, array->Last, a[k])
                : TVectors.Gather(column, array->Last, a[k]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Apply(Operation operation, Stream a, Stream b, Stream c, Stream d, TVector* target, int vectors)
    {
        for (nint k = 0; k < vectors; k++)
        {
            target[k] = operation == Operation.IfLess ? TVectors.IfLess(a[k], b[k], c[k], d[k])
                : operation == Operation.IfEqual ? TVectors.IfEqual(a[k], b[k], c[k], d[k])
                : operation == Operation.IfAtMost ? TVectors.IfAtMost(a[k], b[k], c[k], d[k])
                : MulAdd(a[k], b[k], c[k]);
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void Apply(Operation operation, Stream a, Stream b, TVector* target, int vectors)
    {
        for (nint k = 0; k < vectors; k += 2)
        {
            TVector a0 = a[k], a1 = a[k + 1], b0 = b[k], b1 = b[k + 1];
            (target[k], target[k + 1]) = operation switch
            {
                Operation.Add => (TVectors.Add(a0, b0), TVectors.Add(a1, b1)),
                Operation.Subtract => (TVectors.Subtract(a0, b0), TVectors.Subtract(a1, b1)),
                Operation.Multiply => (TVectors.Multiply(a0, b0), TVectors.Multiply(a1, b1)),
                Operation.Divide => (TVectors.Divide(a0, b0), TVectors.Divide(a1, b1)),
                Operation.Negate => (TVectors.Negate(a0), TVectors.Negate(a1)),
                Operation.Abs => (TVectors.Abs(a0), TVectors.Abs(a1)),
                Operation.Sqrt => (TVectors.Sqrt(a0), TVectors.Sqrt(a1)),
                Operation.Floor => (TVectors.Floor(a0), TVectors.Floor(a1)),
                Operation.Lesser => (TVectors.Lesser(a0, b0), TVectors.Lesser(a1, b1)),
                Operation.Greater => (TVectors.Greater(a0, b0), TVectors.Greater(a1, b1)),
                Operation.CopySign => (TVectors.CopySign(a0, b0), TVectors.CopySign(a1, b1)),
                Operation.FlipSign => (TVectors.FlipSign(a0, b0), TVectors.FlipSign(a1, b1)),
                Operation.ToExponent => (TVectors.ToExponent(a0), TVectors.ToExponent(a1)),
                Operation.FromExponent => (TVectors.FromExponent(a0), TVectors.FromExponent(a1)),
                Operation.Copy or Operation.Carry => (a0, a1),
                _ => throw new ArgumentOutOfRangeException(nameof(operation)),
            };
        }
    }

    private readonly struct Slot : ISource
    {
        [MethodImpl(AggressiveInlining)]
        public static TVector Either(TVector* slot, TVector number) => *slot;
    }

    private readonly struct Number : ISource
    {
        [MethodImpl(AggressiveInlining)]
        public static TVector Either(TVector* slot, TVector number) => number;
    }

    /// <summary>
    /// An operand of either kind, vector by vector. A number is spread over one spare vector, which is read each time.
    /// </summary>
    private readonly struct Stream
    {
        private readonly TVector* _start;
        private readonly nint _mask;

        [MethodImpl(AggressiveInlining)]
        public Stream(Place place, byte** origins, TVector* spare)
        {
            byte* address = origins[place.Origin] + place.Offset;
            *spare = TVectors.Broadcast(address);
            _start = place.IsSlot ? (TVector*)address : spare;
            _mask = place.IsSlot ? -1 : 0;
        }

        public TVector this[nint vector]
        {
            [MethodImpl(AggressiveInlining)]
            get => _start[vector & _mask];
        }
    }
}
