using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>The chores that move candidates, measure extents and number flags.</summary>
internal static class RowKernels<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Among the integers, where each new best comes from: an index in the batch, or the complement of an old rank.
    private const int Sources = RankingKernels<T>.Levels;

    public static void Move(ArrayView<T> numbers, Chore chore, int column)
    {
        int source = DeviceThread.Limited(chore.From.Index, numbers, chore.From.IndexAt);
        int target = DeviceThread.Limited(chore.To.Index, numbers, chore.To.IndexAt);
        if (source >= 0 & target >= 0)
        {
            long from = chore.From.Place(column, source), to = chore.To.Place(column, target);
            T moved = numbers[from];
            if (chore.Kind == ChoreKind.SwapRows)
            {
                numbers[from] = numbers[to];
            }

            numbers[to] = moved;
        }
    }

    /// <summary>One thread merges the winners of the batch's tournament with the old bests, both of which are in order.</summary>
    public static void ChooseBests(ArrayView<T> numbers, ArrayView<int> integers, Chore chore)
    {
        for (int rank = 0, taken = 0; rank <= chore.Rank; rank++)
        {
            int challenger = integers[RankingKernels<T>.Winners + taken], old = rank - taken;
            T offered = numbers[chore.From.Place(chore.Columns - 1, IntrinsicMath.Max(challenger, 0))];
            T held = numbers[chore.To.Place(chore.Columns - 1, old)];
            bool wins = challenger >= 0 & (chore.Kind == ChoreKind.ReplaceBests | offered < held);
            integers[Sources + rank] = wins ? challenger : ~old;
            taken += wins ? 1 : 0;
            if (rank == 0 & chore.Notes >= 0)
            {
                numbers[chore.Notes] = wins ? offered : held;
                numbers[chore.Notes + 1] = Scalar.FromInteger<T>(DeviceThread.Limited(chore.Count, numbers, chore.LimitAt));
            }
        }
    }

    /// <summary>An old best only moves down, so going up from the last overwrites none too soon.</summary>
    public static void CopyBests(ArrayView<T> numbers, ArrayView<int> integers, Chore chore, int column)
    {
        for (int rank = chore.Rank; rank >= 0; rank--)
        {
            int source = integers[Sources + rank];
            long from = source < 0 ? chore.To.Place(column, ~source) : chore.From.Place(column, source);
            numbers[chore.To.Place(column, rank)] = numbers[from];
        }
    }

    /// <summary>A thread notes the extent of one variable in one part, up to the individual that the row names.</summary>
    public static void MeasureParts(ArrayView<T> numbers, Chore chore, int thread)
    {
        int part = thread % chore.Parts, variable = thread / chore.Parts, last = Scalar.ToInteger(numbers[chore.From.IndexAt]);
        T limit = numbers[chore.From.Place(chore.Columns, last)], least = T.PositiveInfinity, greatest = -least;
        for (int i = chore.First + part; i < chore.First + chore.Count; i += chore.Parts)
        {
            if (!RankingKernels<T>.Precedes(limit, last, numbers[chore.From.Place(chore.Columns, i)], i))
            {
                T value = numbers[chore.From.Place(variable, i)];
                least = value < least ? value : least;
                greatest = value > greatest ? value : greatest;
            }
        }

        long partial = chore.Notes + 2 * ((long)part * chore.Columns + variable);
        numbers[partial] = least;
        numbers[partial + 1] = greatest;
    }

    /// <summary>Writes both of the chore's rows: the least to the first, and the greatest to the second.</summary>
    public static void JoinExtents(ArrayView<T> numbers, Chore chore, int variable)
    {
        T least = T.PositiveInfinity, greatest = -least;
        for (int part = 0; part < chore.Parts; part++)
        {
            long partial = chore.Notes + 2 * ((long)part * chore.Columns + variable);
            least = numbers[partial] < least ? numbers[partial] : least;
            greatest = numbers[partial + 1] > greatest ? numbers[partial + 1] : greatest;
        }

        // Adding 0 turns −0 into 0, as on the host.
        numbers[chore.From.Place(variable, chore.From.Index)] = Scalar.Apply(Operation.Add, least, T.Zero, T.Zero, T.Zero);
        numbers[chore.To.Place(variable, chore.To.Index)] = Scalar.Apply(Operation.Add, greatest, T.Zero, T.Zero, T.Zero);
    }

    /// <summary>One level of a reduction, whose levels are all kept. Each thread adds up a run of the level below.</summary>
    public static void CountFlags(ArrayView<T> numbers, ArrayView<int> integers, Chore chore, int thread)
    {
        int below = 0, own = RankingKernels<T>.Levels, length = chore.Count, sum = 0;
        for (int level = 0; level < chore.Phase; level++)
        {
            length = chore.ThreadsAt(level);
            below = own;
            own += length;
        }

        for (int i = thread * Chore.FanIn; i < IntrinsicMath.Min(length, (thread + 1) * Chore.FanIn); i++)
        {
            sum += chore.Phase == 0 ? Scalar.ToInteger(numbers[chore.From.Start + i]) : integers[below + i];
        }

        integers[own + thread] = sum;
    }

    /// <summary>Each thread adds up what comes before its run at every level, and numbers its own flags from there.</summary>
    public static void NumberFlags(ArrayView<T> numbers, ArrayView<int> integers, Chore chore, int thread)
    {
        int sum = 0;
        for (int level = 0, sums = RankingKernels<T>.Levels; level < chore.Phase; sums += chore.ThreadsAt(level++))
        {
            int own = thread >> (Chore.FanInBits * level);
            for (int earlier = own & -Chore.FanIn; earlier < own; earlier++)
            {
                sum += integers[sums + earlier];
            }
        }

        for (int i = thread * Chore.FanIn; i < IntrinsicMath.Min(chore.Count, (thread + 1) * Chore.FanIn); i++)
        {
            numbers[chore.To.Start + i] = Scalar.FromInteger<T>(sum);
            sum += Scalar.ToInteger(numbers[chore.From.Start + i]);
        }

        if (thread == chore.ThreadsAt(0) - 1)
        {
            numbers[chore.Notes] = Scalar.FromInteger<T>(sum);
        }
    }
}
