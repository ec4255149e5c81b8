using static CurveSwarm.Kernels.FloatFormat;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>exp, log, pow and tanh in one precision.</summary>
internal sealed class Exponentials(FloatFormat format)
{
    private const int MostMultipliedPower = 64;

    /// <summary>eˣ = 2ᵏ eʳ, where x = k ln 2 + r and |r| ≤ ln 2 / 2. A tail is a correction to x below its last digit.</summary>
    public Term Exp(Term x, Term? tail = null)
    {
        // (eʳ − 1 − r) / r²
        double[] series = format.Choose<double[]>(
            [
                0.5000000000000011, 0.16666666666666427, 0.04166666666652698, 0.00833333333348523, 0.0013888888944338378,
                0.00019841269526433867, 2.4801492454746722e-05, 2.7557568751803586e-06, 2.7630454730561233e-07,
                2.500560554596146e-08,
            ],
            [0.49999994, 0.166665211, 0.0416682623, 0.00836867001, 0.00138210226]);

        // The result is built as 2ᵏ⁻¹ × 2eʳ, so that the greatest k still fits. At these limits 2ᵏ⁻¹ becomes 0 and ∞.
        (double ln2, double ln2Low) = format.Ln2;
        Term limited = Lesser((format.Bias + 2) * ln2, Greater((1 - format.Bias) * ln2, x));
        double rounder = format.Rounder + format.Bias - 1;
        Term biased = MulAdd(limited, 1 / Math.Log(2), rounder);
        Term k = biased - rounder;
        Term rough = MulAdd(k, -ln2, limited);
        Term r = tail is null ? MulAdd(k, -ln2Low, rough) : rough + MulAdd(k, -ln2Low, tail);
        return Polynomial(r, [2, 2, .. series.Select(c => 2 * c)]) * Apply(Operation.ToExponent, biased);
    }

    /// <summary>ln x = e ln 2 + ln(1 + f), and ln(1 + f) = 2 atanh s, where s = f / (2 + f).</summary>
    public Term Log(Term x)
    {
        // (2 atanh s − 2s) / s³, in s²
        double[] series = format.Choose<double[]>(
            [
                0.6666666666666735, 0.39999999999410585, 0.28571428743221655, 0.22222198492082015, 0.18183568401658545,
                0.15313948417424617, 0.14796959461999504,
            ],
            [0.666667759, 0.399775803, 0.298709422]);
        (Term e, Term m) = Split(x);
        Term f = m - 1;
        Term s = f / (m + 1);
        Term square = s * s;

        // 2s = f − sf, which keeps the rounding of s out of the leading term.
        Term correction = MulAdd(s, MulAdd(square, Polynomial(square, series), -f), e * format.Ln2.Low);
        return WithEdgesOfLog(x, MulAdd(e, format.Ln2.High, f + correction));
    }

    /// <summary>xʸ = e^(y ln |x|), with its sign. y ln |x| can be 700, so it is found to twice the precision.</summary>
    public Term Pow(Term x, Term y)
    {
        if (y.IsConstant && double.IsInteger(y.Constant)
            && Math.Abs(y.Constant) is >= 1 and <= MostMultipliedPower)
        {
            var exactly = new Twofold(x, 0);
            return WholePower(y.Constant < 0 ? Twofold.Quotient(1, exactly) : exactly, (int)Math.Abs(y.Constant));
        }

        Term size = Abs(x);
        Twofold log = PreciseLog(size);
        Twofold exponent = new Twofold(WithEdgesOfLog(size, log.High), log.Low) * new Twofold(y, 0);
        Term tail = Select(Abs(exponent.High) < format.Bias, exponent.Low, 0);
        Term magnitude = Select(size == 1 | y == 0, 1, Exp(exponent.High, tail));

        Term signed = Select(IsWhole(y / 2), magnitude, Apply(Operation.CopySign, magnitude, x));
        Term positiveOnly = Select(x < 0 & size < double.PositiveInfinity, double.NaN, magnitude);
        return Select(IsWhole(y), signed, positiveOnly);
    }

    /// <summary>tanh x = 1 − 2 / (e²ˣ + 1), and a series near 0, where that would cancel.</summary>
    public Term Tanh(Term x)
    {
        const double SeriesLimit = 0.625;

        // (tanh x − x) / x³, in x²
        double[] series = format.Choose<double[]>(
            [
                -0.33333333333333315, 0.13333333333330002, -0.053968253966181906, 0.02186948847170333, -0.008863234355430032,
                0.0035921143902153015, -0.0014557282931525926, 0.0005894612128112451, -0.00023703672408033306,
                9.160054057998231e-05, -3.0228050393667147e-05, 6.059793816671284e-06,
            ],
            [-0.333332837, 0.133314863, -0.0537431724, 0.0206497069, -0.00571619812]);
        Term size = Abs(x), square = x * x;
        Term near = MulAdd(size * square, Polynomial(square, series), size);
        Term far = 1 - 2 / (Exp(size + size) + 1);
        return Apply(Operation.CopySign, Select(size < SeriesLimit, near, far), x);
    }

    private static Condition IsWhole(Term x) => Floor(x) == x;

    private static Term WithEdgesOfLog(Term x, Term log) =>
        Select(x > 0, Select(x < double.PositiveInfinity, log, x), Select(x == 0, double.NegativeInfinity, double.NaN));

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

    /// <summary>x = 2ᵉ m, with m from √½ to √2.</summary>
    private (Term E, Term M) Split(Term x)
    {
        // Scaling towards 1 makes subnormal numbers normal, and keeps 2⁻ᵉ in range.
        int shift = format.FractionBits + 4;
        Term scaled = x * Select(x < 1, Math.ScaleB(1, shift), Math.ScaleB(1, -shift));
        double zero = format.Whole + format.Bias;
        Term e = Apply(Operation.FromExponent, scaled * Math.Sqrt(2)) - zero;
        return (e + Select(x < 1, -shift, shift), scaled * Apply(Operation.ToExponent, zero - e));
    }

    /// <summary>The sum of <see cref="Log"/>, with its terms up to s³ in twice the precision.</summary>
    private Twofold PreciseLog(Term x)
    {
        // (2 atanh s − 2s − ⅔s³) / s⁵, in s²
        double[] series = format.Choose<double[]>(
            [
                0.3999999999999998, 0.28571428571443835, 0.22222222217791285, 0.18181818843832898, 0.1538455843604017,
                0.13336264359021033, 0.1167578050970553, 0.11981779501508363,
            ],
            [0.400001526, 0.285470963, 0.234194025]);
        var twoThirds = new Twofold(2.0 / 3, format.Choose(3.700743415417188e-17, -1.9868215517249155e-08));
        var ln2 = new Twofold(format.Ln2.High, format.Ln2.Low);

        (Term e, Term m) = Split(x);
        Term f = m - 1;
        var s = Twofold.Quotient(f, Twofold.Sum(2, f));
        Twofold square = s * s;
        Twofold higher = twoThirds + new Twofold(square.High * Polynomial(square.High, series), 0);
        Twofold log = ln2 * new Twofold(e, 0) + (new Twofold(2 * s.High, 2 * s.Low) + square * s * higher);
        return Twofold.Sum(log.High, log.Low);
    }
}
