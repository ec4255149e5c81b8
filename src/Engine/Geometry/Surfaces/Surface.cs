using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>
/// A tensor-product surface over u and v in [0, 1]. Each direction is a family with its shape, or a B-spline, whose range of
/// knots is spread over [0, 1]. Immutable, and safe to share between threads.
/// </summary>
/// <remarks>
/// The point at (u, v) is <c>S(u, v) = Σ fᵢ(u) gⱼ(v) Pᵢⱼ</c>, over all i and j. Pᵢⱼ is the control point <c>Points[i][j]</c>, and
/// the fᵢ and gⱼ are the basis functions of <see cref="U"/> and <see cref="V"/>. With weights, each term is multiplied by its
/// own, and the sum divided by <c>Σ fᵢ(u) gⱼ(v) wᵢⱼ</c>.
/// </remarks>
/// <example><code>
/// var dome = new Surface([
///     [new(0, 0, 0), new(0, 1, 1), new(0, 2, 0)],
///     [new(1, 0, 1), new(1, 1, 3), new(1, 2, 1)],
///     [new(2, 0, 0), new(2, 1, 1), new(2, 2, 0)]]);
/// Console.WriteLine(dome.PointAt(0.5, 0.5));   // the top, at (1, 1, 1.25)
/// Console.WriteLine(dome.NormalAt(0.5, 0.5));   // straight up
/// </code></example>
public sealed class Surface
{
    private readonly Vec3[][] _points;
    private readonly double[][]? _weights;

    // For a patch without knots or weights: the curves along u through the controls Q[*, j].
    private readonly Segment[]? _columns;

    /// <summary>Makes a surface whose degrees follow from the size of its net, and from any knots.</summary>
    /// <param name="points">Rows of equal length. The first index runs along u.</param>
    /// <param name="u">The basis along u; Bézier by default.</param>
    /// <param name="v">The basis along v; Bézier by default.</param>
    /// <exception cref="InputException">The net is ragged, or a count or a value is not allowed.</exception>
    public Surface(IReadOnlyList<IReadOnlyList<Vec3>> points, SurfaceBasis? u = null, SurfaceBasis? v = null)
        : this(points, null, u, v, null)
    {
    }

    internal Surface(
        IReadOnlyList<IReadOnlyList<Vec3>> points, IReadOnlyList<IReadOnlyList<double>>? weights,
        SurfaceBasis? u, SurfaceBasis? v, string? name)
    {
        CheckGrid(points);
        Name = name;
        _points = [.. points.Select(row => row.ToArray())];
        AlongV = Placed("along v, row 1", () => SurfaceDirection.Checked(v, points[0].Count));
        AlongU = Placed("along u", () => SurfaceDirection.Checked(u, points.Count));
        if (weights is not null)
        {
            _weights = weights.Count == points.Count
                ? [.. weights.Select((row, i) => Placed($"row {i + 1}", () => SegmentRules.CheckedWeights(
                    AlongU.Family == Family.Bezier ? AlongV.Family : AlongU.Family, row, points[0].Count)!))]
                : throw new InputException($"there are {points.Count} rows of points, but {weights.Count} of weights.");
        }
        else if (AlongU.Knots is null && AlongV.Knots is null)
        {
            _columns = [.. Enumerable.Range(0, points[0].Count).Select(j => AlongU.Curve(Column(j)))];
        }
    }

    /// <summary>A label, which conversions keep.</summary>
    public string? Name { get; init; }

    /// <summary>What was proven about it, if it is the result of refitting or reducing.</summary>
    public SurfaceReport? Report { get; private set; }

    /// <summary>The control net. The first index runs along u.</summary>
    public IReadOnlyList<IReadOnlyList<Vec3>> Points => Array.ConvertAll(_points, row => row.AsReadOnly());

    /// <summary>The weight of each control of a rational surface, or null.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Weights => _weights?.Select(row => row.AsReadOnly()).ToArray();

    /// <summary>The basis along u, with every shape parameter.</summary>
    public SurfaceBasis U => AlongU.Basis;

    /// <summary>The basis along v, with every shape parameter.</summary>
    public SurfaceBasis V => AlongV.Basis;

    /// <summary>The degree along u: without knots, one less than the number of rows.</summary>
    public int DegreeU => AlongU.Degree;

    /// <summary>The degree along v: without knots, one less than the length of a row.</summary>
    public int DegreeV => AlongV.Degree;

    /// <summary>The four edges: u = 0 and u = 1, which run along v, then v = 0 and v = 1, which run along u.</summary>
    /// <exception cref="InvalidOperationException">An edge has several pieces. Use <see cref="PathAtU"/>.</exception>
    public IReadOnlyList<Segment> Boundaries => _columns is null
        ? [CurveAtU(0), CurveAtU(1), CurveAtV(0), CurveAtV(1)]
        : [AlongV.Curve(_points[0]), AlongV.Curve(_points[^1]), _columns[0], _columns[^1]];

