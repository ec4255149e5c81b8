using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>
/// Some phases of the sort of each segment: short stretches by counting, then their merges, and last each individual's place.
/// Places are in the arena's numbers.
/// </summary>
internal struct MergeSort
{
    /// <summary>Up to this many values, counting is quicker than merging.</summary>
    public const int Counted = 16;

    /// <summary>Each block has the stretch that its first phases sort, in which it needs no other block.</summary>
    public const int PhasesOfABlock = 6, Stretch = Counted << (PhasesOfABlock - 1);

    public long Values, Order, Scratch, Places;
    public int Length, Pitch;

    /// <summary>The first phase to do, one past the last, and how many there are in all.</summary>
    public int Phase, End, Phases;

    public static int PhasesFor(int length) => length <= Counted ? 2 : int.Log2((length - 1) / Counted) + 3;

    /// <summary>Where a phase writes. The two lists take turns, so that the last merge writes the order.</summary>
    public readonly long ListOf(int phase) => ((Phases - phase) & 1) == 0 ? Order : Scratch;
}

internal struct Scattering
{
    public long Population, Targets, Order;
    public int Stride, Variables, First, End;
}

/// <summary>
/// Full rankings on a device, and the moves that they decide. A thread along x has one individual, and finds its place
/// without regard to the other threads.
/// </summary>
internal static class SortKernels<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A block for each stretch, with the segments along y.</summary>
    public static void Sort(ArrayView<T> numbers, ArrayView<int> integers, MergeSort sort)
    {
        int first = Grid.IdxY * sort.Pitch, start = Grid.IdxX * MergeSort.Stretch;
        for (int end = IntrinsicMath.Min(sort.Length, start + MergeSort.Stretch); sort.Phase < sort.End; sort.Phase++)
        {
            for (int at = start + Group.IdxX; at < end; at += Group.DimX)
            {
                if (sort.Phase == 0)
                {
                    Count(numbers, sort, first, at);
                }
                else if (sort.Phase < sort.Phases - 1)
                {
                    Merge(numbers, sort, first, at);
                }
                else
                {
                    numbers[sort.Places + Scalar.ToInteger(numbers[sort.Order + first + at])] = Scalar.FromInteger<T>(at);
                }
            }

            Group.Barrier();
        }
    }

    /// <summary>For <see cref="Workspace.DropWorst"/>: replaces each rank past the kept individuals by a target.</summary>
    public static void FindHoles(ArrayView<T> numbers, ArrayView<int> integers, Scattering moves)
    {
        int i = moves.First + Grid.GlobalIndex.X;
        if (i >= moves.End)
        {
            return;
        }

        int rank = Scalar.ToInteger(numbers[moves.Targets + i]), hole = rank < moves.First ? i : -1;
        while (hole >= moves.First)
        {
            hole = Scalar.ToInteger(numbers[moves.Order + hole]);
        }

        numbers[moves.Targets + i] = Scalar.FromInteger<T>(hole);
        if (hole >= 0)
        {
            numbers[moves.Order + rank] = Scalar.FromInteger<T>(hole);
        }
    }

    /// <summary>The variables run along y, and the threads of the first take the fitness too.</summary>
    public static void Scatter(ArrayView<T> numbers, ArrayView<int> integers, Scattering moves)
    {
        int i = moves.First + Grid.GlobalIndex.X, target = i < moves.End ? Scalar.ToInteger(numbers[moves.Targets + i]) : -1;
        for (int variable = Grid.IdxY; target >= 0 && variable <= moves.Variables; variable += moves.Variables)
        {
            long column = moves.Population + (long)variable * moves.Stride;
            numbers[column + target] = numbers[column + i];
        }
    }

    private static void Count(ArrayView<T> numbers, MergeSort sort, int first, int at)
    {
        int start = first + (at & -MergeSort.Counted), end = IntrinsicMath.Min(start + MergeSort.Counted, first + sort.Length);
        int place = start;
        T value = numbers[sort.Values + first + at];
        for (int other = start; other < end; other++)
        {
            place += RankingKernels<T>.Precedes(numbers[sort.Values + other], other, value, first + at) ? 1 : 0;
        }

        numbers[sort.ListOf(0) + place] = Scalar.FromInteger<T>(first + at);
    }

    /// <summary>Merges pairs of stretches. An entry moves up by the number in the other stretch that precede it.</summary>
    private static void Merge(ArrayView<T> numbers, MergeSort sort, int first, int at)
    {
        long from = sort.ListOf(sort.Phase - 1) + first, to = sort.ListOf(sort.Phase) + first;
        int width = MergeSort.Counted << (sort.Phase - 1), stretch = at / width, i = Scalar.ToInteger(numbers[from + at]);
        int start = IntrinsicMath.Min((stretch ^ 1) * width, sort.Length);
        int low = 0, high = IntrinsicMath.Min(width, sort.Length - start);
        T value = numbers[sort.Values + i];
        while (low < high)
        {
            int middle = (low + high) >> 1, other = Scalar.ToInteger(numbers[from + start + middle]);
            bool precedes = RankingKernels<T>.Precedes(numbers[sort.Values + other], other, value, i);
            low = precedes ? middle + 1 : low;
            high = precedes ? high : middle;
        }

        numbers[to + at - (stretch & 1) * width + low] = Scalar.FromInteger<T>(i);
    }
}
