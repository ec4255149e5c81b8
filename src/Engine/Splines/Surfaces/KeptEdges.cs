using CurveSwarm.Geometry;

namespace CurveSwarm.Splines;

/// <summary>
/// Fits a surface whose edges depend on themselves alone, whichever way they run. An edge that is already such a spline stays.
/// Any other keeps its parameter, and is refined until it fits. The surface has the knots of its edges, and more.
/// </summary>
internal static class KeptEdges
{
    // The share of the tolerance that an edge may take, whatever the rest of the surface aims at.
    private const double EdgeShare = 0.6;

    /// <summary>Null if it takes more than so many cells.</summary>
    public static GridFit? Fit(
        SplineNet net, Vec3 origin, ParametricDirection directionU, ParametricDirection directionV,
        double aim, int mostCells, CancellationToken cancellation)
    {
        Refinement alongU = new(directionU), alongV = new(directionV);
        Layout?[] Edges(SplineNet surface, ParametricDirection across) => across.IsPeriodic ? [null, null]
            : [.. new[] { surface.V.Start, surface.V.End }.Select(v =>
                Edge(new(new Sections(surface, origin, [v]), across.Options)))];
        Layout?[] edges = [.. Edges(net, alongV.Direction), .. Edges(net.Transposed(), alongU.Direction)];
        Layout u = alongU.Holding(edges[..2].OfType<Layout>()), v = alongV.Holding(edges[2..].OfType<Layout>());
        while ((long)u.Spans * v.Spans <= mostCells)
        {
            var fit = new GridFit(net, origin, u, v, edges);
            if (fit.Meets(aim, cancellation))
            {
                return fit;
            }

            double level = 0.7 * Math.Max(u.Error, v.Error) is var worst && worst > 0.1 * aim ? worst : -1;
            (Layout U, Layout V) finer = (alongU.Refined(u, level), alongV.Refined(v, level));
            (u, v) = finer == (u, v) ? (Refinement.Halved(u, level), Refinement.Halved(v, level)) : finer;
        }

        return null;
    }

    private static Layout Edge(ParametricDirection direction)
    {
        double limit = EdgeShare * direction.Options.Tolerance;
        var refinement = new Refinement(direction);
        Layout layout = refinement.Unchanged ?? refinement.Holding([]);
        for (int round = 0; round < 30 && layout.Error > limit; round++)
        {
            layout = refinement.Refined(layout, limit);
        }

        return layout;
    }
}
