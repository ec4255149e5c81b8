using CurveSwarm.Geometry;
using CurveSwarm.Numerics;
using CurveSwarm.Search;

namespace CurveSwarm.Modelling;

/// <summary>Chooses a surface's shape parameters for least bending, with the controls fixed.</summary>
internal static class SurfaceFairing
{
    // Keeps a pole from making NaN, in single precision too.
    private const double Tiny = 1e-12;
    private const double Penalty = 10;

    // Every row of the kernel's table holds each basis function.
    private const int MostControls = 64;

    // A slow edge gathers its bending into a narrow strip, so the panels shrink towards the edges.
    private static readonly double[] Panels = [0, 0.03, 0.18, 0.5, 0.82, 0.97, 1];

    public static SurfaceFairResult Fair(Surface surface, FairOptions options, CancellationToken cancellation)
    {
        options.Search.CheckRepeatable();
        options.Evaluator.RequireNamedDevice();
        double before = Energy(surface.Form);
        ShapeParameter[] alongU = Parameters(surface.AlongU), ranges = [.. alongU, .. Parameters(surface.AlongV)];
        if (ranges.Length == 0 || !(before > 1e-16))
        {
            return new(surface, before, before, 0);
        }

        if (Math.Max(surface.Form.U.Count, surface.Form.V.Count) > MostControls)
        {
            throw new InputException($"a surface to fair may have at most {MostControls} controls each way.");
        }

        FitnessKernel kernel = FitnessKernel.Of(ranges.Length, shares =>
        {
            Term[] values = [.. ranges.Select((range, p) => range.Minimum + (range.Maximum - range.Minimum) * shares[p])];
            return Fitness(surface, values[..alongU.Length], values[alongU.Length..], before);
        });
        var searches = new SmallSearches(options.Evaluator, cancellation);
        IReadOnlyList<double> found =
            searches.Minimize(kernel, new Box(ranges.Length, 0, 1), options.Search, Purpose.WholeSearch);
        (string, double)[] best = [.. ranges.Zip(found, (range, share) =>
            (range.Name, Math.Clamp(double.Lerp(range.Minimum, range.Maximum, share), range.Minimum, range.Maximum)))];
        var faired = new Surface(
            surface.Points, surface.U with { Shape = best[..alongU.Length].ToDictionary() },
            surface.V with { Shape = best[alongU.Length..].ToDictionary() })
        {
            Name = surface.Name,
        };

        // A finer rule than the kernel's has the last word.
        double after = Energy(faired.Form);
        return after < (1 - 1e-10) * before
            ? new(faired, before, after, searches.Evaluations) { Warnings = searches.Warnings }
            : new(surface, before, before, searches.Evaluations) { Warnings = searches.Warnings };
    }

    private static ShapeParameter[] Parameters(SurfaceDirection direction) =>
        [.. direction.Family.ShapeParameters(direction.Degree)];

    private static (double At, double Weight)[] Nodes(KnotVector basis, int each)
    {
        double[] cuts = basis.Spans.Length > 4 ? basis.Breaks : [.. basis.Breaks.Union(Panels.Select(basis.At)).Order()];
        return GaussRule.Of(cuts.Length > 20 ? 3 : each).Over(cuts);
    }

    private static double Energy(SplineNet net)
    {
        double energy = 0, unit = BoundingBox.Of(net.Points).Size.Length;
        (double At, double Weight)[] columns = Nodes(net.V, 10);
        foreach ((double u, double down) in unit > 0 ? Nodes(net.U, 10) : [])
        {
            foreach ((double v, double across) in columns)
            {
                Vec3 Slope(int orderU, int orderV) => net.DerivativeAt(u, v, orderU, orderV) / unit;
                Vec3 su = Slope(1, 0), sv = Slope(0, 1), normal = su.Cross(sv).Normalized();
                double area = su.Cross(sv).Length;
                double l = Slope(2, 0).Dot(normal), m = Slope(1, 1).Dot(normal), n = Slope(0, 2).Dot(normal);
                double mean = su.Dot(su) * n - 2 * su.Dot(sv) * m + sv.Dot(sv) * l;
                energy += area > Tiny * su.Length * sv.Length
                    ? down * across * (Math.Pow(mean / area, 2) - 2 * (l * n - m * m)) / area
                    : 0;
            }
        }

        return energy;
    }

