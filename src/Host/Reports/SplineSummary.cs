using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>What refitting did, in a line for the paths, one for the surfaces, and one if controls were added.</summary>
internal static class SplineSummary
{
    public static string[] Lines(CurveDocument input, CurveDocument result, double tolerance, ShownUnit unit)
    {
        string Proven(IEnumerable<double?> bounds) =>
            bounds.Max() is { } bound ? $", {Phrases.Proven(bound, tolerance, unit)}." : ".";
        List<string> lines = [];
        if (result.Paths.Count > 0)
        {
            lines.Add($"{Words.Count(result.Paths.Count, "path")}: {Words.Count(input.Paths.Sum(Controls), "control")} to "
                + $"{result.Paths.Sum(Controls):N0}{Proven(result.Paths.Select(path => path.Report?.DistanceBound))}");
        }

        if (result.Surfaces.Count > 0)
        {
            lines.Add($"{Words.Count(result.Surfaces.Count, "surface")}: {Controls(input.Surfaces)} controls to "
                + $"{Controls(result.Surfaces)}{Proven(result.Surfaces.Select(surface => surface.Report?.DistanceBound))}");
        }

        int raised = input.Paths.Zip(result.Paths).Count(pair => Controls(pair.Second) > Controls(pair.First))
            + input.Surfaces.Zip(result.Surfaces).Count(pair => Controls(pair.Second) > Controls(pair.First));
        if (raised > 0)
        {
            int all = input.Paths.Count + input.Surfaces.Count;
            string which = all == 1 ? "" : $" in {raised:N0} of the {all:N0}";
            lines.Add($"The count of controls rose{which}: a spline this smooth and this close took more than the input has.");
        }

        return [.. lines];
    }

    /// <summary>The line for paths that were each given so many distinct controls. One with no report is unchanged.</summary>
    public static string OfCount(CurveDocument input, CurveDocument result, int count, ShownUnit unit)
    {
        long after = result.Paths.Sum(path => path.Report is null ? Controls(path) : count);
        string distinct = result.Paths.Any(path => path.Closed) ? " distinct ones" : "";
        double? bound = result.Paths.Max(path => path.Report?.DistanceBound);
        return $"{Words.Count(result.Paths.Count, "path")}: {Words.Count(input.Paths.Sum(Controls), "control")} to "
            + $"{after:N0}{distinct}{(bound is null ? "" : $", proven within {unit.Bound(bound.Value)}")}.";
    }

    private static long Controls(Surface surface) => surface.Points.Sum(row => (long)row.Count);

    private static string Controls(IReadOnlyList<Surface> surfaces) => surfaces is [var only]
        ? $"{only.Points.Count} × {only.Points[0].Count}"
        : $"{surfaces.Sum(Controls):N0}";

    /// <summary>As a file stores them, but that segments which meet share a control.</summary>
    private static long Controls(CurvePath path) => path.Segments.Runs()
        .Sum(run => run.Spline?.Points.Count - 1 ?? run.Segments.Sum(segment => (long)segment.Degree)) + 1;
}
