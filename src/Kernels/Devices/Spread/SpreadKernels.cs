using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

internal struct CandidateCopy
{
    public DeviceColumn From;
    public int Count, Variables;
}

/// <summary>A fold's last levels. Each value of each candidate has a tree: its blocks' results, and then their joins.</summary>
internal struct BlockJoin
{
    /// <summary>Where the first tree is, where its result goes, and how far on that of the next value goes.</summary>
    public long Trees, Results, Stride;

    public int TreeLength, Blocks, IsSum;
}

/// <summary>What a <see cref="DeviceSpread{T}"/> needs beside the routines of its fitness.</summary>
internal static class SpreadKernels<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A thread for each number. The copy's columns lie end to end.</summary>
    public static void CopyCandidates(ArrayView<T> source, ArrayView<T> scratch, CandidateCopy copy)
    {
        int at = Grid.GlobalIndex.X;
        if (at < copy.Count * copy.Variables)
        {
            scratch[at] = source[copy.From.Start + at / copy.Count * copy.From.Stride + at % copy.Count];
        }
    }

    /// <summary>
    /// <see cref="RowOrder.Finish"/>, by a group of threads for each tree. The values run along x, and the candidates along y.
    /// </summary>
    public static void JoinBlocks(ArrayView<T> scratch, BlockJoin join)
    {
        long blocks = join.Trees + ((long)Grid.IdxY * Grid.DimX + Grid.IdxX) * join.TreeLength;
        for (int level = 1, count = join.Blocks; level <= RowOrder.Levels; level++)
        {
            int run = level < RowOrder.Levels ? RowOrder.Branches : count, runs = (count - 1) / run + 1;
            long joined = level < RowOrder.Levels ? blocks + count : join.Results + Grid.IdxX * join.Stride + Grid.IdxY;
            for (int k = Group.IdxX; k < runs; k += Group.DimX)
            {
                scratch[joined + k] = Join(scratch, blocks + k * run, IntrinsicMath.Min(run, count - k * run), join.IsSum == 1);
            }

            Group.Barrier();
            blocks = joined;
            count = runs;
        }
    }

    private static T Join(ArrayView<T> scratch, long first, int count, bool isSum)
    {
        T total = isSum ? T.Zero : T.NegativeInfinity;
        for (int k = 0; k < count; k++)
        {
            T block = scratch[first + k], greater = Scalar.Apply(Operation.Greater, total, block, block, block);
            total = isSum
                ? Scalar.Apply(Operation.Add, total, block, block, block)
                : Scalar.Apply(Operation.IfEqual, total, total, greater, total);
        }

        return total;
    }
}
