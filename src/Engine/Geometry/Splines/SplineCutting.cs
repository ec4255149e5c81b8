namespace CurveSwarm.Geometry;

/// <summary>Parts of a B-spline that keep its knots.</summary>
internal static class SplineCutting
{
    /// <summary>The part of a curve without radii between two rising parameters, clamped there by inserting knots.</summary>
    public static BSpline Portion(this BSpline spline, double from, double to)
    {
        if (from == spline.Basis.Start && to == spline.Basis.End)
        {
            return spline;
        }

        KnotVector basis = spline.Basis;
        int degree = spline.Degree, first = basis.SpanAt(from), last = basis.SpanAt(Math.BitDecrement(to));
        Disk[] kept = [.. Enumerable.Range(first - degree, last - first + degree + 1)
            .Select(i => (spline.WeightValues?[i] ?? 1) * new Disk(spline.Controls[i].Centre, 1))];
        KnotVector.ClampStart(basis.Values.AsSpan(first - degree + 1), kept.AsSpan(..(degree + 1)), from);
        KnotVector.ClampEnd(basis.Values.AsSpan(last - degree + 1), kept.AsSpan(^(degree + 1)..), from, to);
        return new(
            degree,
            KnotVector.Over(degree, [from, .. basis.Values.AsSpan((first + 1)..(last + 1)), to], isPeriodic: false).Values,
            [.. kept.Select(control => control.Centre / control.Radius)],
            weights: spline.Weights is null ? null : [.. kept.Select(control => control.Radius)]);
    }

    /// <summary>
    /// The parameter that comes nearest to a point. An end, or else a knot, is preferred if it is as good as that.
    /// </summary>
    /// <param name="spline">The curve.</param>
    /// <param name="point">The point.</param>
    /// <param name="prefersEnd">Which end to try first, since those of a closed curve are one point.</param>
    public static double Nearest(this BSpline spline, Vec3 point, bool prefersEnd)
    {
        CurvePath path = spline.ToPath();
        double Distance(double t) => (path.PointAt(t) - point).Length;
        double[] breaks = spline.Basis.Breaks;
        double foot = NearestPoint.Anywhere(Array.ConvertAll(spline.Pieces, each => each.Form), new(point)).Parameter;
        double best = spline.Basis.AfterPieces(foot);
        double enough = 1.01 * Distance(best) + 1e-9 * BoundingBox.Of(spline.Points).Size.Length;
        double[] knots = [breaks[prefersEnd ? ^1 : 0], breaks[prefersEnd ? 0 : ^1], breaks.MinBy(knot => Math.Abs(knot - best))];
        return knots.FirstOrDefault(knot => Distance(knot) <= enough, best);
    }
}
