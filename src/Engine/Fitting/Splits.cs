using CurveSwarm.Fitting;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>The parameters of a merged segment at which one input segment ends and the next starts. Immutable.</summary>
/// <remarks>
/// The merged segment runs over [0, 1]. With one split at 0.3, the first input segment is compared with its part from 0 to 0.3,
/// and the second with the rest.
/// </remarks>
public sealed class Splits
{
    /// <summary>The narrowest piece: far above rounding, and far below anything that matters.</summary>
    internal const double LeastWidth = 1e-12;

    private readonly double[]? _values;

    private Splits(double[]? values) => _values = values;

    /// <summary>The solver chooses them.</summary>
    public static Splits Free { get; } = new(null);

    /// <summary>Each segment takes its share of the length of the centre curve.</summary>
    public static Splits ArcLength { get; } = new(null);

    /// <summary>Fixed values, one fewer than the segments.</summary>
    /// <exception cref="InputException">They do not rise strictly between 0 and 1.</exception>
    public static Splits At(params IEnumerable<double> values)
    {
        double[] copy = [.. values];
        for (int k = 0; k < copy.Length; k++)
        {
            if (!(copy[k] > (k == 0 ? 0 : copy[k - 1]) && copy[k] < 1))
            {
                throw new InputException(
                    $"split {k + 1} is {Words.Number(copy[k], 12)}; splits must rise strictly between 0 and 1.");
            }
        }

        return new(copy);
    }

    /// <summary>The splits that give each piece a share in proportion to its size. A piece of size 0 gets a sliver.</summary>
    internal static double[] FromSizes(ReadOnlySpan<double> sizes)
    {
        double total = 0, sum = 0;
        foreach (double size in sizes)
        {
            total += size;
        }

        double[] splits = new double[sizes.Length - 1];
        for (int k = 0; k < splits.Length; k++)
        {
            sum += sizes[k];
            splits[k] = total > 0 && double.IsFinite(total) ? sum / total : (k + 1.0) / sizes.Length;
        }

        return Separated(splits);
    }

    /// <summary>Moves sorted splits apart, in place, so that no piece is empty.</summary>
    internal static double[] Separated(double[] splits)
    {
        for (int k = 0; k < splits.Length; k++)
        {
            splits[k] = Math.Min(
                Math.Max(splits[k], (k == 0 ? 0 : splits[k - 1]) + LeastWidth), 1 - (splits.Length - k) * LeastWidth);
        }

        return splits;
    }

    /// <summary>Where a piece starts and ends.</summary>
    internal static (double From, double To) Piece(double[] splits, int piece) =>
        (piece == 0 ? 0 : splits[piece - 1], piece == splits.Length ? 1 : splits[piece]);

    /// <summary>The values for an input. Free splits start from those by arc length.</summary>
    internal double[] For(FitInput input) => _values is null ? input.ArcLengthSplits
        : _values.Length == input.Pieces.Length - 1 ? _values
        : throw new InputException(
            $"{Words.Count(input.Pieces.Length, "segment")} must have "
            + $"{Words.Count(input.Pieces.Length - 1, "split")}, not {_values.Length}.");
}
