using CurveSwarm.Geometry;

namespace CurveSwarm.Formats;

/// <summary>SPLINE entities that have control points, read and written with their own knots.</summary>
internal static class DxfSplines
{
    private const int ClosedAndPeriodicFlags = 1 | 2, RationalFlag = 4, PlanarFlag = 8;

    /// <summary>The knots may be clamped or not, and of any multiplicity. With none they are uniform.</summary>
    /// <exception cref="InputException">The counts do not fit together, or a value is not allowed.</exception>
    public static List<Segment> Pieces(int degree, Vec3[] points, double[] weights, double[] knots, bool closed)
    {
        Family.Bezier.CheckDegree(degree);
        bool rational = weights.Any(weight => weight != weights[0]);
        if (rational && (weights.Length != points.Length || weights.Min() <= 0))
        {
            throw new InputException($"it needs a positive weight for each of its {points.Length} control points.");
        }

        if (points.Length <= degree && !closed)
        {
            throw new InputException($"degree {degree} needs at least {degree + 1} control points, not {points.Length}.");
        }

        knots = AllKnots(knots, degree, points.Length, closed);
        int count = knots.Length - degree - 1;
        if (count <= degree || knots[degree] == knots[count])
        {
            return [];
        }

        T[] Wrapped<T>(T[] values) => [.. Enumerable.Range(0, count).Select(i => values[i % values.Length])];
        var spline = new BSpline(degree, knots, Wrapped(points), weights: rational ? Wrapped(weights) : null);

        // These knots say nothing that the pieces do not: it is how a chain of Bézier segments is written.
        return knots.SequenceEqual(KnotVector.OfBezier(degree, spline.Pieces.Length).Values)
            ? [.. spline.Pieces.Select(piece => piece.WithControls(piece.Controls))]
            : [.. spline.Pieces];
    }

    /// <summary>Only a periodic spline is flagged as closed, because some programs take the one to mean the other.</summary>
    public static void Write(DxfOutput dxf, BSpline spline, DxfPen pen)
    {
        bool level = Array.TrueForAll(spline.Controls, control => control.Z == spline.Controls[0].Z);
        int flags = (level ? PlanarFlag : 0) + (spline.Weights is null ? 0 : RationalFlag)
            + (spline.IsPeriodic && !spline.Basis.StartsClamped ? ClosedAndPeriodicFlags : 0);
        dxf.Entity("SPLINE", pen);
        dxf.Pairs($"100 AcDbSpline{(level ? "|210 0|220 0|230 1" : "")}|70 {flags}");
        dxf.Pairs($"71 {spline.Degree}|72 {spline.Knots.Count}|73 {spline.Controls.Length}|74 0");
        Array.ForEach(spline.Basis.Values, knot => dxf.Number(40, knot));
        Array.ForEach(spline.WeightValues ?? [], weight => dxf.Number(41, weight));
        Array.ForEach(spline.Controls, control => dxf.Point(control.Centre));
    }

    /// <summary>The full knot vector. For a periodic curve it runs on over the first controls again.</summary>
    private static double[] AllKnots(double[] knots, int degree, int count, bool closed)
    {
        // Copies of one knot are sometimes rounded differently, down to six digits.
        double rounding = 2e-6 * knots.Select(Math.Abs).DefaultIfEmpty().Max();
        for (int i = 1; i < knots.Length; i++)
        {
            knots[i] = knots[i] >= knots[i - 1] - rounding
                ? Math.Max(knots[i], knots[i - 1])
                : throw new InputException("its knots decrease.");
        }

        // A periodic curve may have one period, as AutoCAD stores it.
        return knots.Length == 0 ? KnotVector.Uniform(degree, count, closed).Values
            : closed && knots.Length == count + 1 ? KnotVector.Over(degree, knots, isPeriodic: true).Values
            : knots.Length == count + degree + 1 || (closed && knots.Length == count + 2 * degree + 1) ? knots
            : knots.Length == count + degree - 1 ? [knots[0], .. knots, knots[^1]]
            : throw new InputException(
                $"{count} control points of degree {degree} need {count + degree + 1} knots, not {knots.Length}.");
    }
}
