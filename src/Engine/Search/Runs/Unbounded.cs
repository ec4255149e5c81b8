using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>
/// Tells whether the objective falls without limit at the best point. No step from there is lower, because it overflows or lands
/// on a pole, so the point passes for a minimum.
/// </summary>
internal static class Unbounded
{
    // The probes for a pole are at distances of ε^(k / 10) of each variable's size, for these k.
    private static readonly int[] Tenths = [8, 7, 6, 5, 4];

    // Towards a minimum the gain from each probe to the next shrinks, even at a cusp. Towards a pole it keeps this share.
    private const double LeastShareKept = 0.7;

    // A gain of less than this many roundings of the value says nothing.
    private const double LeastRoundings = 1e3;

    /// <summary>A warning, or null.</summary>
    /// <param name="result">What the search found.</param>
    /// <param name="box">Its box.</param>
    /// <param name="options">Its options.</param>
    /// <param name="formula">The objective, if it is to be probed.</param>
    public static string? Doubt(SearchResult result, Box box, SearchOptions options, BatchEvaluator? formula)
    {
        // The value of a power or an exponential overflows long before its variable.
        double far = result.BestValue < -Limits.Coordinate ? 100 : Limits.Coordinate;
        for (int j = 0; j < result.Best.Count; j++)
        {
            if (Math.Abs(result.Best[j]) > far && !box.IsBounded(j))
            {
                return $"variable {j} ran away to {Words.Number(result.Best[j], 3)}, so there may be no minimum. Give it bounds.";
            }
        }

        return result.IsUnbounded || (formula is not null && HasPole(formula, box, options, result.Best))
            ? "the objective seems to fall without limit towards the best point, so there may be no minimum. "
                + "Give it bounds that keep away from there."
            : null;
    }

    /// <summary>Scores points ever nearer to one, from both sides and in all variables at once.</summary>
    private static bool HasPole(BatchEvaluator formula, Box box, SearchOptions options, IReadOnlyList<double> point)
    {
        double epsilon = DescentShape.EpsilonOf(formula.Precision);
        double[] shares = [.. Tenths.Select(tenths => Portable.Pow(epsilon, tenths / 10.0))];
        var region = new Region(box, options);
        var probes = new Population(2 * shares.Length, box.Variables);
        for (int j = 0; j < box.Variables; j++)
        {
            // A variable that is on its bound has got there, so it has no pole.
            double x = point[j], low = box.Lower[j], high = box.Upper[j];
            double size = region.IsInteger(j) || x == low || x == high ? 0 : Math.Max(Math.Abs(x), Math.Min(region.Width[j], 1));
            double inwards = x - low < high - x ? size : -size;
            for (int k = 0; k < shares.Length; k++)
            {
                probes[k, j] = Math.Clamp(x + shares[k] * inwards, low, high);
                probes[shares.Length + k, j] = Math.Clamp(x - shares[k] * inwards, low, high);
            }
        }

        PrecisionCheck.ScoreInDouble(formula.Kernel, probes);
        return probes.Fitness.ToArray().Chunk(shares.Length).Any(KeepsFalling);
    }

    /// <param name="values">From the nearest probe outwards.</param>
    private static bool KeepsFalling(double[] values)
    {
        double[] gains = [.. values.Zip(values[1..], (nearer, further) => further - nearer)];
        double least = LeastRoundings * DescentShape.EpsilonOf(Precision.Double) * Math.Abs(values[^1]);
        return gains.All(gain => gain > least && double.IsFinite(gain))
            && gains.Zip(gains[1..]).All(pair => pair.First >= LeastShareKept * pair.Second);
    }
}
