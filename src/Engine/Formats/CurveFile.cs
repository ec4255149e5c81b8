using System.IO.Compression;
using CurveSwarm.Formats;
using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>Reads and writes every format. Safe to call from several threads at once.</summary>
public static class CurveFile
{
    /// <summary>Reads a file.</summary>
    /// <exception cref="InputException">It is missing, malformed or past a limit.</exception>
    /// <example><code>
    /// File.WriteAllText("profile.csv", "x,y\n0,0\n1,0.8\n2,1\n3,0.7\n");
    /// CurveDocument document = CurveFile.Read("profile.csv");
    /// Console.WriteLine($"length {document.Paths[0].Length()}, with {document.Warnings.Count} warnings");
    /// </code></example>
    public static CurveDocument Read(string path, ReadOptions? options = null)
    {
        using Stream stream = InputStream.Open(path);
        return Read(stream, path, options);
    }

    /// <summary>Reads the rest of a stream, and leaves it open.</summary>
    /// <exception cref="InputException">It is malformed or past a limit.</exception>
    /// <example><code>
    /// byte[] svg = """&lt;svg xmlns="http://www.w3.org/2000/svg">&lt;circle r="5"/>&lt;/svg>"""u8.ToArray();
    /// using var stream = new MemoryStream(svg);
    /// CurveDocument document = CurveFile.Read(stream, new ReadOptions { Format = CurveFormat.Svg });
    /// Console.WriteLine(document.Paths[0].Length());   // about 31.416
    /// </code></example>
    public static CurveDocument Read(Stream stream, ReadOptions? options = null)
    {
        using Stream? copy = InputStream.CopyUnlessRewindable(stream);
        using Stream? unzipped = InputStream.Unzipped(copy ?? stream);
        stream = unzipped ?? copy ?? stream;
        if (stream.Length == 0)
        {
            throw new InputException("the file is empty.");
        }

        var layers = new LayerChoice(options?.Layers);
        CurveFormat format = options?.Format ?? FormatNames.Sniff(stream);
        CurveDocument document = format switch
        {
            CurveFormat.Json when PointArray.Starts(stream) => layers.Filter(PointArray.Read(stream)),
            CurveFormat.Json => layers.Filter(CurveJsonReader.Read(stream)),
            CurveFormat.Svg => SvgReader.Read(stream, layers),
            CurveFormat.Dxf => DxfReader.Read(stream, options?.Gap, options?.Hatches == true, layers),
            CurveFormat.Step => StepReader.Read(stream, layers),
            CurveFormat.Csv => layers.Filter(PointTable.Read(stream)),
            var other => throw new InputException($"{other.Title()} can be written, but not read."),
        };
        layers.CheckAllMet();
        if (options?.Polyline == true)
        {
            document = document with { Paths = [.. document.Paths.Select(path => path with { IsSampled = false })] };
        }

        if (options?.Layers is { Count: > 0 } && document.Paths.Count == 0)
        {
            document = document with { Warnings = [.. document.Warnings, "nothing is drawn on those layers."] };
        }

        Omissions omissions = document.Omissions.And("its other layers", layers.HasPassedOver);
        return document.WithSources() with { Omissions = omissions with { Format = format } };
    }

    /// <summary>Reads a stream that messages call <paramref name="name"/>, whose extension may tell the format.</summary>
    /// <exception cref="InputException">It is malformed or past a limit.</exception>
    /// <example><code>
    /// using var upload = new MemoryStream("x,y\n0,0\n3,4\n"u8.ToArray());
    /// Console.WriteLine(CurveFile.Read(upload, "profile.csv").Paths[0].Length());   // 5
    /// </code></example>
    public static CurveDocument Read(Stream stream, string name, ReadOptions? options = null)
    {
        try
        {
            UnreadFormats.CheckExtension(options?.Format is null ? FormatNames.Extension(name) : "");
            CurveFormat? format = options?.Format ?? FormatNames.Named(FormatNames.Extension(name));
            return Read(stream, (options ?? new()) with { Format = format });
        }
        catch (InputException error)
        {
            throw error.At(name);
        }
    }

