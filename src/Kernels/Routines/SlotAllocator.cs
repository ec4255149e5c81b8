namespace CurveSwarm.Kernels;

/// <summary>Gives each value a slot, and uses a slot again once its value has been read for the last time.</summary>
internal static class SlotAllocator
{
    /// <summary>The code with each value named by its slot, and how many slots there are.</summary>
    public static (Instruction[] Code, int Slots) Assign(Instruction[] code)
    {
        int[] lastUses = code.LastUses();
        int[] sharedWith = Coalesce(code, lastUses);
        int[] slots = new int[code.Length];
        int[] byLastUse = [.. Enumerable.Range(0, code.Length)];
        Array.Sort([.. lastUses], byLastUse);
        var free = new Stack<int>();
        int count = 0, released = 0;
        for (int at = 0; at < code.Length; at++)
        {
            for (; released < code.Length && lastUses[byLastUse[released]] <= at; released++)
            {
                free.Push(slots[byLastUse[released]]);
            }

            if (code[at].Operation.HasTarget() && code[at].Target == at)
            {
                slots[at] = sharedWith[at] >= 0 ? slots[sharedWith[at]] : free.Count > 0 ? free.Pop() : count++;
            }
        }

        return (Array.ConvertAll(code, step => step.Renamed(slots)), Math.Max(count, 1));
    }

    /// <summary>
    /// A loop's next value goes straight into the slot of the one that it replaces, if nothing reads the old one after it. Its
    /// Carry then moves nothing. For each value, this gives that other, or −1.
    /// </summary>
    private static int[] Coalesce(Instruction[] code, int[] lastUses)
    {
        int[] sharedWith = new int[code.Length], lastReads = new int[code.Length];
        bool[] isUniform = code.Uniformity();
        Array.Fill(sharedWith, -1);
        for (int at = 0, lastEdge = 0; at < code.Length; at++)
        {
            Instruction step = code[at];
            for (int k = 0; k < step.Arity; k++)
            {
                if (step[k] >= 0)
                {
                    lastReads[step[k]] = at;
                }
            }

            lastEdge = step.Operation.IsControl() ? at : lastEdge;
            if (step is { Operation: Operation.Carry, A: int next } && next > lastEdge && !isUniform[next]
                && lastReads[step.Target] <= next && lastUses[next] == at)
            {
                sharedWith[next] = step.Target;
                lastUses[next] = DataFlow.Never;
            }
        }

        return sharedWith;
    }
}
