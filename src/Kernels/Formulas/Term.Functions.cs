namespace CurveSwarm.Kernels;

// The further functions that models need.
public sealed partial class Term
{
    /// <summary>
    /// tan x, with x in radians, within 2 ulp for |x| up to 10⁹ (in single precision, 10⁴). Further out it loses its digits, but
    /// stays finite. NaN and infinities give NaN.
    /// </summary>
    public static Term Tan(Term x) => Apply(Operation.Tan, x);

    /// <summary>The angle from −π/2 to π/2 whose sine is x, within 2 ulp. It is NaN if |x| is above 1, or x is NaN.</summary>
    public static Term Asin(Term x) => Apply(Operation.Asin, x);

    /// <summary>The angle from 0 to π whose cosine is x, within 2 ulp. It is NaN if |x| is above 1, or x is NaN.</summary>
    public static Term Acos(Term x) => Apply(Operation.Acos, x);

    /// <summary>The angle whose tangent is x, within 2 ulp everywhere. It is ±π/2 at ±∞. NaN gives NaN.</summary>
    public static Term Atan(Term x) => Apply(Operation.Atan, x);

    /// <summary>sinh x = (eˣ − e⁻ˣ) / 2, within 2 ulp up to where it overflows to ±∞. NaN gives NaN.</summary>
    public static Term Sinh(Term x) => Apply(Operation.Sinh, x);

    /// <summary>cosh x = (eˣ + e⁻ˣ) / 2, within 2 ulp up to where it overflows to +∞. NaN gives NaN.</summary>
    public static Term Cosh(Term x) => Apply(Operation.Cosh, x);

    /// <summary>
    /// log₁₀ x, within 2 ulp everywhere, and exact at powers of ten. It is −∞ at 0, and NaN if x is negative or NaN.
    /// </summary>
    public static Term Log10(Term x) => Apply(Operation.Log10, x);

    /// <summary>ln(1 + x), within 2 ulp however small x is. It is −∞ at −1, and NaN if x is below −1 or NaN.</summary>
    public static Term Log1p(Term x) => Apply(Operation.Log1p, x);

    /// <summary>eˣ − 1, within 2 ulp however small x is, up to where it overflows. It is −1 at −∞. NaN gives NaN.</summary>
    public static Term Expm1(Term x) => Apply(Operation.Expm1, x);

    /// <summary>The error function, (2/√π) ∫₀ˣ e^(−t²) dt, within 2 ulp everywhere. It is ±1 at ±∞. NaN gives NaN.</summary>
    public static Term Erf(Term x) => Apply(Operation.Erf, x);

    /// <summary>1 − erf x, within 2 ulp however small the result is. It is 2 at −∞, and 0 at +∞. NaN gives NaN.</summary>
    public static Term Erfc(Term x) => Apply(Operation.Erfc, x);

    /// <summary>
    /// ln |Γ(x)|, within 2 ulp up to where it overflows. Below x = −2, where it has zeros, a result between −1 and 1 is only
    /// within 2 ulp of 1. It is +∞ at 0, at negative whole numbers and at ±∞. NaN gives NaN.
    /// </summary>
    public static Term Lgamma(Term x) => Apply(Operation.Lgamma, x);

    /// <summary>
    /// The Voigt profile at x: a normal density convolved with a Cauchy density, so its area is 1. It is NaN if a width is
    /// negative or an argument is NaN, and otherwise 0 if an argument is infinite. If both widths are 0, it is +∞ at x = 0 and 0
    /// elsewhere.
    /// </summary>
    /// <remarks>
    /// The relative error is below 10⁻¹⁴ (in single precision, 10⁻⁶), also in the far wings and for a tiny or zero width. That
    /// holds while the result, the greatest of |x|, σ and γ, and their product are above 10⁻²⁹⁰ (in single precision, 10⁻³⁰).
    /// </remarks>
    /// <param name="x">The distance from the centre.</param>
    /// <param name="sigma">The standard deviation of the normal density. At 0, the profile is Cauchy's.</param>
    /// <param name="gamma">The half width at half height of the Cauchy density. At 0, the profile is normal.</param>
    public static Term Voigt(Term x, Term sigma, Term gamma) => Apply(Operation.Voigt, x, sigma, gamma);
}
