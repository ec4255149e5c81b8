namespace CurveSwarm.Geometry;

/// <summary>Where segments meet, for formats in which each piece starts at the end of the one before.</summary>
internal static class Chains
{
    /// <summary>The share of a coordinate's size below which a gap is only rounding.</summary>
    public const double Rounding = 1e-13;

    public static bool Meet(Vec3 one, Vec3 other) => one == other || (one - other).Length <= Rounding * one.Length;

    /// <summary>
    /// A path cut at its gaps. A part is closed only if it is the whole of a closed path, and ends at its start.
    /// </summary>
    public static IEnumerable<CurvePath> Unbroken(CurvePath path)
    {
        var run = new List<Segment>();
        foreach (Segment segment in path.Segments)
        {
            if (run.Count > 0 && !Meet(run[^1].End, segment.Start))
            {
                yield return path.LabelledAlike(run);
                run.Clear();
            }

            run.Add(segment);
        }

        bool closed = path.Closed && run.Count == path.Segments.Count && Meet(run[^1].End, run[0].Start);
        yield return path.LabelledAlike(run) with { Closed = closed };
    }

    /// <summary>The same segment but for its two end points.</summary>
    public static Segment WithEnds(this Segment segment, Vec3 start, Vec3 end)
    {
        if (start == segment.Start && end == segment.End)
        {
            return segment;
        }

        Disk[] controls =
            [new(start, segment.Controls[0].Radius), .. segment.Controls.AsSpan(1..^1), new(end, segment.Controls[^1].Radius)];
        int dimension = start.Z == 0 && end.Z == 0 ? segment.Dimension : 3;
        return new(
            segment.Family, controls, dimension, segment.HasRadii, segment.ShapeValues, segment.WeightValues, segment.Bulge);
    }

    /// <summary>Bézier segments and arcs run backwards. B-splines stay whole.</summary>
    public static List<Segment> Reversed(IReadOnlyList<Segment> segments) =>
        [.. segments.Runs().Reverse().SelectMany(run => run.Spline?.Reversed.Pieces ?? run.Segments.Reverse().Select(Reversed))];

    /// <summary>A Bézier segment or an arc run backwards.</summary>
    public static Segment Reversed(Segment segment) => new(
        segment.Family,
        [.. Enumerable.Reverse(segment.Controls)],
        segment.Dimension,
        segment.HasRadii,
        weights: segment.WeightValues is { } weights ? [.. Enumerable.Reverse(weights)] : null,
        bulge: 0 - segment.Bulge);
}
