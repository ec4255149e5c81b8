using MathNet.Numerics.Integration;

namespace CurveSwarm.Tests;

/// <summary>The errors straight from their definitions, on <see cref="CurveOracle"/> and another library's quadrature.</summary>
internal static class ErrorOracle
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 64);

    /// <summary>The metric as a search samples it: at 64 nodes a piece.</summary>
    public static double Sampled(CurvePath path, Segment result, IReadOnlyList<double> splits, Metric metric)
    {
        double Integral(Func<double, double[]> gap) =>
            Rule.Abscissas.Zip(Rule.Weights, (t, weight) => weight * Size(gap(t), metric)).Sum();
        return metric == Metric.Max ? DenseMax(path, result, splits, 64) : Gaps(path, result, splits).Sum(Integral);
    }

    public static double DenseMax(CurvePath path, Segment result, IReadOnlyList<double> splits, int samples) =>
        Dense(path, result, splits, samples).Max(gap => Size(gap, Metric.Max));

    /// <summary>The input less the result, at evenly spaced parameters of every piece.</summary>
    public static IEnumerable<double[]> Dense(CurvePath path, Segment result, IReadOnlyList<double> splits, int samples) =>
        Gaps(path, result, splits).SelectMany(gap => Enumerable.Range(0, samples).Select(i => gap(i / (samples - 1.0))));

    public static double Size(double[] gap, Metric metric) => metric == Metric.Squared
        ? gap.Sum(value => value * value)
        : Math.Sqrt(gap[0] * gap[0] + gap[1] * gap[1] + gap[2] * gap[2]) + Math.Abs(gap[3]);

    /// <summary>For each piece, the gap as a function of its t.</summary>
    private static IEnumerable<Func<double, double[]>> Gaps(CurvePath path, Segment result, IReadOnlyList<double> splits)
    {
        Vec3 origin = path.Segments[0].Start;
        Func<double, double[]> merged = CurveOracle.Of(result, origin);
        foreach ((int piece, Segment segment) in path.Segments.Index())
        {
            double from = piece == 0 ? 0 : splits[piece - 1], to = piece == splits.Count ? 1 : splits[piece];
            Func<double, double[]> input = CurveOracle.Of(segment, origin);
            yield return t => [.. input(t).Zip(merged(from + (to - from) * t), (a, b) => a - b)];
        }
    }
}
