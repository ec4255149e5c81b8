namespace CurveSwarm.Kernels;

/// <summary>Gives each value a slot, and uses a slot again once its value has been read for the last time.</summary>
internal static class SlotAllocator
{
    /// <summary>The code with each value named by its slot, and how many slots there are.</summary>
    public static (Instruction[] Code, int Slots) Assign(Instruction[] code)
    {
        int[] lastUses = code.LastUses();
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
                slots[at] = free.Count > 0 ? free.Pop() : count++;
            }
        }

        return (Array.ConvertAll(code, step => step.Renamed(slots)), Math.Max(count, 1));
    }
}
