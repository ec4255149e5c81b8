using static CurveSwarm.Kernels.FloatFormat;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>sin, cos and tan in one precision.</summary>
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

    /// <summary>
    /// With x = kπ/2 + r, tan x is r / c if k is even and −c / r if it is odd, where c = r cot r. That has a shorter series than
    /// tan r, whose pole is nearer.
    /// </summary>
    public Term Tan(Term x)
    {
        // (r cot r − 1) / r², in r², for |r| ≤ π/4
        double[] series = format.Choose<double[]>(
            [
                -0.33333333333333454, -0.022222222222146024, -0.002116402118068015, -0.00021164019376673437,
                -2.1377907607546033e-05, -2.164007606744032e-06, -2.201490254599859e-07, -2.10257363643089e-08,
                -3.103395102549904e-09,
            ],
            [-0.33333305, -0.022226512, -0.002096398, -0.00024805957]);
        Term rounded = MulAdd(x, 2 / Math.PI, format.Rounder);
        Twofold r = LessQuarterTurns(x, rounded - format.Rounder);
        Term square = r.High * r.High;
        var c = Twofold.MulAdd(square, Polynomial(square, series), 1);

        Term sign = Apply(Operation.FlipSign, 1, rounded);
        Twofold ratio = Twofold.Quotient(Twofold.Select(sign > 0, r, c), Twofold.Select(sign > 0, c, r));

        // Where k cannot be found, the series would overflow. x × 0 is finite there, and is also right at ±0 and ±∞.
        return Select(x != 0 & Abs(x) < format.Whole / 4, sign * (ratio.High + ratio.Low), x * 0);
    }

    /// <summary>x − kπ/2 in twice the precision, since the tangent magnifies its rounding more than the sine does.</summary>
    private Twofold LessQuarterTurns(Term x, Term k)
    {
        // The first step is exact, and leaves no digits below those of the second, so their sum is exact whichever is larger.
        Term rough = MulAdd(k, -format.Pi[0] / 2, x);
        Twofold r = Twofold.Exactly(rough) + Twofold.Exactly(k) * Twofold.Constant((-format.Pi[1] / 2, -format.Pi[2] / 2));
        return Twofold.Sum(r.High, r.Low);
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
