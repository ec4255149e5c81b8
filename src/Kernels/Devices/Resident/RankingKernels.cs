using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>
/// The chores that rank a few of a column's values. They use no floating-point atomic, which some drivers lack, and their results
/// do not depend on the order in which threads run. Threads take their values in strides, so that a warp's loads coalesce.
/// </summary>
internal static class RankingKernels<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Among the integers: the winners of the last tournament, and then room for the levels of any reduction.</summary>
    public const int Winners = RadixSelect<T>.Integers, Levels = Winners + Workspace.MostRanked;

    /// <summary>All the integers that chores need, for up to so many individuals.</summary>
    public static int Integers(int individuals) => Levels + 2 * Workspace.MostRanked * (individuals / Chore.FanIn + 1);

    /// <summary>One level of a reduction. Each thread finds the least few of its own entrants, one after another.</summary>
    public static void Tournament(ArrayView<T> numbers, ArrayView<int> integers, Chore chore, int thread)
    {
        int level = chore.Phase, places = chore.Rank + 1, threads = chore.ThreadsAt(level), previous = -1;
        int count = level == 0 ? DeviceThread.Limited(chore.Count, numbers, chore.LimitAt) : places * chore.ThreadsAt(level - 1);

        // Two lists take turns.
        int length = places * chore.ThreadsAt(0), entrants = Levels + (~level & 1) * length;
        int winners = threads == 1 ? Winners : Levels + (level & 1) * length;
        T previousValue = T.Zero;
        for (int place = 0; place < places; place++)
        {
            int best = -1;
            T bestValue = T.Zero;
            for (int entrant = thread; entrant < count; entrant += threads)
            {
                int i = level == 0 ? chore.First + entrant : integers[entrants + entrant];
                T value = numbers[chore.From.Start + IntrinsicMath.Max(i, 0)];
                value = chore.Kind == ChoreKind.FindWorst ? -value : value;
                bool isLeft = i >= 0 & (previous < 0 | Precedes(previousValue, previous, value, i));
                if (isLeft & (best < 0 | Precedes(value, i, bestValue, best)))
                {
                    best = i;
                    bestValue = value;
                }
            }

            integers[winners + place * threads + thread] = best;
            if (threads == 1 & chore.To.Start >= 0)
            {
                numbers[chore.To.Start + place] = Scalar.FromInteger<T>(best);
            }

            previous = best < 0 ? previous : best;
            previousValue = best < 0 ? previousValue : bestValue;
        }
    }

    /// <summary>Among a few values, each thread counts those that precede its own.</summary>
    public static void CountRank(ArrayView<T> numbers, Chore chore, int thread)
    {
        int i = chore.First + thread, rank = 0;
        T value = numbers[chore.From.Start + i];
        for (int other = chore.First; other < chore.First + chore.Count; other++)
        {
            rank += Precedes(numbers[chore.From.Start + other], other, value, i) ? 1 : 0;
        }

        if (rank == chore.Rank)
        {
            numbers[chore.To.Start] = Scalar.FromInteger<T>(i);
        }
    }

    public static bool Precedes(T value, int index, T otherValue, int otherIndex) =>
        value < otherValue | (value == otherValue & index < otherIndex);
}