    /// <summary>The energy as a share of the present one, plus a penalty for edges that stall. κ₁² + κ₂² is 4H² − 2K.</summary>
    private static Term Fitness(Surface surface, Term[] shapeU, Term[] shapeV, double energy)
    {
        const int Orders = 3;
        SplineNet net = surface.Form;
        double unit = BoundingBox.Of(net.Points).Size.Length;
        TermVector[][] points =
            [.. surface.Points.Select(row => row.Select(point => (TermVector)((point - net.Points[0]) / unit)).ToArray())];
        Term[,] basisU = Basis(surface.AlongU, shapeU), basisV = Basis(surface.AlongV, shapeV);
        Term bending = Term.SumRows(Table(net), row =>
        {
            Term[] Functions(Term[,] basis, int first) => [.. Enumerable.Range(0, basis.GetLength(1))
                .Select(i => Term.Sum(basis.GetLength(0), k => basis[k, i] * row[first + k]))];
            static TermVector Blend(Term[] functions, IEnumerable<TermVector> controls) =>
                functions.Zip(controls, (function, control) => function * control).Aggregate((sum, next) => sum + next);
            Term[][] down = [.. Enumerable.Range(0, Orders).Select(order => Functions(basisU, 1 + order * net.U.Count))];
            TermVector[][] curves =
                [.. Enumerable.Range(0, Orders).Select(order => Functions(basisV, 1 + Orders * net.U.Count + order * net.V.Count))
                .Select(across => Array.ConvertAll(points, controls => Blend(across, controls)))];
            TermVector Slope(int orderU, int orderV) => Blend(down[orderU], curves[orderV]);
            TermVector su = Slope(1, 0), sv = Slope(0, 1), normal = su.Cross(sv);
            Term square = Term.Max(normal.Dot(normal), Tiny);
            Term l = Slope(2, 0).Dot(normal), m = Slope(1, 1).Dot(normal), n = Slope(0, 2).Dot(normal);
            Term mean = su.Dot(su) * n - 2 * su.Dot(sv) * m + sv.Dot(sv) * l;
            return row[0] * (mean * mean / square - 2 * (l * n - m * m)) / (square * Term.Sqrt(square));
        });

        Term Stall(SurfaceDirection direction, Term[] shape, IEnumerable<Vec3> edge) =>
            shape.Length == 0 ? 0 : new ShapedCurve(direction.Curve(edge), unit, shape).Stall();
        return bending / energy + Penalty * (Stall(surface.AlongU, shapeU, surface.Points.Select(row => row[row.Count / 2]))
            + Stall(surface.AlongV, shapeV, surface.Points[points.Length / 2]));
    }

    private static Term[,] Basis(SurfaceDirection direction, Term[] shape) => direction.Knots is { } knots
        ? ShapedBasis.Of(Matrix.Identity(knots.Count))
        : ShapedCurve.Basis(direction.Model!, shape);

    /// <summary>
    /// A row for each node: its weight, then the form's basis along u with two derivatives, and the same along v.
    /// </summary>
    private static double[,] Table(SplineNet net)
    {
        static (double Weight, double[] Values)[] Rows(KnotVector basis) =>
            Array.ConvertAll(Nodes(basis, basis.Degree <= 6 ? 4 : 6), node =>
        {
            double[] values = new double[3 * basis.Count];
            int span = basis.SpanAt(node.At);
            for (int order = 0; order < 3; order++)
            {
                basis.Evaluate(span, node.At, order, values.AsSpan(order * basis.Count + span - basis.Degree));
            }

            return (node.Weight, values);
        });
        (double Weight, double[] Values)[] down = Rows(net.U), across = Rows(net.V);
        double[,] table = new double[down.Length * across.Length, 1 + 3 * (net.U.Count + net.V.Count)];
        for (int row = 0; row < table.GetLength(0); row++)
        {
            (int i, int j) = Math.DivRem(row, across.Length);
            foreach ((int column, double value) in down[i].Values.Concat(across[j].Values)
                .Prepend(down[i].Weight * across[j].Weight).Index())
            {
                table[row, column] = value;
            }
        }

        return table;
    }
}
