using static CurveSwarm.Tests.BigReal;

namespace CurveSwarm.Tests;

/// <summary>Functions by their textbook series, to far more digits than a double has. Arguments must be in the domain.</summary>
internal static class FunctionOracle
{
    /// <summary>From here on, the asymptotic series of the Faddeeva function is good to e⁻⁶⁴.</summary>
    private const double FarOut = 8;

    private static readonly BigReal Pi = 4 * Atan(1), RootPi = Sqrt(Pi), Ln2 = TwiceAtanh((BigReal)1 / 3);
    private static readonly BigReal Ln10 = Log(10), LnPi = Log(Pi);

    /// <summary>B₂, B₄, …</summary>
    private static readonly (int Above, int Below)[] Bernoulli =
        [(1, 6), (-1, 30), (1, 42), (-1, 30), (5, 66), (-691, 2730), (7, 6), (-3617, 510), (43867, 798), (-174611, 330)];

    public static BigReal Tan(double x) => Sin(x) / Sin(x + Pi / 2);

    public static BigReal Asin(double x) => 2 * Atan(x / (1 + Sqrt(1 - (BigReal)x * x)));

    public static BigReal Acos(double x) => Pi / 2 - Asin(x);

    /// <summary>Halves the angle until the series is quick.</summary>
    public static BigReal Atan(BigReal x) => x.Order > -3
        ? 2 * Atan(x / (1 + Sqrt(1 + x * x)))
        : Series(x, (term, n) => term * x * x * (1 - 2 * n) / (2 * n + 1));

    public static BigReal Sinh(double x) => (Expm1(x) - Expm1(-x)) / 2;

    public static BigReal Cosh(double x) => (Exp(x) + Exp(-x)) / 2;

    public static BigReal Log10(double x) => Log(x) / Ln10;

    public static BigReal Log1p(double x) => Math.Abs(x) < 0.25 ? TwiceAtanh(x / ((BigReal)x + 2)) : Log((BigReal)x + 1);

    public static BigReal Expm1(double x) => Math.Abs(x) < 1 ? Series(x, (term, n) => term * x / (n + 1)) : Exp(x) - 1;

    public static BigReal Erf(double x)
    {
        BigReal square = (BigReal)x * x;
        return Math.Abs(x) < FarOut
            ? 2 / RootPi * Exp(-square) * Series(x, (term, n) => term * square / (n + 0.5))
            : Math.Sign(x) * (1 - Erfc(Math.Abs(x)));
    }

    public static BigReal Erfc(double x) => x < FarOut ? 1 - Erf(x) : Exp(-(BigReal)x * x) * RealOfFaddeeva(0, x);

    /// <summary>Steps x up to 100 by Γ(x + 1) = x Γ(x), and then takes Stirling's series.</summary>
    public static BigReal Lgamma(double x)
    {
        if (x < -100)
        {
            return LnPi - Log((x * Sin(Pi * (x % 1))).Abs()) - Lgamma(-x);
        }

        BigReal z = x, steps = 1;
        for (; z.ToDouble() < 100; z += 1)
        {
            steps *= z;
        }

        BigReal sum = (z - 0.5) * Log(z) - z + (Ln2 + LnPi) / 2, power = z;
        for (int n = 1; n <= Bernoulli.Length; n++)
        {
            sum += Bernoulli[n - 1].Above / (power * (Bernoulli[n - 1].Below * 2 * n * (2 * n - 1)));
            power *= z * z;
        }

        return x is 1 or 2 ? 0 : sum - Log(steps.Abs());
    }

    public static BigReal Voigt(double x, double sigma, double gamma)
    {
        BigReal width = sigma * Sqrt(2);
        return sigma == 0
            ? gamma / (Pi * ((BigReal)x * x + (BigReal)gamma * gamma))
            : RealOfFaddeeva(x / width, gamma / width) / (width * RootPi);
    }

    private static BigReal RealOfFaddeeva(BigReal x, BigReal y) =>
        (x * x + y * y).ToDouble() < FarOut * FarOut ? NearFaddeeva(x, y) : FarFaddeeva(x, y);

    /// <summary>w(z) = Σ (iz)ⁿ / Γ(n/2 + 1).</summary>
    private static BigReal NearFaddeeva(BigReal x, BigReal y)
    {
        (BigReal Re, BigReal Im) power = (1, 0);
        (BigReal gamma, BigReal nextGamma, BigReal sum) = (1, RootPi / 2, 0);
        for (int n = 0; Math.Max(power.Re.Order, power.Im.Order) - gamma.Order > sum.Order - 100; n++)
        {
            sum += power.Re / gamma;
            power = Times(power, (-y, x));
            (gamma, nextGamma) = (nextGamma, gamma * (n / 2.0 + 1));
        }

        return sum;
    }

    /// <summary>w(z) ≈ (i / (z √π)) Σ (2n − 1)!! / (2z²)ⁿ, without e^(−z²), which counts only by the real axis.</summary>
    private static BigReal FarFaddeeva(BigReal x, BigReal y)
    {
        BigReal norm = x * x + y * y, sum = 0;
        (BigReal Re, BigReal Im) inverse = (x / norm, -y / norm), ratio = Times(inverse, inverse), term = inverse;
        for (int n = 0; n < FarOut * FarOut; n++)
        {
            sum -= term.Im;
            term = Times(term, (ratio.Re * (n + 0.5), ratio.Im * (n + 0.5)));
        }

        return sum / RootPi + (y.ToDouble() < 1e-12 ? Exp(-x * x) : 0);
    }

    private static (BigReal Re, BigReal Im) Times((BigReal Re, BigReal Im) a, (BigReal Re, BigReal Im) b) =>
        (a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    private static BigReal Exp(BigReal x)
    {
        const double AsGoodAsZero = -1e6;
        if (x.ToDouble() < AsGoodAsZero)
        {
            return 0;
        }

        int k = (int)(x / Ln2).ToDouble();
        BigReal r = x - k * Ln2;
        return Series(1, (term, n) => term * r / n).Scaled(k);
    }

    private static BigReal Log(BigReal x)
    {
        int e = (x * Math.Sqrt(0.5)).Order;
        BigReal m = x.Scaled(-e);
        return e * Ln2 + TwiceAtanh((m - 1) / (m + 1));
    }

    private static BigReal TwiceAtanh(BigReal s) => 2 * Series(s, (term, n) => term * s * s * (2 * n - 1) / (2 * n + 1));

    private static BigReal Sin(BigReal x)
    {
        BigReal r = x - 2 * Pi * Math.Round(x.ToDouble() / Math.Tau);
        return Series(r, (term, n) => term * r * r / (-2 * n * (2 * n + 1)));
    }
}
