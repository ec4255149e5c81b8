namespace CurveSwarm.Kernels;

/// <summary>
/// Stretches of a population that are ranked or summed apart, such as the samples of runs that go side by side.
/// </summary>
/// <param name="Count">How many there are.</param>
/// <param name="Length">The individuals in each.</param>
/// <param name="Pitch">From the start of one to the start of the next. If there are several, it is whole packs.</param>
internal readonly record struct Segments(int Count, int Length, int Pitch)
{
    /// <summary>One past the last individual.</summary>
    public int End => (Count - 1) * Pitch + Length;

    /// <summary>One segment, of the first individuals.</summary>
    public static Segments Whole(int length) => new(1, length, length);

    /// <summary>The pitch of vectors of some size that lie end to end down a column, one for each segment.</summary>
    public static int PitchOf(int size) => (size + Pack.Count - 1) / Pack.Count * Pack.Count;
}

/// <summary>The result of <see cref="Workspace.Rank"/>.</summary>
/// <param name="Order">In each segment, the indices of its individuals from the best down.</param>
/// <param name="Places">The rank of each individual in its segment, from 0.</param>
/// <param name="Scratch">Room for <see cref="ScratchEach"/> numbers an individual.</param>
internal readonly record struct Ranks(Column Order, Column Places, Column Scratch)
{
    public const int ScratchEach = 2;
}
