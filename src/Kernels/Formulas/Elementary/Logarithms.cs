using static CurveSwarm.Kernels.FloatFormat;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>log, log10 and log1p in one precision.</summary>
internal sealed class Logarithms(FloatFormat format)
{
    /// <summary>A logarithm of x, mended where x is not positive and finite.</summary>
    public static Term WithEdges(Term x, Term log) =>
        Select(x > 0, Select(x < double.PositiveInfinity, log, x), Select(x == 0, double.NegativeInfinity, double.NaN));

    /// <summary>ln x = e ln 2 + ln(1 + f). A tail is a small number to be added before the result is rounded.</summary>
    public Term Log(Term x, Term? tail = null)
    {
        (Term e, Term f, Term s, Term slope) = Expand(x);
        Term low = tail is null ? e * format.Ln2.Low : MulAdd(e, format.Ln2.Low, tail);
        return WithEdges(x, MulAdd(e, format.Ln2.High, f + MulAdd(s, slope, low)));
    }

    /// <summary>log₁₀ x = e log₁₀ 2 + ln(1 + f) / ln 10. At a power of ten, the small second term's error rounds away.</summary>
    public Term Log10(Term x)
    {
        const double InverseLn10 = 0.4342944819032518;
        (double High, double Low) logOf2 =
            format.Choose((0.3010299956639812, -2.8037281277851704e-18), (0.3010300099849701, -1.432098883924482e-08));
        (Term e, Term f, Term s, Term slope) = Expand(x);
        Term correction = MulAdd(s * slope, InverseLn10, e * logOf2.Low);
        return WithEdges(x, MulAdd(e, logOf2.High, MulAdd(f, InverseLn10, correction)));
    }

    /// <summary>ln(1 + x) = ln u + (what u lost) / u, where u is 1 + x, rounded.</summary>
    public Term Log1p(Term x)
    {
        // x may be the larger: 1 − u is exact until u is so large that the 1 does not count.
        var u = Twofold.Sum(1, x);
        return Select(x == 0, x, Log(u.High, u.Low / u.High));
    }

    /// <summary>
    /// The sum of <see cref="Log"/>, not rounded, for a positive finite x. That gains three bits or more, for much less work than
    /// <see cref="PreciseLog"/>.
    /// </summary>
    public Twofold UnroundedLog(Term x)
    {
        (Term e, Term f, Term s, Term slope) = Expand(x);
        return Twofold.Constant(format.Ln2) * Twofold.Exactly(e) + Twofold.Sum(f, s * slope);
    }

    /// <summary>The sum of <see cref="Log"/>, with its terms up to s³ in twice the precision.</summary>
    public Twofold PreciseLog(Term x)
    {
        // (2 atanh s − 2s − ⅔s³) / s⁵, in s²
        double[] series = format.Choose<double[]>(
            [
                0.3999999999999998, 0.28571428571443835, 0.22222222217791285, 0.18181818843832898, 0.1538455843604017,
                0.13336264359021033, 0.1167578050970553, 0.11981779501508363,
            ],
            [0.400001526, 0.285470963, 0.234194025]);
        var twoThirds = new Twofold(2.0 / 3, format.Choose(3.700743415417188e-17, -1.9868215517249155e-08));

        (Term e, Term m) = Split(x);
        Term f = m - 1;
        var s = Twofold.Quotient(f, Twofold.Sum(2, f));
        Twofold square = s * s;
        Twofold higher = twoThirds + new Twofold(square.High * Polynomial(square.High, series), 0);
        Twofold ofFraction = new Twofold(2 * s.High, 2 * s.Low) + square * s * higher;
        Twofold log = Twofold.Constant(format.Ln2) * Twofold.Exactly(e) + ofFraction;
        return Twofold.Sum(log.High, log.Low);
    }

    /// <summary>x = 2ᵉ (1 + f), and ln(1 + f) = 2 atanh s = f + s × slope, where s = f / (2 + f).</summary>
    private (Term E, Term F, Term S, Term Slope) Expand(Term x)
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
        return (e, f, s, MulAdd(square, Polynomial(square, series), -f));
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
}
