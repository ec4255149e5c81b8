namespace CurveSwarm.Kernels;

/// <summary>All that a routine reads and writes on the CPU.</summary>
internal unsafe struct HostMemory
{
    public HostColumn* Arrays;

    /// <summary>The addresses of the tables. There is always a table 0.</summary>
    public TablePlace* Tables;

    /// <summary>Its numbers, in its precision.</summary>
    public byte* Numbers;

    /// <summary>The first slot. There is a spare one before it.</summary>
    public byte* Slots;

    /// <summary>Obeys the top or the bottom of a loop, and says whether to go back to the top.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool GoesBack(in Instruction step, LoopState* loops, int numberBytes)
    {
        LoopState* loop = loops + step.Frame;
        if (step.Operation != Operation.Next)
        {
            *loop = LoopState.Start(step, loops[step.Parent], Tables[step.Binding], numberBytes);
            return false;
        }

        *loop = LoopState.Advance(step, *loop, numberBytes);
        return loop->Round < loop->End;
    }
}
