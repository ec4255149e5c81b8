using CurveSwarm.Formats;
using CurveSwarm.Numerics;
using CurveSwarm.Splines;

namespace CurveSwarm;

/// <summary>
/// Fits B-splines to a whole document for the file that it is to become, as <c>spline</c> does. Safe to call from any thread.
/// </summary>
public static class DocumentSplines
{
    /// <summary>Refits every path and surface so that the tolerance holds for the numbers as written.</summary>
    /// <param name="document">The input.</param>
    /// <param name="options">The tolerance or the number of controls, and the kind of spline.</param>
    /// <param name="output">How the result will be written.</param>
    /// <param name="progress">Called from any thread with the share of the work that is done.</param>
    /// <param name="cancellation">Leaves what is unfinished as it was given, without a report.</param>
    /// <returns>The document to write. Its warnings are the input's, and then those of this call.</returns>
    /// <exception cref="InputException">An option is out of range, or the format could not hold the result.</exception>
    /// <exception cref="ToleranceException">Rounding leaves nothing of the tolerance.</exception>
    /// <example><code>
    /// var arch = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0)));
    /// var drawing = new CurveDocument([arch]) { MillimetresPerUnit = 1 };
    /// var output = new WriteOptions { Format = CurveFormat.Step };
    /// CurveFile.Write(DocumentSplines.Fit(drawing, new SplineOptions { Tolerance = 0.01 }, output), "arch.step");
    /// </code></example>
    public static CurveDocument Fit(
        CurveDocument document, SplineOptions options, WriteOptions output,
        Action<double>? progress = null, CancellationToken cancellation = default)
    {
        options.Check();
        FormatRules.CheckSplines(document, options.Degree, output);
        options.CheckSurfaces(document.Surfaces.Count);
        bool hasTolerance = options.Controls is null;
        var budget = new RoundingBudget(document, hasTolerance ? options.Tolerance : double.PositiveInfinity, output);
        SplineOptions inner = hasTolerance ? options with { Tolerance = budget.Room } : options;
        double ofPaths = (double)document.Paths.Count / (document.Paths.Count + document.Surfaces.Count);
        IReadOnlyList<CurvePath> paths =
            SplineFitter.FitAll(document.Paths, inner, share => progress?.Invoke(ofPaths * share), cancellation);
        IReadOnlyList<Surface> surfaces = SplineFitter.FitAllSurfaces(
            document.Surfaces, inner, share => progress?.Invoke(double.Lerp(ofPaths, 1, share)), cancellation);
        return document with
        {
            Paths = [.. paths.Select(budget.Widened)],
            Surfaces = [.. surfaces.Select(budget.Widened)],
            Warnings = [.. document.Warnings, .. ReadWarnings.OneOfEach(paths), .. Roughness(surfaces, inner)],
        };
    }

    /// <summary>A warning if keeping boundaries has left surfaces less smooth than they would otherwise be.</summary>
    private static IEnumerable<string> Roughness(IReadOnlyList<Surface> results, SplineOptions options)
    {
        bool IsRough(Surface result) => result.Report is not null && !new SurfaceSpline(result, options, default).Qualifies;
        if (options is { KeepBoundaries: true, Continuity: null } && results.Count(IsRough) is > 0 and int rough)
        {
            yield return "to keep boundaries with few controls, repeated knots of the input stay in "
                + $"{Words.Count(rough, "surface")}. For more smoothness, and more controls, give --continuity.";
        }
    }
}
