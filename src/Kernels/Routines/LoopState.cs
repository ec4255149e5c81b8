namespace CurveSwarm.Kernels;

/// <summary>Where one of a routine's tables starts, as an address or an index, and how long it is.</summary>
internal struct TablePlace
{
    public long Start;
    public int Rows;
}

/// <summary>Where a loop of a running routine is. Each loop that is under way has a frame of its own, from 1.</summary>
internal struct LoopState
{
    /// <summary>Frames below this are for loops whose rows an operand can name. Loops over blocks take those after.</summary>
    public const int RowFrames = FormulaLimits.LoopDepth + 1;

    public const int Frames = RowFrames + FormulaLimits.LoopDepth * RowOrder.Levels;

    /// <summary>The place of the current row, in the units of its table's place.</summary>
    public long Row;

    /// <summary>The index of that row, and of the one after the last.</summary>
    public int Round, End;

    /// <param name="step">The instruction that starts the loop.</param>
    /// <param name="parent">The frame that it names.</param>
    /// <param name="table">The table that it names.</param>
    /// <param name="unit">How far a place moves for one number.</param>
    [MethodImpl(AggressiveInlining)]
    public static LoopState Start(Instruction step, LoopState parent, TablePlace table, int unit)
    {
        if (step.Operation == Operation.Repeat)
        {
            return new() { Row = parent.Row + (long)step.Start * unit, End = step.Rounds };
        }

        if (step.Operation == Operation.RepeatRows)
        {
            return new() { Row = table.Start, End = table.Rows };
        }

        int end = parent.Round + step.Rounds;
        return new()
        {
            Row = table.Start + (long)parent.Round * step.Step * unit,
            Round = parent.Round,
            End = end < parent.End ? end : parent.End,
        };
    }

    /// <summary>The state after a Next. The loop goes on if its round is then below its end.</summary>
    [MethodImpl(AggressiveInlining)]
    public static LoopState Advance(Instruction step, LoopState loop, int unit) =>
        new() { Row = loop.Row + (long)step.Step * unit, Round = loop.Round + step.Rounds, End = loop.End };
}
