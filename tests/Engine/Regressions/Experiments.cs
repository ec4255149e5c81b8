using MathNet.Numerics.Distributions;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Tests;

/// <summary>Models and made-up readings that the tests of regression share.</summary>
internal static class Experiments
{
    public static readonly RegressionModel Decay = RegressionModel.Of(3, (b, x) => b[0] * Exp(-b[1] * x[0]) + b[2]);
    public static readonly RegressionModel Peak = RegressionModel.Of(4, (b, x) => Bell(b[0], b[1], b[2], x[0]) + b[3]);
    public static readonly RegressionModel Line = RegressionModel.Of(2, (b, x) => b[0] + b[1] * x[0]);

    public static readonly double[] TrueDecay = [5, 0.7, 1];

    public static Term Bell(Term height, Term centre, Term width, Term x) => height * Exp(-0.5 * Pow((x - centre) / width, 2));

    public static double DecayAt(IReadOnlyList<double> b, double t) => b[0] * Math.Exp(-b[1] * t) + b[2];

    public static double[] Grid(int count, double from = 0, double to = 6) =>
        [.. Enumerable.Range(0, count).Select(k => from + (to - from) * k / (count - 1))];

    public static double[] Noisy(double[] inputs, Func<double, double> curve, double deviation, int seed = 1)
    {
        var random = new Random(seed);
        return [.. inputs.Select(input => curve(input) + Normal.Sample(random, 0, deviation))];
    }

    public static double[] Decaying(double[] times, double deviation = 0.05, int seed = 1) =>
        Noisy(times, t => DecayAt(TrueDecay, t), deviation, seed);

    public static double[,] Matrix(IEnumerable<double[]> rows)
    {
        double[][] all = [.. rows];
        double[,] matrix = new double[all.Length, all[0].Length];
        for (int row = 0; row < all.Length; row++)
        {
            Buffer.BlockCopy(all[row], 0, matrix, sizeof(double) * row * all[0].Length, sizeof(double) * all[0].Length);
        }

        return matrix;
    }

    public static long[] Bits(RegressionResult fit) => Evaluators.Bits([.. fit.Parameters, .. fit.StandardErrors, fit.Deviance]);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double share) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= share * Math.Abs(a));

    public static void AssertSound(RegressionResult fit)
    {
        Assert.Empty(fit.Warnings);
        Assert.True(fit.Converged);
    }
}
