using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Fitting;

/// <summary>Least squares on a tensor product is least squares on curves, along u and then along v.</summary>
internal sealed class PatchReduction(Surface surface, FitOptions options)
{
    private readonly SplineNet _net = surface.Form;

    public static Surface Reduce(Surface surface, FitOptions options, int? degreeV)
    {
        if (options.Ends is not (Ends.C0 or Ends.None) || options.Metric != Metric.Squared || options.FreeShape || options.Enclose
            || options.NamesOptimizer)
        {
            throw new InputException(
                "a surface is reduced by least squares, with ends c0 or none, and no free shape, enclosure or optimizer.");
        }

        if (options.Degree is null == options.Tolerance is null || options.Tolerance is not (null or > 0))
        {
            throw new InputException("give either a degree, or a tolerance above 0.");
        }

        if (degreeV is not null && options.Degree is null)
        {
            throw new InputException("a degree along v needs a degree along u, in place of the tolerance.");
        }

        var reduction = new PatchReduction(surface, options);
        return options.Degree is { } degree
            ? reduction.To(degree, degreeV ?? degree)
            : reduction.Within(options.Tolerance!.Value);
    }

    private Surface To(int degreeU, int degreeV)
    {
        SurfaceDirection u = Direction(surface.AlongU, degreeU), v = Direction(surface.AlongV, degreeV);
        (double[] Shares, double[] Weights) rows = Nodes(_net.U, u), columns = Nodes(_net.V, v);
        Vec3 origin = _net.Points[0];
        Disk[] points =
            new Sections(_net, origin, Array.ConvertAll(columns.Shares, _net.V.At)).At(Array.ConvertAll(rows.Shares, _net.U.At));
        Disk[] controls = Fitted(v, columns, Disks.Transposed(Fitted(u, rows, points), u.Degree + 1));
        Vec3[][] net =
            [.. Disks.Transposed(controls, v.Degree + 1).Select(control => origin + control.Centre).Chunk(v.Degree + 1)];
        for (int corner = 0; corner < 4 && options.Ends == Ends.C0; corner++)
        {
            net[corner / 2 * u.Degree][corner % 2 * v.Degree] = surface.PointAt(corner / 2, corner % 2);
        }

        var result = new Surface(net, u.Basis, v.Basis) { Name = surface.Name };
        return result.WithReport(SurfaceGap.Bound(
            surface, result, ParameterMap.Linear(_net.U, result.Form.U), ParameterMap.Linear(_net.V, result.Form.V), 0, default));
    }

    /// <summary>Raises both degrees until the tolerance is met, and then lowers each as far as it will go.</summary>
    private Surface Within(double tolerance)
    {
        int least = options.Family?.MinDegree ?? 1, most = options.Family?.MaxDegree ?? Limits.Degree;
        Surface best = To(least, least);
        for (int degree = least + 1; !(best.Report!.DistanceBound <= tolerance); degree++)
        {
            best = degree <= most ? To(degree, degree) : throw new ToleranceException(
                $"no degrees meet the tolerance {Words.Number(tolerance)}. 'spline' has as many patches as it needs.");
        }

        foreach ((int u, int v) in (ReadOnlySpan<(int, int)>)[(1, 0), (0, 1)])
        {
            while (best.DegreeU - u >= least && best.DegreeV - v >= least
                && To(best.DegreeU - u, best.DegreeV - v) is var lower && lower.Report!.DistanceBound <= tolerance
                && lower.DegreeU + lower.DegreeV < best.DegreeU + best.DegreeV)
            {
                best = lower;
            }
        }

        return best;
    }

    /// <summary>Gauss's nodes in each span as shares of the range, between the two ends, which weigh nothing.</summary>
    private (double[] Shares, double[] Weights) Nodes(KnotVector basis, SurfaceDirection result)
    {
        GaussRule rule = GaussRule.Of(Math.Max(basis.Degree, result.FormKnots.Degree) + (_net.Weights is null ? 1 : 12));
        (double At, double Weight)[] nodes =
            rule.Over([.. basis.Breaks.Select(knot => (knot - basis.Start) / (basis.End - basis.Start))]);
        return ([0, .. nodes.Select(node => node.At), 1], [0, .. nodes.Select(node => node.Weight), 0]);
    }

    private SurfaceDirection Direction(SurfaceDirection input, int degree)
    {
        Family own = input.Family;
        Family family = options.Family
            ?? (own.IsPolynomial && degree >= own.MinDegree && degree <= own.MaxDegree ? own : Family.Bezier);
        family.CheckDegree(degree);
        if (!family.IsPolynomial)
        {
            throw new InputException($"a surface can be reduced only to a polynomial family, not to {family}.");
        }

        bool isExact = _net.Weights is null && own.IsPolynomial && input.FormKnots.Spans.Length == 1;
        if (isExact && family == own && input.Degree <= degree && options.Shape is null && input.Model is not null)
        {
            return input;
        }

        degree = isExact ? Math.Max(family.MinDegree, Math.Min(degree, input.FormKnots.Degree)) : degree;
        Dictionary<string, double> shape =
            new(options.Shape ?? new Dictionary<string, double>(), StringComparer.OrdinalIgnoreCase);
        foreach (ShapeParameter parameter in family.ShapeParameters(degree).Where(each => each.Inherited && family == own))
        {
            shape.TryAdd(parameter.Name, input.Model!.Shape[parameter.Name]);
        }

        return SurfaceDirection.Checked(new(family, shape), degree + 1);
    }

    /// <summary>The controls of the curves down the columns of a table. Kept ends are the first and last rows.</summary>
    private Disk[] Fitted(SurfaceDirection direction, (double[] Shares, double[] Weights) nodes, Disk[] table)
    {
        int rows = nodes.Shares.Length, width = table.Length / rows;
        int count = direction.Degree + 1, kept = options.Ends == Ends.C0 ? 1 : 0;
        var design = new Matrix(count, rows);
        for (int i = 0; i < count; i++)
        {
            Bernstein function = direction.Model!.BasisFunction(i);
            Array.ConvertAll(nodes.Shares, t => function.At(t).X).CopyTo(design.Row(i));
        }

        var free = new Matrix(count - 2 * kept, rows);
        for (int k = 0; k < free.Values.Length; k++)
        {
            free.Values[k] = design.Values[kept * rows + k] * Math.Sqrt(nodes.Weights[k % rows]);
        }

        QR? factors = free.Rows > 0 ? QR.OfColumns(free) : null;
        var controls = new Disk[count * width];
        for (int j = 0; j < width; j++)
        {
            Disk first = table[j], last = table[(rows - 1) * width + j];
            Disk[] rest = [.. nodes.Weights.Select((weight, row) =>
                Math.Sqrt(weight) * (table[row * width + j] - first - kept * design[count - 1, row] * (last - first)))];
            double[][] solved =
                [.. Enumerable.Range(0, 3).Select(axis => factors?.Solve(Array.ConvertAll(rest, point => point[axis])) ?? [])];
            controls[j] = first;
            controls[(count - 1) * width + j] = last;
            for (int i = 0; i < free.Rows; i++)
            {
                controls[(i + kept) * width + j] = first + new Disk(solved[0][i], solved[1][i], solved[2][i]);
            }
        }

        return controls;
    }
}
