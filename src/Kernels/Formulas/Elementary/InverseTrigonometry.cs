using static CurveSwarm.Kernels.FloatFormat;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>asin, acos, atan and atan2 in one precision.</summary>
internal sealed class InverseTrigonometry(FloatFormat format)
{
    private const double AtanSeriesLimit = 0.6, AsinSeriesLimit = 0.5;

    /// <summary>Beyond the series, asin x = π/2 − 2 asin s, where s = √((1 − x) / 2).</summary>
    public Term Asin(Term x)
    {
        Condition isNear = Abs(x) < AsinSeriesLimit;
        Term square = SquareOfReducedSine(x);
        Term n = Select(isNear, 0, 1);
        Term leading = Select(isNear, Abs(x), -2 * Sqrt(square));
        return Apply(Operation.CopySign, QuarterTurnsPlusAsin(n, leading, square), x);
    }

    /// <summary>acos x = π/2 − asin x. Beyond the series that is 2 asin s, or π − 2 asin s if x is negative.</summary>
    public Term Acos(Term x)
    {
        Condition isNear = Abs(x) < AsinSeriesLimit;
        Term square = SquareOfReducedSine(x);
        Term n = Select(isNear, 1, Select(x < 0, 2, 0));
        Term leading = Select(isNear, -x, Apply(Operation.CopySign, 2 * Sqrt(square), x));
        return QuarterTurnsPlusAsin(n, leading, square);
    }

    /// <summary>atan x = π/4 + atan((x − 1) / (x + 1)) = π/2 + atan(−1 / x), for a positive x.</summary>
    public Term Atan(Term x)
    {
        Term size = Abs(x);
        Term BySize(Term flat, Term diagonal, Term steep) =>
            Select(size < AtanSeriesLimit, flat, Select(size < 1 / AtanSeriesLimit, diagonal, steep));
        Term t = BySize(size, size - 1, -1) / BySize(1, size + 1, size);
        return Apply(Operation.CopySign, EighthTurnsPlusAtan(BySize(0, 1, 2), t), x);
    }

    /// <summary>The angle is nπ/4 + atan t, for a whole n and |t| ≤ 0.6.</summary>
    public Term Atan2(Term y, Term x)
    {
        Condition isSteep = Abs(x) < Abs(y);
        Term small = Select(isSteep, Abs(x), Abs(y));
        Term large = Select(isSteep, Abs(y), Abs(x));

        // Near the diagonal, measure from it. The difference is exact there, and halving keeps the sum finite.
        Condition isDiagonal = AtanSeriesLimit * large <= small & small > 0;
        Term scale = Select(large > 1, 0.5, 1);
        Term rise = Select(isDiagonal, (small - large) * scale, small);
        Term run = Select(isDiagonal, MulAdd(small, scale, large * scale), large);
        Term t = Select(small == large, 0, rise / run);
        Term n = Select(isDiagonal, 1, 0);

        // Mirror in the diagonal, and then in the y axis.
        n = Select(isSteep, 2 - n, n);
        t = Select(isSteep, -t, t);
        Condition isLeft = Apply(Operation.CopySign, 1, x) < 0;
        n = Select(isLeft, 4 - n, n);
        t = Select(isLeft, -t, t);
        return Apply(Operation.CopySign, EighthTurnsPlusAtan(n, t), y);
    }

    /// <summary>x² within the series, and s² beyond it. They cross at its limit.</summary>
    private static Term SquareOfReducedSine(Term x) => Lesser(x * x, MulAdd(Abs(x), -0.5, 0.5));

    /// <summary>nπ/2 + m asin t, from its leading term mt and from t².</summary>
    private Term QuarterTurnsPlusAsin(Term n, Term leading, Term square)
    {
        // (asin t − t) / t³, in t²
        double[] series = format.Choose<double[]>(
            [
                0.16666666666665383, 0.07500000000342925, 0.0446428568235687, 0.030381959327998382, 0.022371753596478947,
                0.017359770059119903, 0.01388460835269703, 0.012173217208827964, 0.006511110929192864, 0.019573228511740655,
                -0.016293048976391947, 0.031958287385404724,
            ],
            [0.16666754, 0.07495253, 0.04547591, 0.024152815, 0.042210512]);
        Term rest = MulAdd(leading * square, Polynomial(square, series), n * (format.Pi[1] / 2));
        return MulAdd(n, format.Pi[0] / 2, leading + rest);
    }

    /// <summary>nπ/4 + atan t.</summary>
    private Term EighthTurnsPlusAtan(Term n, Term t)
    {
        // (atan t − t) / t³, in t²
        double[] series = format.Choose<double[]>(
            [
                -0.3333333333333323, 0.1999999999997366, -0.14285714283329948, 0.11111111001945122, -0.09090906121414907,
                0.07692255231011089, -0.06666031120891318, 0.05876889877599517, -0.052291371271939835, 0.046067154493502,
                -0.03827482911966016, 0.027199209507425475, -0.013979933945927973, 0.0037126618990702405,
            ],
            [-0.333332926, 0.199976891, -0.142417818, 0.107198015, -0.0725231022, 0.0297080074]);
        Term square = t * t;
        Term rest = t + MulAdd(t * square, Polynomial(square, series), n * (format.Pi[1] / 4));
        return MulAdd(n, format.Pi[0] / 4, rest);
    }
}
