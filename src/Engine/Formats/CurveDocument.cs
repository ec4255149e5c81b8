using CurveSwarm.Formats;
using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>
/// The contents of a file, in any format. Immutable, and safe to share between threads. Use <c>with</c> to replace its
/// paths. Each has its own layer and colour, and finds its place and style in an SVG drawing, so they may be filtered and
/// reordered. If none is, a path that was built afresh takes all those from the one that it replaces.
/// </summary>
/// <param name="Paths">The paths, in file order.</param>
public sealed record CurveDocument(IReadOnlyList<CurvePath> Paths)
{
    /// <summary>The surfaces, in file order.</summary>
    public IReadOnlyList<Surface> Surfaces { get; init; } = [];

    /// <summary>The length of one unit of the coordinates, or null if the file does not say.</summary>
    /// <exception cref="InputException">It is not from 1e-100 to 1e100.</exception>
    public double? MillimetresPerUnit
    {
        get;
        init
        {
            field = value is null or (>= 1 / Limits.Coordinate and <= Limits.Coordinate)
                ? value
                : throw new InputException("'millimetresPerUnit' must be positive, from 1e-100 to 1e100.");
            UnitWarning = null;
        }
    }

    /// <summary>Whether y grows down the page, as in SVG. Writers turn the drawing over where their format differs.</summary>
    public bool YDown { get; init; }

    /// <summary>What the reader skipped or had to assume, fit to show.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>If its unit was only assumed, what to say wherever real sizes matter. Setting the unit clears it.</summary>
    public string? UnitWarning { get; internal init; }

    /// <summary>
    /// The tolerance that it was simplified to, or 0. Writers take it for how far a picture may change, and a job be off level.
    /// </summary>
    public double Tolerance { get; init; }

    /// <summary>The length of a unit, unless that was only assumed.</summary>
    internal double? KnownUnit => UnitWarning is null ? MillimetresPerUnit : null;

    /// <summary>What the file holds that was not read.</summary>
    internal Omissions Omissions { get; init; } = new();

    /// <summary>What stands for each path that was read, in file order.</summary>
    internal PathSource[] Sources { get; private init; } = [];

    /// <summary>The colour of each layer of a drawing from DXF.</summary>
    internal Func<string, int>? LayerColour { get; init; }

    /// <summary>The page of a drawing whose y grows downwards.</summary>
    internal BoundingBox? Page { get; init; }

    /// <summary>The SVG file that it was read from.</summary>
    internal SvgSource? Svg { get; init; }

    /// <summary>The DXF file that it was read from.</summary>
    internal DxfSource? Dxf { get; init; }

    /// <summary>Whether its paths are those that were read, or were made from them, in the same order.</summary>
    internal bool HasItsOwnPaths => Paths.Select(path => path.Source).SequenceEqual(Sources);

    /// <summary>
    /// A length such as <c>0.01mm</c> in the document's units, as tolerances must be. A bare number is in those already. The
    /// units are mm, cm, m, um, inch or in, ft, pt and px.
    /// </summary>
    /// <exception cref="InputException">It is not a length, or it has a unit and the document has none.</exception>
    /// <example><code>
    /// var arch = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0)));
    /// var inMetres = new CurveDocument([arch]) { MillimetresPerUnit = 1000 };
    /// Console.WriteLine(inMetres.ParseLength("0.5mm"));   // 0.0005
    /// </code></example>
    public double ParseLength(string text) => GivenLength.Parse(text).In(MillimetresPerUnit);

    /// <summary>
    /// What would be lost if it were written in this format over the file that it was read from, as in "its colours", or null
    /// for nothing.
    /// </summary>
    public string? LostByReplacing(CurveFormat format) => format switch
    {
        _ when format != Omissions.Format => $"all that {format.Title()} does not keep of it",

        // These two are edited, and keep whatever was not read.
        CurveFormat.Svg => null,
        CurveFormat.Dxf => Dxf!.IsOnlyPaths || DxfEditor.CanWrite(WithInheritedLabels()) ? null : "all but its paths",
        _ => Omissions.Phrases is [_, ..] phrases ? string.Join(", ", phrases) : null,
    };