    /// <summary>Writes a file, whole or not at all. Curves are never approximated to suit a format.</summary>
    /// <returns>Warnings that are fit to show; usually none.</returns>
    /// <exception cref="InputException">The format is unknown, or cannot hold these curves.</exception>
    /// <exception cref="IOException">The file cannot be written. An earlier file of that name is unharmed.</exception>
    /// <example><code>
    /// var document = new CurveDocument([new CurvePath(Segment.Arc(new(0, 0), new(10, 0), bulge: 1))]);
    /// foreach (string warning in CurveFile.Write(document with { MillimetresPerUnit = 1 }, "half-circle.dxf"))
    /// {
    ///     Console.Error.WriteLine(warning);
    /// }
    /// </code></example>
    public static IReadOnlyList<string> Write(CurveDocument document, string path, WriteOptions? options = null)
    {
        options = (options ?? new()) with { Format = options?.Format ?? FormatFor(path) };
        IReadOnlyList<string> warnings = [];
        AtomicFile.Write(path, stream =>
        {
            bool isZipped = path.EndsWith(".svgz", StringComparison.OrdinalIgnoreCase);
            using GZipStream? zip = isZipped ? new(stream, CompressionLevel.SmallestSize, leaveOpen: true) : null;
            warnings = Write(document, zip ?? stream, options);
        });
        return warnings;
    }

    /// <summary>Writes to a stream, and leaves it open.</summary>
    /// <returns>Warnings that are fit to show; usually none.</returns>
    /// <exception cref="InputException">The format cannot hold these curves.</exception>
    /// <example><code>
    /// var document = new CurveDocument([new CurvePath(Segment.Arc(new(0, 0), new(10, 0), bulge: 1))]);
    /// using Stream output = Console.OpenStandardOutput();
    /// CurveFile.Write(document, output, new WriteOptions { Format = CurveFormat.Svg });
    /// </code></example>
    public static IReadOnlyList<string> Write(CurveDocument document, Stream stream, WriteOptions? options = null)
    {
        if (options?.Format is CurveFormat.Obj or CurveFormat.Stl)
        {
            return WriteMeshes(document, stream, options);
        }

        document = document.WithInheritedLabels();
        using TextWriter text = TextOutput.Open(stream);
        if (options?.Format is null or CurveFormat.Json)
        {
            CurveJsonWriter.Write(document, text);
            return [];
        }

        List<string> warnings = WriteDrawing(FormatRules.Prepare(document, options.Format.Value, options), stream, text, options);
        bool hasRealSize = options.Format is CurveFormat.GCode or CurveFormat.Dxf or CurveFormat.Step;
        return hasRealSize && document.UnitWarning is { } doubt ? [doubt, .. warnings] : warnings;
    }

    /// <summary>
    /// An upper bound, in the document's units, on how far writing in <see cref="WriteOptions.Format"/> moves these curves or
    /// a close approximation of them. Subtract it from a tolerance that must hold for the numbers as written.
    /// </summary>
    /// <exception cref="InputException">An option is out of range.</exception>
    /// <example><code>
    /// var document = new CurveDocument([new CurvePath(Segment.Arc(new(0, 0), new(10, 0), bulge: 1))]);
    /// var output = new WriteOptions { Format = CurveFormat.GCode, GCode = new() { Decimals = 3 } };
    /// double tolerance = 0.01 - CurveFile.RoundingAllowance(document, output);
    /// Console.WriteLine($"fit within {tolerance}, for the file to be within 0.01");
    /// </code></example>
    public static double RoundingAllowance(CurveDocument document, WriteOptions options)
    {
        options.GCode.Check();
        return options.Format switch
        {
            CurveFormat.Svg => SvgWriter.RoundingAllowance(document) + RewritingAllowance(document),
            CurveFormat.GCode => GCodeWriter.RoundingAllowance(document, options.GCode) + RewritingAllowance(document),
            CurveFormat.Dxf => RewritingAllowance(document),
            CurveFormat.Step => RewritingAllowance(document) + StepWriter.RoundingAllowance(document),
            _ => 0,
        };
    }

