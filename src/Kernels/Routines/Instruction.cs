namespace CurveSwarm.Kernels;

/// <summary>
/// One step of a <see cref="Routine"/>. It reads up to four <see cref="Operand"/>s, and writes the value <see cref="Target"/>.
/// </summary>
internal record struct Instruction
{
    public Operation Operation;

    /// <summary>A value is named by the index of the instruction that makes it, or after allocation by its slot.</summary>
    public int Target;

    /// <summary>The operands, of which the first <see cref="Arity"/> count.</summary>
    public int A, B, C, D;

    public int Arity;

    /// <summary>The array that an access works on, or the table that a loop runs over.</summary>
    public int Binding;

    /// <summary>The column of an access.</summary>
    public int Column;

    /// <summary>How far the column, or a loop's row, moves in each round of the loop.</summary>
    public int Step;

    /// <summary>The frame of that loop, or 0 if there is none.</summary>
    public int Frame;

    /// <summary>At the top of a loop, the frame in whose row or block it lies, and how far into that row it starts.</summary>
    public int Parent, Start;

    /// <summary>At the top of a loop, the most rows that it covers, unless a table says. At the bottom, one round's.</summary>
    public int Rounds;

    /// <summary>At the bottom of a loop, where its top is.</summary>
    public int Back;

    /// <summary>What a multiply-add negates. Only a <see cref="VectorPlan"/> sets it.</summary>
    public Signs Negated;

    public readonly int this[int operand] => operand switch
    {
        0 => A,
        1 => B,
        2 => C,
        _ => D,
    };

    /// <summary>The distinct operands that are values and not numbers.</summary>
    public readonly int[] Values()
    {
        Span<int> values = [A, B, C, D];
        int count = 0;
        foreach (int operand in values[..Arity])
        {
            if (operand >= 0 && !values[..count].Contains(operand))
            {
                values[count++] = operand;
            }
        }

        return values[..count].ToArray();
    }

    /// <summary>The same instruction, with another name for each value.</summary>
    public readonly Instruction Renamed(int[] names)
    {
        int Name(int operand) => operand < 0 ? operand : names[operand];
        return this with { Target = Name(Target), A = Name(A), B = Name(B), C = Name(C), D = Name(D) };
    }
}

[Flags]
internal enum Signs
{
    Product = 1,
    Addend = 2,
}

/// <summary>
/// An operand is a value, from 0, or else a number that is the same in every lane. That is found at an offset from the current
/// row of the loop in some frame, where the row of frame 0 is the routine's own numbers.
/// </summary>
internal static class Operand
{
    private const int FrameBits = 3;

    public static int Number(int frame, int offset) => ~(offset << FrameBits | frame);

    [MethodImpl(AggressiveInlining)]
    public static int Frame(int number) => ~number & ((1 << FrameBits) - 1);

    [MethodImpl(AggressiveInlining)]
    public static int Offset(int number) => ~number >> FrameBits;
}
