using CurveSwarm.Numerics;

namespace CurveSwarm.Geometry;

/// <summary>
/// Curves along u on a surface, at some values of v. They share one basis, so together they are one curve in many dimensions.
/// Points are relative to an origin, and tables of them have a row for each u and a column for each curve.
/// </summary>
internal sealed class Sections
{
    private readonly Disk[] _controls;

    public Sections(SplineNet net, Vec3 origin, double[] across)
    {
        Basis = net.U;
        Width = across.Length;
        _controls = Disks.Transposed(Blend(net.V, Disks.Transposed(net.Homogeneous(origin), net.U.Count), across), Width);
    }

    public KnotVector Basis { get; }

    public int Width { get; }

    /// <summary>Enough parameters to show the shape of a curve on this basis.</summary>
    public static double[] Showing(KnotVector basis)
    {
        // Of a dense grid every other line or so will do, since a cubic spreads any feature over its neighbours.
        int stride = basis.Degree < 3 ? 1 : Math.Min(3, 1 + basis.Spans.Length / 100);
        int parts = Math.Max(basis.Degree > 3 ? 3 : 1, (Math.Max(12, 2 * basis.Degree) - 1) / basis.Spans.Length + 1);
        return [.. Intervals.Divided(basis.Breaks, parts).SkipLast(1).Where((_, i) => i % stride == 0), basis.End];
    }

    [MethodImpl(AggressiveOptimization)]
    public Disk[] At(params double[] parameters)
    {
        Disk[] points = Blend(Basis, _controls, parameters);
        foreach (ref Disk point in points.AsSpan())
        {
            point = (point / point.Radius).With(Disk.RadiusChannel, 0);
        }

        return points;
    }

    [MethodImpl(AggressiveOptimization)]
    private static Disk[] Blend(KnotVector basis, Disk[] controls, double[] parameters)
    {
        int width = controls.Length / basis.Count;
        var points = new Disk[parameters.Length * width];
        double[] shares = new double[basis.Degree + 1];
        for (int row = 0; row < parameters.Length; row++)
        {
            int span = basis.SpanAt(parameters[row]);
            basis.Evaluate(span, parameters[row], 0, shares);
            for (int i = 0; i < shares.Length; i++)
            {
                Disks.AddScaled(points.AsSpan(row * width, width), shares[i], controls.AsSpan((span - basis.Degree + i) * width));
            }
        }

        return points;
    }
}
