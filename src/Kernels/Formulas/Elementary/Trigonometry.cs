using static CurveSwarm.Kernels.FloatFormat;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>sin, cos and atan2 in one precision.</summary>
internal sealed class Trigonometry(FloatFormat format)
{
    /// <summary>sin x = (−1)ᵏ sin(x − kπ).</summary>
    public Term Sin(Term x)
    {
        Term rounded = MulAdd(x, 1 / Math.PI, format.Rounder);
        return SineOfRemainder(x, rounded - format.Rounder, rounded);
    }

    /// <summary>cos x = (−1)ᵏ sin(x − (k − ½)π).</summary>
    public Term Cos(Term x)
    {
        Term rounded = MulAdd(x, 1 / Math.PI, 0.5) + format.Rounder;
        return SineOfRemainder(x, rounded - format.Rounder - 0.5, rounded);
    }

    /// <summary>The angle is nπ/4 + atan t, for a whole n and |t| ≤ 0.6.</summary>
    public Term Atan2(Term y, Term x)
    {
        const double SeriesLimit = 0.6;

        // (atan t − t) / t³, in t²
        double[] series = format.Choose<double[]>(
            [
                -0.3333333333333323, 0.1999999999997366, -0.14285714283329948, 0.11111111001945122, -0.09090906121414907,
                0.07692255231011089, -0.06666031120891318, 0.05876889877599517, -0.052291371271939835, 0.046067154493502,
                -0.03827482911966016, 0.027199209507425475, -0.013979933945927973, 0.0037126618990702405,
            ],
            [-0.333332926, 0.199976891, -0.142417818, 0.107198015, -0.0725231022, 0.0297080074]);
        Condition isSteep = Abs(x) < Abs(y);
        Term small = Select(isSteep, Abs(x), Abs(y));
        Term large = Select(isSteep, Abs(y), Abs(x));

        // Near the diagonal, measure from it. The difference is exact there, and halving keeps the sum finite.
        Condition isDiagonal = SeriesLimit * large <= small & small > 0;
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

        Term square = t * t;
        Term rest = t + MulAdd(t * square, Polynomial(square, series), n * (format.Pi[1] / 4));
        return Apply(Operation.CopySign, MulAdd(n, format.Pi[0] / 4, rest), y);
    }

    /// <summary>The sine of x less some half turns, negated if the last bit of <paramref name="rounded"/> is set.</summary>
    private Term SineOfRemainder(Term x, Term halfTurns, Term rounded)
    {
        // (sin r − r) / r³, in r², for |r| ≤ π/2
        double[] series = format.Choose<double[]>(
            [
                -0.16666666666666666, 0.008333333333333207, -0.0001984126984121252, 2.755731921158428e-06,
                -2.5052106906448284e-08, 1.6058941134154976e-10, -7.643023489567585e-13, 2.721469241145819e-15,
            ],
            [-0.166666672, 0.00833335053, -0.000198431109, 2.76290257e-06, -2.55561634e-08]);

        // Cody and Waite's reduction: the parts of π come off in turn, so r keeps its digits next to a zero.
        Term r = format.Pi.Aggregate(x, (rest, part) => MulAdd(halfTurns, -part, rest));
        Term square = r * r;
        Term sine = MulAdd(r, square * Polynomial(square, series), r);
        return Apply(Operation.FlipSign, Lesser(1, Greater(-1, sine)), rounded);
    }
}
