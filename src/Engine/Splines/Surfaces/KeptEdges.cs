using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// Fits a surface whose edges depend on themselves alone, whichever way they run. An edge that is already such a spline stays.
/// Any other keeps its parameter, and has its spans halved until it fits. The surface has the knots of its edges, and more.
/// </summary>
internal static class KeptEdges
{
    // The share of the tolerance that an edge may take, whatever the rest of the surface aims at.
    private const double EdgeShare = 0.6;

    /// <summary>Null if it takes more than so many cells.</summary>
    public static GridFit? Fit(
        SplineNet net, Vec3 origin, Course alongU, Course alongV, double aim, int mostCells, CancellationToken cancellation)
    {
        Layout?[] Edges(SplineNet surface, Course across) => across.IsPeriodic ? [null, null]
            : [.. new[] { surface.V.Start, surface.V.End }.Select(v =>
                Edge(new(new Sections(surface, origin, [v]), across.Options)))];
        Layout?[] edges = [.. Edges(net, alongV), .. Edges(net.Transposed(), alongU)];
        Layout u = Holding(alongU, edges[..2]), v = Holding(alongV, edges[2..]);
        while ((long)u.Spans * v.Spans <= mostCells)
        {
            var fit = new GridFit(net, origin, u, v, edges);
            if (fit.Meets(aim, cancellation))
            {
                return fit;
            }

            double level = 0.7 * Math.Max(u.Error, v.Error) is var worst && worst > 0.1 * aim ? worst : -1;
            u = Halved(u, level);
            v = Halved(v, level);
        }

        return null;
    }

    private static Layout Edge(Course course)
    {
        double limit = EdgeShare * course.Options.Tolerance;
        if (course.OwnKnots is { } knots && Layout.Keeping(course, course.Basis(knots)) is var own && own.Error < 1e-3 * limit)
        {
            return own;
        }

        Layout layout = Holding(course, []);
        for (int round = 0; round < 30 && layout.Error > limit; round++)
        {
            layout = Halved(layout, limit);
        }

        return layout;
    }

    /// <summary>The coarsest layout that has every knot of these edges.</summary>
    private static Layout Holding(Course course, Layout?[] edges)
    {
        IEnumerable<double> knots = edges.OfType<Layout>().SelectMany(edge => Inner(edge.Basis).CountBy(knot => knot))
            .GroupBy(knot => knot.Key, (knot, repeats) => Enumerable.Repeat(knot, repeats.Max(each => each.Value)))
            .SelectMany(repeats => repeats);
        double[] inner = [.. knots];
        for (int parts = 2; inner.Length + course.Creases.Input.Length - 1 < course.LeastSpans; parts *= 2)
        {
            inner = [.. inner, .. Intervals.Divided([0, 1], parts)[1..^1].Except(inner)];
        }

        return Layout.Keeping(course, course.Basis(inner));
    }

    private static Layout Halved(Layout layout, double level)
    {
        double[] breaks = layout.Basis.Breaks;
        IEnumerable<double> middles = layout.SpanErrors().Index().Where(span => span.Item > level)
            .Select(span => (breaks[span.Index] + breaks[span.Index + 1]) / 2);
        return Layout.Keeping(layout.Course, layout.Course.Basis(Inner(layout.Basis).Concat(middles)));
    }

    private static IEnumerable<double> Inner(KnotVector basis) => basis.Values.Where(knot => knot is > 0 and < 1);
}
