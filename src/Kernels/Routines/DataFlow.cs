namespace CurveSwarm.Kernels;

/// <summary>What compilers ask about the values of a routine's instructions, before those are given slots.</summary>
internal static class DataFlow
{
    public const int Never = int.MaxValue;

    /// <summary>For each instruction, whether its result is the same in every lane.</summary>
    public static bool[] Uniformity(this Instruction[] code)
    {
        bool[] isUniform = new bool[code.Length];
        for (int at = 0; at < code.Length; at++)
        {
            Instruction step = code[at];
            isUniform[at] = step.Operation.IsArithmetic() || step.Operation == Operation.Read;
            for (int k = 0; k < step.Arity; k++)
            {
                isUniform[at] &= step[k] < 0 || isUniform[step[k]];
            }
        }

        return isUniform;
    }

    /// <summary>Some of the instructions in another order, which must have every value before its uses.</summary>
    public static Instruction[] InOrder(this Instruction[] code, List<int> order)
    {
        int[] places = new int[code.Length];
        for (int place = 0; place < order.Count; place++)
        {
            places[order[place]] = place;
        }

        return [.. order.Select(at => code[at].Renamed(places))
            .Select(step => step.Operation == Operation.Next ? step with { Back = places[step.Back] } : step)];
    }

    /// <summary>Where each value is needed for the last time. A value from before a loop is needed until after it.</summary>
    public static int[] LastUses(this Instruction[] code)
    {
        int[] lastUses = new int[code.Length];
        Array.Fill(lastUses, Never);
        var loopEnds = new List<int>();
        for (int at = code.Length - 1; at >= 0; at--)
        {
            if (code[at].Operation == Operation.Next)
            {
                loopEnds.Add(at);
            }
            else if (code[at].Operation.StartsLoop())
            {
                loopEnds.RemoveAt(loopEnds.Count - 1);
            }
            else if (code[at].Operation == Operation.Carry)
            {
                Use(code[at].Target, at);
            }

            for (int k = 0; k < code[at].Arity; k++)
            {
                Use(code[at][k], at);
            }
        }

        return lastUses;

        void Use(int value, int at)
        {
            if (value >= 0)
            {
                int outermost = loopEnds.FindIndex(end => code[end].Back > value);
                at = outermost < 0 ? at : loopEnds[outermost] + 1;
                lastUses[value] = lastUses[value] == Never ? at : Math.Max(lastUses[value], at);
            }
        }
    }
}
