using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Fitting;

/// <summary>Measures a result as it is stored, knowing nothing of how it was found.</summary>
internal static class ErrorMeasure
{
    private const double Accuracy = 1e-9;

    public static FitReport Report(FitInput input, Segment result, double[] splits)
    {
        Bernstein form = result.FormAbout(input.Origin);
        Bernstein[] gaps = Gaps(input, form, splits);
        double resultSize = Math.Max(GapBound.Magnitude(result.Controls, input.Origin), GapBound.Magnitude(form.Controls));
        double l1 = 0, max = 0, bound = 0;
        for (int k = 0; k < gaps.Length; k++)
        {
            Bernstein gap = gaps[k];
            double rounding = Rounding(input, k, gap, resultSize);
            Peak peak = GapBound.Largest(gap, Accuracy, Math.Max(max, rounding / 16));
            max = Math.Max(max, peak.Value);
            bound = Math.Max(bound, peak.Bound + rounding);
            l1 += Quadrature.Integrate(t => gap.At(t).Distance, 0, 1, Accuracy, rounding / 16);
        }

        double squared = 0, size = 0;
        foreach (Sample sample in input.ExactSamples(form.Degree))
        {
            Disk gap = gaps[sample.Piece].At(sample.T), point = sample.Target + new Disk(input.Origin);
            squared += sample.Weight * gap.Dot(gap);
            size += sample.Weight * point.Dot(point);
        }

        var errors = new FitErrors
        {
            Squared = squared,
            Rms = Math.Sqrt(squared / gaps.Length),
            Relative = squared == 0 ? 0 : Math.Min(squared / size, double.MaxValue),
            L1 = l1,
            Max = max,
            MaxBound = bound,
        };
        return new FitReport { Errors = errors, Splits = [.. splits] };
    }

    /// <summary>The gap of each piece to a result whose form is about the input's origin.</summary>
    public static Bernstein[] Gaps(FitInput input, Bernstein form, double[] splits)
    {
        var gaps = new Bernstein[input.Pieces.Length];
        for (int k = 0; k < gaps.Length; k++)
        {
            (double from, double to) = Splits.Piece(splits, k);
            gaps[k] = GapBound.Gap(input.Pieces[k], form.Portion(from, to));
        }

        return gaps;
    }

    /// <summary>
    /// The rounding of a piece's gap. The proof does not need the last term. It is for a user who checks the bound in the file's
    /// own coordinates, where a point of each curve is rounded by u |origin| at least; the 4 allows each twice that.
    /// </summary>
    public static double Rounding(FitInput input, int piece, Bernstein gap, double resultSize)
    {
        double inputSize = Math.Max(
            GapBound.Magnitude(input.Segments[piece].Controls, input.Origin), GapBound.Magnitude(input.Pieces[piece].Controls));
        return GapBound.Rounding(gap, inputSize + resultSize) + 4 * GapBound.Epsilon * input.Origin.Length;
    }

    public static double Of(this FitErrors errors, Metric metric) =>
        metric == Metric.Squared ? errors.Squared : metric == Metric.L1 ? errors.L1 : errors.Max;
}
