using static CurveSwarm.Kernels.FloatFormat;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>erf and erfc in one precision.</summary>
internal sealed class ErrorFunctions(FloatFormat format)
{
    /// <summary>A series near 0, and 1 − erfc x further out, where erfc needs ever fewer digits.</summary>
    public Term Erf(Term x)
    {
        const double SeriesLimit = 1;

        // erf x / x − 1, in x²
        double[] series = format.Choose<double[]>(
            [
                0.12837916709551256, -0.3761263890318346, 0.11283791670942667, -0.02686617064293289, 0.005223977604946869,
                -0.0008548325882231151, 0.00012055292359433523, -1.4924691636110771e-05, 1.6446902590771878e-06,
                -1.620471915821232e-07, 1.3704645556832025e-08, -7.76851906837871e-10,
            ],
            [0.12837917, -0.37612626, 0.11283583, -0.026853692, 0.005188074, -0.0008007878, 7.846108e-05]);

        // ln erfc x, in x − 1, up to where erf x rounds to 1. Its error is weighted by erfc x.
        double[] logOfErfc = format.Choose<double[]>(
            [
                -1.8496055099332482, -2.638967514234776, -0.8431072563596019, -0.04156109801903902, 0.010033825100549242,
                -0.001977900655361518, 0.00023731395204147404, 2.6303647233230307e-05, -2.7213963968817704e-05,
                9.693277224819512e-06, -2.155117531352796e-06, 2.2269263673147833e-07, 4.7985525470434014e-08,
                -2.9360154144887572e-08, 7.389321453976854e-09, -1.1101870234012672e-09, 9.644375210243378e-11,
                -3.7432363294247745e-12,
            ],
            [-1.8496056, -2.6389596, -0.8432202, -0.041041546, 0.009040614, -0.0011550571]);
        Term size = Lesser(format.Choose(6, 4), Abs(x));
        Term near = MulAdd(size, Polynomial(size * size, series), size);
        Term far = 1 - new Exponentials(format).Exp(Polynomial(size - SeriesLimit, logOfErfc));
        return Apply(Operation.CopySign, Select(size < SeriesLimit, near, far), x);
    }

    /// <summary>
    /// erfc x = e^(−x²) (1 + p) / (1 + 1.625x) for a positive x. That slope keeps |p| below 0.12, so the rounding of p matters
    /// little, and the rest is done in twice the precision.
    /// </summary>
    public Term Erfc(Term x)
    {
        const double Slope = 1.625, Middle = 4;

        // The power of two is held this much higher until the end, so that the result can be subnormal.
        const int Doublings = 64;

        // p / t, in t − ½, where t = x / (x + 4), up to where erfc x rounds to 0
        double[] series = format.Choose<double[]>(
            [
                0.05499186437592085, -0.7580533950537997, 1.9441540471520253, -3.495819839084463, 5.018403025618301,
                -5.919992419071623, 5.692804150115269, -4.2712744732367565, 2.1940768884640907, -0.3549872717166756,
                -0.5593168477120011, 0.5161701170338834, -0.06444416554797239, -0.2018091248358187, 0.12285926919427465,
                0.053692201899995635, -0.08228814115119769, -0.008428131500699034, 0.04622149965706448, 0.0024915120801806455,
                -0.01964043736761396, -0.005662112575314489,
            ],
            [0.05499189, -0.7580533, 1.9441395, -3.495833, 5.019655, -5.9182367, 5.6579638, -4.3513823, 2.4833286, 0.676368]);
        Term size = Lesser(format.Choose(27.3, 10.1), Abs(x));
        Term t = size / (size + Middle);
        Term p = t * Polynomial(t - 0.5, series);

        Twofold exponent = Twofold.Exactly(-size) * Twofold.Exactly(size);
        (Term scale, Term leading, Term trailing) = new Exponentials(format).ExpInParts(exponent.High, exponent.Low, Doublings);

        // (1 + leading + trailing)(1 + p) − 1
        Term excess = leading + (MulAdd(leading + trailing, p, p) + trailing);
        var ratio = Twofold.Quotient(Twofold.Sum(1, excess), Twofold.MulAdd(size, Slope, 1));
        Term ofSize = (ratio.High + ratio.Low) * scale * Math.ScaleB(1, -Doublings);
        return Select(x < 0, 2 - ofSize, ofSize);
    }
}
