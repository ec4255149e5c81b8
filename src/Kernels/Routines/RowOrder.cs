using System.Numerics;

namespace CurveSwarm.Kernels;

/// <summary>
/// The one order in which the rows of a table are summed, or their maximum taken: a tree. Each block of 32 rows is folded in
/// order, then each 32 of those results, and each 32 of those, and then what is left.
/// </summary>
/// <remarks>
/// Blocks do not depend on each other, so they can be the lanes of a vector or the threads of a device, with the same bits as
/// one lane that takes them in turn. And rounding grows with the depth of the tree: a million rows meet 127 additions each.
/// </remarks>
internal static class RowOrder
{
    /// <summary>The rows in a block, and the blocks in one of the next level.</summary>
    public const int Branches = 32;

    /// <summary>The sizes of block.</summary>
    public const int Levels = 3;

    /// <summary>The rows in a block of some level, where those of level 0 are single rows.</summary>
    public static int RowsAt(int level) => 1 << (int.Log2(Branches) * level);

    /// <summary>How many blocks of some level so many rows make. The last may be short.</summary>
    public static int BlocksIn(int rows, int level = 1) => (rows - 1) / RowsAt(level) + 1;

    /// <summary>Whether a term is a fold that may have more than one block.</summary>
    public static bool IsCut(Term term) =>
        term.Operation is Operation.SumRows or Operation.MaxRows && term.Loop!.Count is not <= Branches;

    /// <summary>What each block starts from.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Identity<T>(Operation fold)
        where T : unmanaged, IFloatingPointIeee754<T> => fold == Operation.SumRows ? T.Zero : T.NegativeInfinity;

    /// <summary>Joins the results of some blocks into those of the next level, and returns how many there are.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static int JoinRuns<T>(Operation fold, ReadOnlySpan<T> blocks, Span<T> joined)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = 0;
        for (int first = 0; first < blocks.Length; first += Branches)
        {
            joined[count++] = Join(fold, blocks.Slice(first, Math.Min(Branches, blocks.Length - first)));
        }

        return count;
    }

    /// <summary>The fold's result from those of all the blocks of some level, which it overwrites.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static T Finish<T>(Operation fold, Span<T> blocks, int level)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (; level < Levels; level++)
        {
            blocks = blocks[..JoinRuns(fold, blocks, blocks)];
        }

        return Join<T>(fold, blocks);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Join<T>(Operation fold, ReadOnlySpan<T> blocks)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T total = Identity<T>(fold);
        foreach (T block in blocks)
        {
            total = fold == Operation.SumRows ? total + block : total > block || T.IsNaN(total) ? total : block;
        }

        return total;
    }
}
