namespace CurveSwarm.Search;

// What checkpoints hold of the strategy besides its populations, and how it takes over a run from layout 1.
internal sealed partial class ShadeStrategy
{
    public void Save(BinaryWriter writer)
    {
        writer.Write(_first);
        writer.Write(_count);
    }

    public void Load(BinaryReader reader) => Restore(reader.ReadInt32(), reader.ReadInt32());

    /// <summary>Goes on with a run that layout 1 stored. Individuals fill the room that its archive had left.</summary>
    public void Adopt(StoredRun run)
    {
        Restore(run.First, run.Individuals.Count);
        for (int i = 0; i < _count; i++)
        {
            Rows.Copy(run.Individuals, i, _pool, i);
        }

        for (int i = 0; i < ArchiveCount; i++)
        {
            bool isStored = i < run.Archive.Count;
            Rows.Copy(isStored ? run.Archive : run.Individuals, isStored ? i : i % _count, _pool, ArchiveStart + i);
        }

        for (int slot = 0; slot < _rules.Slots; slot++)
        {
            _memory.Numbers.SetCandidate(slot, [run.Memory[slot, 0], run.Memory[slot, 1], run.NextSlot]);
        }
    }

    /// <summary>Steps read memory by these sizes, so they are checked. Both are 0 before the first run.</summary>
    private void Restore(int first, int count)
    {
        if (first > Trials.Capacity || count > first || count < (first == 0 ? 0 : LeastPopulation))
        {
            throw new InvalidDataException("The population does not fit.");
        }

        Resize(first, count);
    }

    /// <summary>A run in the terms of ShadeStrategy.cs. It began with <c>First</c>, and a slot is M_F and then M_CR.</summary>
    public sealed record StoredRun(int First, Population Individuals, Population Archive, Population Memory, int NextSlot);
}