    internal SurfaceDirection AlongU { get; }

    internal SurfaceDirection AlongV { get; }

    /// <summary>Whether it is one patch, with neither knots nor weights.</summary>
    internal bool IsPlainPatch => _columns is not null;

    /// <summary>The same surface in B-spline form: exact, or for trigonometric families right to below rounding.</summary>
    internal SplineNet Form => field ??= MakeForm();

    /// <summary>Makes a rational surface, whose directions are Bézier or B-spline.</summary>
    /// <param name="points">Rows of equal length. The first index runs along u.</param>
    /// <param name="weights">A positive weight for each point.</param>
    /// <param name="u">The basis along u; Bézier by default.</param>
    /// <param name="v">The basis along v; Bézier by default.</param>
    /// <exception cref="InputException">The net is ragged, or a count or a value is not allowed.</exception>
    public static Surface Rational(
        IReadOnlyList<IReadOnlyList<Vec3>> points, IReadOnlyList<IReadOnlyList<double>> weights,
        SurfaceBasis? u = null, SurfaceBasis? v = null) => new(points, weights, u, v, null);

    /// <summary>
    /// The surface that a grid of measured points stands for: the C2 bicubic B-spline through them all, with about as many
    /// controls. <c>SplineFitter.FitSurface</c> then finds one with fewer.
    /// </summary>
    /// <param name="points">
    /// Rows of equal length. The first index runs along u. If the last row or column repeats the first, it closes.
    /// </param>
    /// <exception cref="InputException">The grid is ragged or too small, or a point is not allowed.</exception>
    /// <example><code>
    /// Vec3[] Row(int i) => [.. Enumerable.Range(0, 20).Select(j => new Vec3(i, j, Math.Sin(i / 4.0) * Math.Cos(j / 4.0)))];
    /// Surface terrain = Surface.FromSamples([.. Enumerable.Range(0, 20).Select(Row)]);
    /// Console.WriteLine(terrain.PointAt(0.5, 0.5));
    /// </code></example>
    public static Surface FromSamples(IReadOnlyList<IReadOnlyList<Vec3>> points) => GridInterpolation.Through(points);

    /// <summary>The curve along v at a fixed u.</summary>
    /// <exception cref="InvalidOperationException">It has several pieces. Use <see cref="PathAtU"/>.</exception>
    public Segment CurveAtU(double u) => OnlyPiece(PathAtU(u));

    /// <summary>The curve along u at a fixed v.</summary>
    /// <exception cref="InvalidOperationException">It has several pieces. Use <see cref="PathAtV"/>.</exception>
    public Segment CurveAtV(double v) => OnlyPiece(PathAtV(v));

    /// <summary>The curve along v at a fixed u, in as many pieces as it has. A B-spline's keeps its knots.</summary>
    public CurvePath PathAtU(double u) => IsPlainPatch ? new(DerivativeAlongV(u, 0)) : Section(Form, u, AlongV);

    /// <summary>The curve along u at a fixed v, in as many pieces as it has. A B-spline's keeps its knots.</summary>
    public CurvePath PathAtV(double v) => IsPlainPatch
        ? new(AlongU.Curve(_points.Select(row => AlongV.Curve(row).PointAt(v))))
        : Section(Form.Transposed(), v, AlongU);

    /// <summary>The point at (u, v).</summary>
    public Vec3 PointAt(double u, double v) => DerivativeAt(u, v, 0, 0);

