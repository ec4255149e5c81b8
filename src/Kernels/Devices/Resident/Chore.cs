namespace CurveSwarm.Kernels;

/// <summary>A candidate in the arena's numbers: its population, and its index or where that is.</summary>
internal struct DeviceRow
{
    public long Start, IndexAt;
    public int Stride, Index;

    public readonly long Place(int column, int index) => Start + (long)column * Stride + index;
}

/// <summary>The phases of <see cref="Chore"/>s are in <see cref="RankingKernels{T}"/> and <see cref="RowKernels{T}"/>.</summary>
internal enum ChoreKind
{
    FindBest,
    FindWorst,
    CountRank,
    SelectRank,
    MergeBests,
    ReplaceBests,
    CopyRow,
    SwapRows,
    MeasureParts,
    JoinExtents,
    NumberFlags,
}

/// <summary>
/// Some phases of the bookkeeping between steps, such as a ranking. The threads of a phase need nothing from each other, so a
/// phase can be a launch of its own, or wait for the one before it at a barrier. Places are in the arena's numbers.
/// </summary>
internal struct Chore
{
    /// <summary>Each thread of a level of a reduction takes this many results of the level below.</summary>
    public const int FanIn = 16, FanInBits = 4;

    /// <summary>What it reads, and what it writes.</summary>
    public DeviceRow From, To;

    /// <summary>Where a further limit on the count is, or −1.</summary>
    public long LimitAt;

    /// <summary>Where it notes anything else: a batch in the journal, partial extents, or a total.</summary>
    public long Notes;

    public ChoreKind Kind;

    /// <summary>The next phase, and one past the last.</summary>
    public int Phase, End;

    /// <summary>The first individual, and how many there are.</summary>
    public int First, Count;

    public int Columns;

    /// <summary>The rank to find, or the last of those from 0.</summary>
    public int Rank;

    /// <summary>The threads among which the individuals are dealt, where it is not a reduction's to say.</summary>
    public int Parts;

    /// <summary>The levels of a reduction of so many values to one.</summary>
    public static int Levels(int count) => int.Log2(Math.Max(1, count - 1)) / FanInBits + 1;

    /// <summary>The threads of one level of the reduction of its individuals.</summary>
    public readonly int ThreadsAt(int level) => ((Count - 1) >> (FanInBits * level) >> FanInBits) + 1;
}

/// <summary>The chores of one launch, which are its arguments and so need no copy to the device.</summary>
internal struct ChoreList
{
    public const int Length = 8;

    public Chore First, Second, Third, Fourth, Fifth, Sixth, Seventh, Eighth;

    /// <summary>Past the last, a chore with no phases. ILGPU cannot index its arguments.</summary>
    public readonly Chore At(int index) => index switch
    {
        0 => First,
        1 => Second,
        2 => Third,
        3 => Fourth,
        4 => Fifth,
        5 => Sixth,
        6 => Seventh,
        7 => Eighth,
        _ => default,
    };
}
