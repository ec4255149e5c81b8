using static CurveSwarm.Kernels.FloatFormat;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>exp, expm1 and pow in one precision.</summary>
internal sealed class Exponentials(FloatFormat format)
{
    private const int MostMultipliedPower = 64;
    private const double InverseLn2 = 1.4426950408889634;

    /// <summary>(eʳ − 1 − r) / r²</summary>
    private double[] Series => format.Choose<double[]>(
        [
            0.5000000000000011, 0.16666666666666427, 0.04166666666652698, 0.00833333333348523, 0.0013888888944338378,
            0.00019841269526433867, 2.4801492454746722e-05, 2.7557568751803586e-06, 2.7630454730561233e-07,
            2.500560554596146e-08,
        ],
        [0.49999994, 0.166665211, 0.0416682623, 0.00836867001, 0.00138210226]);

    /// <summary>
    /// eˣ = 2ᵏ eʳ, where x = k ln 2 + r and |r| ≤ ln 2 / 2. A tail is a correction to x below its last digit. The result is
    /// doubled <paramref name="doublings"/> times before it can overflow.
    /// </summary>
    public Term Exp(Term x, Term? tail = null, int doublings = 0)
    {
        // The result is built as 2ᵏ⁻¹ × 2eʳ, so that the greatest k still fits. At these limits 2ᵏ⁻¹ becomes 0 and ∞.
        (double ln2, double ln2Low) = format.Ln2;
        Term limited = Lesser((format.Bias + 2 - doublings) * ln2, Greater((1 - format.Bias - doublings) * ln2, x));
        (Term k, Term rough, Term scale) = Reduce(limited, doublings - 1);
        Term r = tail is null ? MulAdd(k, -ln2Low, rough) : rough + MulAdd(k, -ln2Low, tail);
        return Polynomial(r, [2, 2, .. Series.Select(c => 2 * c)]) * scale;
    }

    /// <summary>eˣ − 1 = (2ᵏ − 1) + 2ᵏ (eʳ − 1), which is found as twice its half, so that the greatest k still fits.</summary>
    public Term Expm1(Term x)
    {
        double ln2 = format.Ln2.High;
        Term limited = Lesser((format.Bias + 1.25) * ln2, Greater((1 - format.Bias) * ln2, x));
        (Term scale, Term leading, Term trailing) = ExpInParts(limited, tail: null, doublings: -1);
        Term half = MulAdd(scale, trailing, MulAdd(scale, leading, scale - 0.5));

        // Halving would lose the last bit of a subnormal number, and adding would lose the sign of 0.
        return Select(Abs(x) < Math.ScaleB(1, -60), x, half + half);
    }

    /// <summary>
    /// What <see cref="Exp"/> would round, as Scale × (1 + Leading + Trailing), of which the first two are exact. The caller
    /// keeps x where Scale is in range.
    /// </summary>
    public (Term Scale, Term Leading, Term Trailing) ExpInParts(Term x, Term? tail, int doublings)
    {
        (Term k, Term rough, Term scale) = Reduce(x, doublings);
        Term fine = tail is null ? k * -format.Ln2.Low : MulAdd(k, -format.Ln2.Low, tail);
        Term r = rough + fine;
        return (scale, rough, MulAdd(r * r, Polynomial(r, Series), fine));
    }

    /// <summary>xʸ = e^(y ln |x|), with its sign. y ln |x| can be 700, so it is found to twice the precision.</summary>
    public Term Pow(Term x, Term y)
    {
        if (y.IsConstant && double.IsInteger(y.Constant) && Math.Abs(y.Constant) is >= 1 and <= MostMultipliedPower)
        {
            var exactly = new Twofold(x, 0);
            return WholePower(y.Constant < 0 ? Twofold.Quotient(1, exactly) : exactly, (int)Math.Abs(y.Constant));
        }

        Term size = Abs(x);
        Twofold log = new Logarithms(format).PreciseLog(size);
        Twofold exponent = new Twofold(Logarithms.WithEdges(size, log.High), log.Low) * new Twofold(y, 0);
        Term tail = Select(Abs(exponent.High) < format.Bias, exponent.Low, 0);
        Term magnitude = Select(size == 1 | y == 0, 1, Exp(exponent.High, tail));

        Term signed = Select(IsWhole(y / 2), magnitude, Apply(Operation.CopySign, magnitude, x));
        Term positiveOnly = Select(x < 0 & size < double.PositiveInfinity, double.NaN, magnitude);
        return Select(IsWhole(y), signed, positiveOnly);
    }

    private static Condition IsWhole(Term x) => Floor(x) == x;

    /// <summary>By squaring, in twice the precision, because each squaring doubles the error so far.</summary>
    private static Term WholePower(Twofold factor, int exponent)
    {
        Twofold power = factor;
        for (int bit = int.Log2(exponent) - 1; bit >= 0; bit--)
        {
            power *= power;
            power = (exponent >> bit & 1) == 1 ? power * factor : power;
        }

        Condition hasDigits = Abs(power.High) < double.PositiveInfinity & Abs(power.High) > 0;
        return Select(hasDigits, power.High + power.Low, power.High);
    }

    /// <summary>k, x less k times the high part of ln 2, and 2ᵏ with its doublings.</summary>
    private (Term K, Term Rough, Term Scale) Reduce(Term x, int doublings)
    {
        double rounder = format.Rounder + format.Bias + doublings;
        Term biased = MulAdd(x, InverseLn2, rounder);
        Term k = biased - rounder;
        return (k, MulAdd(k, -format.Ln2.High, x), Apply(Operation.ToExponent, biased));
    }
}