    /// <summary>The format with a name or an extension, such as <c>gcode</c> or <c>stp</c>, in any letter case.</summary>
    /// <exception cref="InputException">There is none.</exception>
    /// <example><code>
    /// Console.WriteLine(CurveFile.ParseFormat("nc"));   // GCode
    /// </code></example>
    public static CurveFormat ParseFormat(string name) => FormatNames.Parse("format", name);

    /// <summary>The format in which a file is written. One with no extension, such as /dev/stdout, gets the curve file.</summary>
    /// <exception cref="InputException">Its extension is that of no format.</exception>
    /// <example><code>
    /// Console.WriteLine(CurveFile.FormatFor("part.stp"));   // Step
    /// </code></example>
    public static CurveFormat FormatFor(string path) =>
        FormatNames.Extension(path) is { Length: > 0 } name ? FormatNames.Parse("output extension", name) : CurveFormat.Json;

    /// <summary>Covers an exact conversion, closing a gap that is only rounding, and turning and scaling the page.</summary>
    /// <remarks>
    /// A conversion is refused unless it is within 1e-12 of the segment's reach in any one channel, plus 4e-15 of its distance
    /// from the origin. 1e-11 leaves a factor of 10 for three channels, and for an approximation whose controls reach past the
    /// input's box. A closed gap is at most <see cref="Chains.Rounding"/> of a point's length, which is at most √3 of the
    /// magnitude. The rest of the 4, over 2,000 roundings, covers the 4e-15 and the page's map.
    /// </remarks>
    private static double RewritingAllowance(CurveDocument document)
    {
        BoundingBox box = Boxes.Around(document.Paths);
        return 1e-11 * box.Size.Length + 4 * Chains.Rounding * (box.Magnitude() + (document.Page?.Magnitude() ?? 0));
    }

    private static List<string> WriteDrawing(CurveDocument document, Stream stream, TextWriter text, WriteOptions options)
    {
        switch (options.Format)
        {
            case CurveFormat.Step: return StepWriter.Write(document, text);
            case CurveFormat.Svg: return SvgWriter.Write(document, text);
            case CurveFormat.Dxf when DxfEditor.CanWrite(document) && !document.Dxf!.NeedsNewFile(document.Paths):
                return DxfEditor.Write(document, stream);
            case CurveFormat.Dxf:
                DxfWriter.Write(document, text);
                return document.Dxf is null or { IsOnlyPaths: true }
                    ? []
                    : ["the paths no longer match the drawing's entities, so they are written alone, as a new drawing."];
            case CurveFormat.Csv:
                PointTable.Write(document, text);
                return [];
            default: return GCodeWriter.Write(document, text, options.GCode);
        }
    }

    private static List<string> WriteMeshes(CurveDocument document, Stream stream, WriteOptions options)
    {
        string title = options.Format!.Value.Title();
        if (document.Surfaces.Count == 0)
        {
            throw new InputException($"{title} holds only surfaces, and there are none. Write curves as .json, .svg or .dxf.");
        }

        Action<Stream, IEnumerable<Mesh>> write = options.Format == CurveFormat.Obj ? MeshWriter.WriteObj : MeshWriter.WriteStl;
        write(stream, document.Surfaces.Select(surface => new Mesh(surface, options.Divisions)));
        return document.Paths.Count == 0
            ? []
            : [$"skipped {Words.Count(document.Paths.Count, "path")}, since {title} holds only surfaces."];
    }
}
