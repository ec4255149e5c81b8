namespace CurveSwarm.Kernels;

/// <summary>A routine as machine code: one method, or for a long routine several, which pass values through the slots.</summary>
internal sealed unsafe class CompiledRoutine
{
    private readonly Part[] _parts;
    private readonly int _lanes, _numberBytes;

    // For a part that ends at the top or the bottom of a long loop: that instruction, and the part that the loop starts after.
    private readonly (Instruction Step, int Back)?[] _controls;

    public CompiledRoutine(VectorPlan plan, long streams, VectorKind kind)
    {
        _lanes = kind.Lanes;
        _numberBytes = kind.NumberBytes;
        _parts = Array.ConvertAll(plan.Parts, part => VectorEmitter.Compile(plan, part, kind, streams));
        _controls = Array.ConvertAll(plan.Parts, (Range part) => plan.Code[part.End.Value - 1] switch
        {
            var step when step.Operation.StartsLoop() => (step, 0),
            { Operation: Operation.Next } step when step.Back < part.Start.Value =>
                (step, Array.FindIndex(plan.Parts, other => other.End.Value == step.Back + 1)),
            _ => default((Instruction, int)?),
        });
    }

    /// <summary>The arguments are those of <see cref="SimdCode.Run"/>, and the long loops that it is inside.</summary>
    public delegate void Part(HostMemory* memory, nint first, nint end, LoopState* loops);

    [MethodImpl(AggressiveInlining)]
    public void Run(HostMemory* memory, nint first, nint end)
    {
        if (_parts is [var whole])
        {
            whole(memory, first, end, null);
        }
        else
        {
            RunInParts(memory, first, end);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void RunInParts(HostMemory* memory, nint first, nint end)
    {
        LoopState* loops = stackalloc LoopState[LoopState.Frames];
        loops[0] = default;
        for (int width = SimdCode.SlotVectors * _lanes; first < end; first += width)
        {
            for (int k = 0; k < _parts.Length; k++)
            {
                _parts[k](memory, first, Math.Min(end, first + width), loops);
                k = _controls[k] is var (step, back) && memory->GoesBack(step, loops, _numberBytes) ? back : k;
            }
        }
    }
}
