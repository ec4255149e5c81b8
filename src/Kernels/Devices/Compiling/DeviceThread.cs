using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>The parts of a compiled kernel that are plainer in C# than in IL. ILGPU inlines them.</summary>
internal static class DeviceThread
{
    /// <summary>
    /// One Philox block has the numbers of four individuals this far apart, so a thread of a step takes all four. A warp then
    /// reads runs of eight neighbours, which is a whole number of 32-byte sectors.
    /// </summary>
    public const int Copies = Philox.Words, Spacing = Philox.Spacing;

    public static int Candidate() => Grid.GlobalIndex.X;

    /// <summary>
    /// A step's group is <see cref="Spacing"/> threads wide, and each of its rows takes one run of individuals.
    /// </summary>
    public static int FirstIndividual() => GroupRow() * (Copies * Spacing) + Group.IdxX;

    public static int Variable() => Grid.IdxY;

    public static long AlongY(long start, long pitch) => start + Grid.IdxY * pitch;

    /// <summary>Of all the rows of a table, how many are in this thread's block. The last may be short.</summary>
    public static int RowsOfBlock(int rows) => Math.Min(RowOrder.Branches, rows - Candidate() * RowOrder.Branches);

    /// <summary>A count or an index from the host, unless there is a place in memory to take it from.</summary>
    public static int Limited<T>(int count, ArrayView<T> memory, long limitAt)
        where T : unmanaged, IFloatingPointIeee754<T> => limitAt < 0 ? count : Scalar.ToInteger(memory[limitAt]);

    public static PhiloxBlock Draw(DrawAddress first, int draw, bool isPaired)
    {
        int counter = GroupRow() * Spacing + (isPaired ? Group.IdxX & ~1 : Group.IdxX);
        return Philox.Block(first.Seed, first.Generation, first.Draw + draw, first.Variable + Variable(), counter);
    }

    /// <summary>A word over 2³², with no more bits than the precision holds, so that it never rounds up to 1.</summary>
    public static T Fraction<T>(uint word, int droppedBits, T scale, T half)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Scalar.Apply(Operation.MulAdd, Scalar.FromInteger<T>((int)(word ^ 0x8000_0000) >> droppedBits), scale, half, half);

    private static int GroupRow() => Grid.IdxX * Group.DimY + Group.IdxY;
}
