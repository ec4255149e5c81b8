using static CurveSwarm.Kernels.FloatFormat;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>sinh, cosh and tanh in one precision.</summary>
internal sealed class Hyperbolics(FloatFormat format)
{
    /// <summary>sinh x = eˣ/2 − e⁻ˣ/2, and a series near 0, where that would cancel.</summary>
    public Term Sinh(Term x)
    {
        const double SeriesLimit = 1;

        // (sinh x − x) / x³, in x²
        double[] series = format.Choose<double[]>(
            [
                0.16666666666666669, 0.00833333333333297, 0.00019841269841531204, 2.7557319130377685e-06, 2.5052126856429092e-08,
                1.6057000490437905e-10, 7.765898607406384e-13,
            ],
            [0.16666718, 0.008330223, 0.00020376634]);
        Term size = Abs(x), square = x * x;
        Term near = MulAdd(size * square, Polynomial(square, series), size);
        Term half = HalfExp(size);
        return Apply(Operation.CopySign, Select(size < SeriesLimit, near, half - 0.25 / half), x);
    }

    /// <summary>cosh x = eˣ/2 + e⁻ˣ/2.</summary>
    public Term Cosh(Term x)
    {
        Term half = HalfExp(Abs(x));
        return half + 0.25 / half;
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
        Term far = 1 - 2 / (new Exponentials(format).Exp(size + size) + 1);
        return Apply(Operation.CopySign, Select(size < SeriesLimit, near, far), x);
    }

    /// <summary>eˣ/2, which is finite a little further than eˣ.</summary>
    private Term HalfExp(Term x) => new Exponentials(format).Exp(x, doublings: -1);
}
