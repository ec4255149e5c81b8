using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>One pass of a merge sort of each segment. Places are in the arena's numbers.</summary>
internal struct SortPass
{
    /// <summary>The values, the indices in their order so far, and where the pass writes.</summary>
    public long Values, From, To;

    public int Length, Pitch;

    /// <summary>The length of the stretches that are in order after the first pass, or before a later one.</summary>
    public int Width;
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
    /// <summary>Sorts short stretches by counting. The segments run along y.</summary>
    public static void Count(ArrayView<T> numbers, ArrayView<int> integers, SortPass pass)
    {
        int at = Grid.GlobalIndex.X, first = Grid.IdxY * pass.Pitch;
        if (at >= pass.Length)
        {
            return;
        }

        int start = first + at / pass.Width * pass.Width, end = IntrinsicMath.Min(start + pass.Width, first + pass.Length);
        int place = start;
        T value = numbers[pass.Values + first + at];
        for (int other = start; other < end; other++)
        {
            place += RankingKernels<T>.Precedes(numbers[pass.Values + other], other, value, first + at) ? 1 : 0;
        }

        numbers[pass.To + place] = Scalar.FromInteger<T>(first + at);
    }

    /// <summary>Merges pairs of stretches. An entry moves up by the number in the other stretch that precede it.</summary>
    public static void Merge(ArrayView<T> numbers, ArrayView<int> integers, SortPass pass)
    {
        int at = Grid.GlobalIndex.X, first = Grid.IdxY * pass.Pitch;
        if (at >= pass.Length)
        {
            return;
        }

        int stretch = at / pass.Width, i = Scalar.ToInteger(numbers[pass.From + first + at]);
        int start = IntrinsicMath.Min((stretch ^ 1) * pass.Width, pass.Length);
        int low = 0, high = IntrinsicMath.Min(pass.Width, pass.Length - start);
        T value = numbers[pass.Values + i];
        while (low < high)
        {
            int middle = (low + high) >> 1, other = Scalar.ToInteger(numbers[pass.From + first + start + middle]);
            bool precedes = RankingKernels<T>.Precedes(numbers[pass.Values + other], other, value, i);
            low = precedes ? middle + 1 : low;
            high = precedes ? high : middle;
        }

        numbers[pass.To + first + at - (stretch & 1) * pass.Width + low] = Scalar.FromInteger<T>(i);
    }

    /// <summary>Gives each individual its place in the order.</summary>
    public static void Invert(ArrayView<T> numbers, ArrayView<int> integers, SortPass pass)
    {
        int at = Grid.GlobalIndex.X;
        if (at < pass.Length)
        {
            numbers[pass.To + Scalar.ToInteger(numbers[pass.From + Grid.IdxY * pass.Pitch + at])] = Scalar.FromInteger<T>(at);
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
}