    /// <summary>The partial derivative of the given orders, each from 0 to 30.</summary>
    public Vec3 DerivativeAt(double u, double v, int orderU, int orderV)
    {
        if (IsPlainPatch)
        {
            return DerivativeAlongV(u, orderU).DerivativeAt(v, orderV);
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)orderU, (uint)Limits.Degree, nameof(orderU));
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)orderV, (uint)Limits.Degree, nameof(orderV));
        return Math.Pow(Form.U.End - Form.U.Start, orderU) * Math.Pow(Form.V.End - Form.V.Start, orderV)
            * Form.DerivativeAt(Form.U.At(u), Form.V.At(v), orderU, orderV);
    }

    /// <summary>
    /// The unit normal, along ∂S/∂u × ∂S/∂v. Where that vanishes, as at a pole, it is the normal just inside the patch. It is
    /// zero only if the patch has no area there.
    /// </summary>
    public Vec3 NormalAt(double u, double v)
    {
        double towardsU = u < 0.5 ? 1 : -1;
        double towardsV = v < 0.5 ? 0.7 : -0.7;
        foreach (double step in (ReadOnlySpan<double>)[0, 1e-7, 1e-5, 1e-3])
        {
            double nearU = u + step * towardsU;
            double nearV = v + step * towardsV;
            if (Normal(DerivativeAt(nearU, nearV, 1, 0), DerivativeAt(nearU, nearV, 0, 1)) is { } normal)
            {
                return normal;
            }
        }

        return default;
    }

    /// <summary>The same surface as a Bézier patch, exactly.</summary>
    /// <exception cref="InputException">
    /// A direction is trigonometric, or its Bézier degree is past the limit, or the surface has several patches.
    /// </exception>
    public Surface ToBezier() => ToPatches() is [var only]
        ? only
        : throw new InputException("this B-spline surface is several Bézier patches. Convert its document to get them all.");

    /// <summary>A B-spline surface on these controls.</summary>
    internal static Surface Of(SplineNet net, string? name) => new(
        [.. net.Points.Chunk(net.V.Count)],
        net.Weights?.Chunk(net.V.Count).ToArray(),
        new(Family.Bezier) { Knots = net.U.Values },
        new(Family.Bezier) { Knots = net.V.Values },
        name);

    /// <exception cref="InputException">The rows are too few or ragged, or a point is not allowed.</exception>
    internal static void CheckGrid(IReadOnlyList<IReadOnlyList<Vec3>> points)
    {
        if (points.Count < 2)
        {
            throw new InputException($"a surface needs at least 2 rows of points, not {points.Count}.");
        }

        for (int i = 0; i < points.Count; i++)
        {
            IReadOnlyList<Vec3> row = points[i].Count == points[0].Count ? points[i] : throw new InputException(
                $"row {i + 1} has {Words.Count(points[i].Count, "point")}, but row 1 has {points[0].Count}.");
            Placed($"along v, row {i + 1}", () => SegmentRules.CheckedDisks(row, null, "control"));
        }
    }

    /// <summary>The same surface with a report of this bound, or with none.</summary>
    internal Surface WithReport(double? distanceBound)
    {
        var copy = (Surface)MemberwiseClone();
        copy.Report = distanceBound is { } bound ? new(bound) : null;
        return copy;
    }

    /// <summary>Its Bézier patches, exactly, with v changing fastest.</summary>
    /// <exception cref="InputException">A direction is trigonometric, or its Bézier degree is past the limit.</exception>
    internal Surface[] ToPatches()
    {
        if (!AlongU.Family.IsPolynomial || !AlongV.Family.IsPolynomial)
        {
            throw new InputException($"a {Family.QtBezier} surface is not polynomial, so it has no exact Bézier form.");
        }

        Surface Patch(int spanU, int spanV)
        {
            Disk[][] rows = [.. Form.Patch(spanU, spanV, default).Chunk(Form.V.Degree + 1)];
            return new(
                Array.ConvertAll(rows, row => Array.ConvertAll(row, control => control.Centre / control.Radius)),
                _weights is null ? null : Array.ConvertAll(rows, row => Array.ConvertAll(row, control => control.Radius)),
                null, null, Name);
        }

        return [.. Form.U.Spans.SelectMany(spanU => Form.V.Spans.Select(spanV => Patch(spanU, spanV)))];
    }

    /// <summary>The unit normal of two tangents, or null if rounding would decide its direction.</summary>
    internal static Vec3? Normal(Vec3 alongU, Vec3 alongV)
    {
        double size = Math.Max(alongU.Length, alongV.Length);
        Vec3 normal = (alongU / size).Cross(alongV / size);
        return normal.Length > 1e-10 ? normal.Normalized() : null;
    }

    /// <summary>For a plain patch, a derivative with respect to u at a fixed u, as a curve along v.</summary>
    internal Segment DerivativeAlongV(double u, int orderU) =>
        AlongV.Curve(_columns!.Select(column => column.DerivativeAt(u, orderU)));

    private static CurvePath Section(SplineNet net, double share, SurfaceDirection along)
    {
        BSpline curve = net.CurveAt(net.U.At(share));
        return along.Knots is null ? new(curve.Pieces[0].WithControls(curve.Controls)) : curve.ToPath();
    }

    private static Segment OnlyPiece(CurvePath path) => path.Segments is [var only]
        ? only
        : throw new InvalidOperationException("This curve of a B-spline surface has several pieces. Use PathAtU or PathAtV.");

    private static T Placed<T>(string place, Func<T> check)
    {
        try
        {
            return check();
        }
        catch (InputException error)
        {
            throw error.At(place);
        }
    }

    private IEnumerable<Vec3> Column(int j) => _points.Select(row => row[j]);

    private SplineNet MakeForm()
    {
        Vec3[][] columns = [.. _points[0].Select((_, j) => AlongU.Form(Column(j)))];
        Vec3[] points = [.. columns[0].SelectMany((_, i) => AlongV.Form(columns.Select(column => column[i])))];
        return new(AlongU.FormKnots, AlongV.FormKnots, points, _weights?.SelectMany(row => row).ToArray());
    }
}
