namespace CurveSwarm.Kernels;

/// <summary>
/// Chooses the values that live in memory, so that the others fit in the registers. This is a linear scan (Poletto and Sarkar,
/// 1999). Left to itself, the JIT may spill the very values that a chain is waiting on.
/// </summary>
internal static class Spilling
{
    /// <summary>For each value of some instructions without slots, whether it has no register.</summary>
    public static bool[] Choose(Instruction[] code, int copies)
    {
        int[] lastUses = code.LastUses();
        bool[] isUniform = code.Uniformity(), isSpilled = new bool[code.Length];
        double[] worths = Worths(code, lastUses);
        List<int> live = [];
        for (int at = 0; at < code.Length; at++)
        {
            live.RemoveAll(value => lastUses[value] <= at);
            live.AddRange(lastUses[at] == DataFlow.Never ? [] : [at]);
            while (live.Sum(value => isUniform[value] ? 1 : copies) > RegisterPressure.Registers)
            {
                int cheapest = live.MinBy(value => worths[value]);
                live.Remove(cheapest);
                isSpilled[cheapest] = true;
            }
        }

        return isSpilled;
    }

    /// <summary>How often each value is written or read, over how long it holds its register.</summary>
    private static double[] Worths(Instruction[] code, int[] lastUses)
    {
        double[] accesses = new double[code.Length], times = new double[code.Length + 1];
        double rounds = 1;
        for (int at = 0; at < code.Length; at++)
        {
            Instruction step = code[at];
            rounds *= step.Operation.StartsLoop() ? RowOrder.Branches : 1;
            rounds /= step.Operation == Operation.Next ? RowOrder.Branches : 1;
            times[at + 1] = times[at] + rounds;
            foreach (int value in step.Values().Append(step.Target))
            {
                accesses[value] += rounds;
            }
        }

        return [.. accesses.Select((count, value) => count / (times[Math.Min(lastUses[value], code.Length)] - times[value]))];
    }
}