    /// <summary>The file that writing in a format would edit, if any.</summary>
    internal IDrawingSource? SourceFor(CurveFormat? format) => format switch
    {
        CurveFormat.Svg when HasItsOwnPaths => Svg,
        CurveFormat.Dxf when DxfEditor.CanWrite(this) => Dxf,
        _ => null,
    };

    /// <summary>
    /// What has become of each path that was read, with null for those that were dropped. It is null itself if a path is new,
    /// has been copied or cut up, or has changed layers, since nothing in the file stands for that.
    /// </summary>
    internal CurvePath?[]? InFileOrder()
    {
        var results = new CurvePath?[Sources.Length];
        foreach (CurvePath path in Paths)
        {
            if (!IsOwn(path) || results[path.Source!.Index] is not null || path.Layer != path.Source.Layer)
            {
                return null;
            }

            results[path.Source.Index] = path;
        }

        return results;
    }

    /// <summary>Makes each path its own source. That is the last step of reading.</summary>
    internal CurveDocument WithSources()
    {
        PathSource[] sources = [.. Paths.Select((path, i) => new PathSource(i, path.Layer, path.Colour))];
        return this with { Sources = sources, Paths = [.. Paths.Select((path, i) => path with { Source = sources[i] })] };
    }

    /// <summary>Whether a path is one that was read into this document, or was made from one.</summary>
    internal bool IsOwn(CurvePath path) => path.Source is { } source && Sources.ElementAtOrDefault(source.Index) == source;

    /// <summary>Unless paths have been added, dropped or moved, gives each newcomer the labels of the one it replaces.</summary>
    internal CurveDocument WithInheritedLabels()
    {
        if (Paths.Count != Sources.Length || Paths.Where((path, i) => IsOwn(path) && path.Source != Sources[i]).Any())
        {
            return this;
        }

        CurvePath Heir(CurvePath path, PathSource source) =>
            path with { Source = source, Layer = path.Layer ?? source.Layer, Colour = path.Colour ?? source.Colour };
        return this with { Paths = [.. Paths.Select((path, i) => IsOwn(path) ? path : Heir(path, Sources[i]))] };
    }

    /// <summary>
    /// The map to scaled coordinates in which y grows upwards, from the lower left corner of the page if there is one.
    /// </summary>
    internal Affine Upright(double scale) => YDown
        ? Affine.Scale(scale, -scale, scale) * Affine.Move(-new Vec3(Page?.Min.X ?? 0, Page?.Max.Y ?? 0))
        : Affine.Scale(scale, scale, scale);

    /// <summary>Replaces each segment by others that share its shape and its knots, and adds the place to any error.</summary>
    internal CurveDocument WithEachSegment(Func<Segment, IReadOnlyList<Segment>> rewrite) => this with
    {
        Paths = [.. Paths.Select((path, index) =>
        {
            var segments = new List<Segment>(path.Segments.Count);
            List<double>? knots = path.Knots is null ? null : [];
            for (int i = 0; i < path.Segments.Count; i++)
            {
                try
                {
                    IReadOnlyList<Segment> parts = rewrite(path.Segments[i]);
                    segments.AddRange(parts);
                    for (int k = 0; k < parts.Count; k++)
                    {
                        knots?.Add(path.Knot(i) + k * path.Spacing(i) / parts.Count);
                    }
                }
                catch (InputException error)
                {
                    throw error.At($"{path.Describe(index)}, segment {i + 1}");
                }
            }

            knots?.Add(path.Domain.End);
            return segments.SequenceEqual(path.Segments)
                ? path
                : path.WithSegments(segments) with { Report = path.Report, Knots = knots };
        })],
    };
}
