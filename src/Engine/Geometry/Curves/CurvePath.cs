using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>A chain of segments, open or closed. Immutable, and safe to share between threads.</summary>
/// <remarks>
/// Queries take a parameter u. Segment k, counted from 0, runs from u = k to k + 1, unless the path has <see cref="Knots"/>.
/// </remarks>
/// <example><code>
/// var outline = new CurvePath(
///     Segment.Bezier(new(0, 0), new(2, 0)),
///     Segment.Arc(new(2, 0), new(0, 0), bulge: 1)) { Name = "half disc", Closed = true };
/// Console.WriteLine(outline.Length());   // 2 + π
/// Console.WriteLine(outline.PointAt(1.5));   // the middle of the second segment, at (1, 1)
/// </code></example>
public sealed partial record CurvePath
{
    /// <summary>Makes a path. Its segments may differ in family, degree, dimension and in having radii.</summary>
    /// <exception cref="InputException">There are no segments.</exception>
    public CurvePath(params IEnumerable<Segment> segments)
    {
        Segment[] copy = [.. segments];
        Array.ForEach(copy, segment => ArgumentNullException.ThrowIfNull(segment, nameof(segments)));
        Segments = copy.Length > 0 ? copy : throw new InputException("a path needs at least one segment.");
    }

    /// <summary>The segments, in order.</summary>
    public IReadOnlyList<Segment> Segments { get; }

    /// <summary>A label, which results keep.</summary>
    public string? Name { get; init; }

    /// <summary>The layer that it is on, or null for none. Results keep it.</summary>
    public string? Layer { get; init; }

    /// <summary>Its colour in DXF, as an index in AutoCAD's palette, or null for that of its layer. Results keep it.</summary>
    /// <exception cref="InputException">It is not from 1 to 255.</exception>
    public int? Colour
    {
        get;
        init => field = value is null or (>= 1 and <= 255)
            ? value
            : throw new InputException($"a colour must be from 1 to 255, not {value}.");
    }

    /// <summary>Whether the last segment joins the first. No closing segment is implied.</summary>
    public bool Closed { get; init; }

    /// <summary>What was proven about it, if it is the result of simplifying, or of fitting arcs or a B-spline.</summary>
    public PathReport? Report { get; init; }

    /// <summary>Whether it is the polyline through measured points, whose vertices need not be corners.</summary>
    public bool IsSampled { get; internal init; }

    /// <summary>Which path of a file it is, or was made from.</summary>
    internal PathSource? Source { get; init; }

    /// <summary>
    /// The polyline through samples of a smooth curve, just as a table of them is read. <see cref="IsSampled"/> is true, so
    /// simplifying follows that curve, and keeps only the corners that the points show. Repeats of a point are dropped.
    /// </summary>
    /// <param name="points">The samples, in order. If the last repeats the first, with two or more between, it is closed.</param>
    /// <param name="radii">A radius ≥ 0 for each point, or null for a plain curve.</param>
    /// <exception cref="InputException">There are no points, or a count or a value is not allowed.</exception>
    /// <example><code>
    /// Vec3[] points = [.. Enumerable.Range(0, 200).Select(i => new Vec3(i / 20.0, Math.Sin(i / 20.0)))];
    /// CurvePath measured = CurvePath.FromSamples(points);
    /// Console.WriteLine(Simplifier.Simplify(measured, new SimplifyOptions { Tolerance = 0.01 }).Segments.Count);
    /// </code></example>
    public static CurvePath FromSamples(IReadOnlyList<Vec3> points, IReadOnlyList<double>? radii = null)
    {
        if (points.Count == 0)
        {
            throw new InputException("a path needs at least one point.");
        }

        Disk[] disks = SegmentRules.CheckedDisks(points, radii, "point");
        return FromSamples(disks, SegmentRules.CheckedDimension(points, null), hasRadii: radii is not null);
    }

    /// <summary>
    /// The same path closed, with a line from its end to its start if those differ. Samples stay samples, so this makes a smooth
    /// loop of points whose first is not repeated. A path that is closed comes back as it is.
    /// </summary>
    /// <exception cref="InputException">It is samples of fewer than three points.</exception>
    /// <example><code>
    /// Vec3[] points = [.. Enumerable.Range(0, 40).Select(i => new Vec3(3 * double.CosPi(i / 20.0), double.SinPi(i / 20.0)))];
    /// CurvePath loop = CurvePath.FromSamples(points).ToClosed();
    /// Console.WriteLine(SplineFitter.Fit(loop, new SplineOptions { Controls = 8 }).Spline!.IsPeriodic);   // True
    /// </code></example>
    public CurvePath ToClosed()
    {
        if (Closed)
        {
            return this;
        }

        Segment first = Segments[0], last = Segments[^1];
        Disk start = first.Controls[0], end = last.Controls[^1];
        bool meets = (start - end).Magnitude == 0;
        if (IsSampled && Segments.Count < (meets ? 3 : 2))
        {
            throw new InputException("a loop needs at least 3 different points.");
        }

        var line = new Segment(
            Family.Bezier, [end, start], Math.Max(first.Dimension, last.Dimension), first.HasRadii || last.HasRadii);
        return meets
            ? this with { Closed = true }
            : LabelledAlike([.. Segments, line]) with { Closed = true, IsSampled = IsSampled };
    }

    /// <summary>
    /// This path, marked as the replacement of one that was read from an SVG or DXF drawing. Writing the document then puts it
    /// where the original was, as it does a result. It keeps its own name, layer and colour.
    /// </summary>
    public CurvePath InPlaceOf(CurvePath original) => this with { Source = original.Source };

    /// <summary>Takes the points as they are, unchecked.</summary>
    internal static CurvePath FromSamples(IReadOnlyList<Disk> points, int dimension, bool hasRadii)
    {
        Segment Line(Disk from, Disk to) => new(Family.Bezier, [from, to], dimension, hasRadii);
        List<Segment> lines = [.. points.Zip(points.Skip(1))
            .Where(pair => (pair.First - pair.Second).Magnitude > 0).Select(pair => Line(pair.First, pair.Second))];
        bool closed = lines.Count > 2 && (points[0] - points[^1]).Magnitude == 0;
        return new(lines.Count > 0 ? lines : [Line(points[0], points[0])]) { IsSampled = true, Closed = closed };
    }

    /// <summary>How messages refer to this path, given its index in a document.</summary>
    internal string Describe(int index) => Name is null ? $"path {index + 1}" : $"path {index + 1} ('{Words.Printable(Name)}')";

    /// <summary>An open path on other segments, with this one's name, layer, colour and source.</summary>
    internal CurvePath LabelledAlike(IEnumerable<Segment> segments) =>
        new(segments) { Name = Name, Layer = Layer, Colour = Colour, Source = Source };

    /// <summary>A path with this one's labels and closure on other segments, and with its knots if there are as many.</summary>
    internal CurvePath WithSegments(IEnumerable<Segment> segments)
    {
        CurvePath path = LabelledAlike(segments);
        return path with { Closed = Closed, Knots = Knots?.Count == path.Segments.Count + 1 ? Knots : null };
    }
}
