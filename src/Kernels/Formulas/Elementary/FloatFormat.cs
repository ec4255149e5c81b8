using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>
/// What the elementary functions need to know of a precision. They are written on terms, so they have no branches, and give the
/// same bits on every back end. Their polynomials are minimax fits of the relative error, with the coefficients rounded one at a
/// time, lowest first, and the rest fitted again. The tests measure each function's error in ulp.
/// </summary>
internal sealed record FloatFormat(int FractionBits, int Bias)
{
    private static readonly FloatFormat Double = new(52, 1023), Single = new(23, 127);

    /// <summary>The least number whose last bit stands for 1.</summary>
    public double Whole => Math.ScaleB(1, FractionBits);

    /// <summary>Adding this rounds to a whole number, of either sign, and leaves that number in the low bits.</summary>
    public double Rounder => 1.5 * Whole;

    /// <summary>π as a sum of three numbers of this precision.</summary>
    public double[] Pi => Choose<double[]>(
        [3.141592653589793, 1.2246467991473532e-16, -2.9947698097183397e-33],
        [3.1415927410125732, -8.742277657347586e-08, -3.4302490200117637e-15]);

    /// <summary>ln 2 as a sum of two.</summary>
    public (double High, double Low) Ln2 =>
        Choose((0.6931471805599453, 2.3190468138462996e-17), (0.6931471824645996, -1.9046542121259336e-09));

    public static FloatFormat Of(Precision precision) => precision == Precision.Double ? Double : Single;

    /// <summary>c₀ + c₁x + c₂x² + …, by Horner's rule.</summary>
    public static Term Polynomial(Term x, double[] coefficients)
    {
        Term sum = coefficients[^1];
        for (int k = coefficients.Length - 2; k >= 0; k--)
        {
            sum = MulAdd(sum, x, coefficients[k]);
        }

        return sum;
    }

    public T Choose<T>(T inDouble, T inSingle) => this == Double ? inDouble : inSingle;
}
