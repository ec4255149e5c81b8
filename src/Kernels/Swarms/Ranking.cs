using System.Numerics;

namespace CurveSwarm.Kernels;

/// <summary>Finds the best and worst of some fitness values, none of them NaN. Ties always go to the lowest index.</summary>
internal static class Ranking
{
    public static int Best(ReadOnlySpan<double> values) => values.IndexOf(Least(values, sign: 1));

    /// <summary>Fills a short list with the indices of the best values, from the best down.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Best(ReadOnlySpan<double> values, Span<int> best)
    {
        if (best.Length == 1)
        {
            best[0] = Best(values);
            return;
        }

        double toBeat = double.NaN;
        for (int i = 0; i < values.Length; i++)
        {
            if (i < best.Length || values[i] < toBeat)
            {
                int rank = Math.Min(i, best.Length - 1);
                for (; rank > 0 && values[i] < values[best[rank - 1]]; rank--)
                {
                    best[rank] = best[rank - 1];
                }

                best[rank] = i;
                toBeat = values[best[Math.Min(i, best.Length - 1)]];
            }
        }
    }

    /// <summary>The index of the value that has a rank, from 0. <paramref name="scratch"/> is as long as the values.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static int At(ReadOnlySpan<double> values, int rank, Span<double> scratch)
    {
        values.CopyTo(scratch);
        (double threshold, int below) = Select(scratch[..values.Length], rank);
        int index = -1;
        for (int ties = rank - below; ties >= 0; ties -= values[index] == threshold ? 1 : 0)
        {
            index++;
        }

        return index;
    }

    public static int Worst(ReadOnlySpan<double> values) => values.IndexOf(-Least(values, sign: -1));

    /// <summary>Gives each of a few values its rank, by counting. Both lists are padded to whole packs.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static unsafe void Count(double* values, int length, double* ranks)
    {
        for (int first = 0; first < length; first += Pack.Count)
        {
            Pack own = *(Pack*)(values + first), indices = Pack.Indices + first, before = default, one = 1;
            int other = 0;
            for (; other < first; other++)
            {
                before += (values[other] <= own) & one;
            }

            for (Pack index = first; other < Math.Min(length, first + Pack.Count); other++, index += one)
            {
                before += Pack.Select(index < indices, values[other] <= own, values[other] < own) & one;
            }

            for (; other < length; other++)
            {
                before += (values[other] < own) & one;
            }

            *(Pack*)(ranks + first) = before;
        }
    }

    /// <summary>Stores +∞ for each fitness that is not finite and for the last pack's padding, and returns the least.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double CleanFitness(Population batch)
    {
        Span<double> fitness = Column.FitnessOf(batch).Span;
        Pack least = double.PositiveInfinity, remaining = batch.Count - Pack.Indices;
        for (int i = 0; i < batch.Count; i += Pack.Count, remaining -= Pack.Count)
        {
            Pack values = Pack.Load(fitness[i..]);
            values = Pack.Select(Pack.IsFinite(values) & (remaining > 0), values, double.PositiveInfinity);
            values.Store(fitness[i..]);
            least = Pack.Min(least, values);
        }

        double result = least[0];
        for (int lane = 1; lane < Pack.Count; lane++)
        {
            result = Math.Min(result, least[lane]);
        }

        return result;
    }

    /// <summary>The least of the values, each times a sign.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Least(ReadOnlySpan<double> values, double sign)
    {
        Vector<double> lanes = Vector.Create(double.PositiveInfinity);
        for (; values.Length >= Vector<double>.Count; values = values[Vector<double>.Count..])
        {
            lanes = Vector.Min(lanes, sign * Vector.Create(values));
        }

        double least = double.PositiveInfinity;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            least = Math.Min(least, lanes[lane]);
        }

        foreach (double value in values)
        {
            least = Math.Min(least, sign * value);
        }

        return least;
    }

    /// <summary>The value of a given rank, and how many values are below it.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static (double Value, int Below) Select(Span<double> values, int rank)
    {
        int below = 0;
        for (int round = 0; ; round++)
        {
            // A run of bad pivots would make this quadratic, and sorting ends it.
            const int PatientRounds = 64;
            if (round == PatientRounds)
            {
                values.Sort();
            }

            double a = values[0], b = values[values.Length / 2], c = values[^1];
            double pivot = round == PatientRounds ? values[rank - below] : Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
            int less = Partition(values, pivot, orEqual: false);
            if (rank < below + less)
            {
                values = values[..less];
                continue;
            }

            int upToEqual = less + Partition(values[less..], pivot, orEqual: true);
            if (rank < below + upToEqual)
            {
                return (pivot, below + less);
            }

            below += upToEqual;
            values = values[upToEqual..];
        }
    }

    // Swaps every element and advances by a flag, because a branch on fitness is mispredicted half the time.
    [MethodImpl(AggressiveInlining)]
    private static int Partition(Span<double> values, double pivot, bool orEqual)
    {
        int front = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            values[i] = values[front];
            values[front] = value;
            front += (orEqual ? value <= pivot : value < pivot) ? 1 : 0;
        }

        return front;
    }
}
