namespace CurveSwarm.Python;

/// <summary>
/// Reads, writes and samples curves. Python holds them as plain values, which cross as a curve file. All that such a file does
/// not hold, such as an SVG's styles, comes from reading the original bytes again. So nothing stays here between calls.
/// </summary>
internal static class Documents
{
    private static readonly CurveDocument s_millimetres = new([]) { MillimetresPerUnit = 1 };

    public static object Read(Job job, Value arguments)
    {
        CurveDocument document = FromSource(arguments["source"]);
        job.Warn(document.Warnings.Select(warning => $"{arguments["source"]["name"].Text()}: {warning}"));
        return ForPython(document);
    }

    /// <summary>Gives the bytes back if there is no file.</summary>
    public static object? Write(Job job, Value arguments)
    {
        CurveDocument document = FromPython(arguments["document"]);
        string? file = arguments["file"].OrNull?.Text();
        WriteOptions options = Output(arguments, file);
        if (file is null)
        {
            var bytes = new MemoryStream();
            job.Warn(CurveFile.Write(document, bytes, options));
            return bytes;
        }

        if (arguments["is_source"].Bool() && document.LostByReplacing(options.Format!.Value) is { } lost)
        {
            throw new InputException($"the result cannot replace the input '{file}', since this would be lost: {lost}.");
        }

        job.Warn(CurveFile.Write(document, file, options).Select(warning => $"{file}: {warning}"));
        return null;
    }

    /// <summary>The curves that Python describes, checked, and with what it left open filled in.</summary>
    public static object Build(Job job, Value arguments) => ForPython(FromPython(arguments["document"]));

    public static object MeasurePath(Job job, Value arguments)
    {
        CurvePath path = FromPython(arguments["document"]).Paths[0];
        return new Reply { ["start"] = path.Domain.Start, ["end"] = path.Domain.End, ["length"] = path.Length() };
    }

    public static object SamplePath(Job job, Value arguments)
    {
        CurvePath path = FromPython(arguments["document"]).Paths[0];
        Span<double> parameters = arguments["u"].Span();
        var points = new Vec3[parameters.Length];
        path.DerivativesAt(parameters, points, arguments["order"].Int());
        return Rows(points, path.Segments.Max(segment => segment.Dimension));
    }

    public static object SampleSurface(Job job, Value arguments)
    {
        Surface surface = FromPython(arguments["document"]).Surfaces[0];
        return Rows([.. arguments["u"].Vector().Zip(arguments["v"].Vector(), surface.PointAt)], 3);
    }

    /// <summary>From the arguments format, gcode, centre_lines and divisions. A file's extension may tell the format.</summary>
    public static WriteOptions Output(Value arguments, string? file = null)
    {
        Value? gCode = arguments["gcode"].OrNull;
        CurveFormat format = arguments["format"].OrNull is { } name ? CurveFile.ParseFormat(name.Text())
            : file is not null ? CurveFile.FormatFor(file)
            : gCode is null ? CurveFormat.Json
            : CurveFormat.GCode;
        var options = new WriteOptions { Format = format, CentreLines = arguments["centre_lines"].OrNull?.Bool() ?? false };
        options = options with { Divisions = arguments["divisions"].OrNull?.Int() ?? options.Divisions };
        return gCode is null ? options
            : format == CurveFormat.GCode ? options with { GCode = GCode(gCode) }
            : throw new InputException("gcode applies only to G-code, as in part.nc.");
    }

    public static Reply ForPython(CurveDocument document)
    {
        var curves = new MemoryStream();
        CurveFile.Write(document, curves);
        return new()
        {
            ["curves"] = curves,
            ["colours"] = document.Paths.Select(path => path.Colour),
            ["tolerance"] = document.Tolerance,
        };
    }

    public static CurveDocument FromPython(Value document)
    {
        if (document["samples"].OrNull is { } samples)
        {
            return new([CurvePath.FromSamples(Points(samples), document["radii"].OrNull?.Vector())]);
        }

        if (document["grid"].OrNull is { } grid)
        {
            return new([]) { Surfaces = [Surface.FromSamples([.. grid.Items.Select(Points)])] };
        }

        CurveDocument given = CurveFile.Read(document["curves"].Bytes(), new ReadOptions { Format = CurveFormat.Json });
        CurveDocument whole = document["source"].OrNull is { } source ? FromSource(source) : given;
        CurvePath Placed(CurvePath path, int i) =>
            (document["places"][i].OrNull is { } place ? path.InPlaceOf(whole.Paths[place.Int()]) : path) with
            {
                Colour = document["colours"][i].OrNull?.Int(),
            };

        // Setting the unit would say that it is no longer only assumed.
        bool hasOwnUnit = whole.MillimetresPerUnit == given.MillimetresPerUnit;
        return (hasOwnUnit ? whole : whole with { MillimetresPerUnit = given.MillimetresPerUnit }) with
        {
            Paths = [.. given.Paths.Select(Placed)],
            Surfaces = given.Surfaces,
            YDown = given.YDown,
            Tolerance = document["tolerance"].OrNull?.Number() ?? 0,
        };
    }

    private static CurveDocument FromSource(Value source)
    {
        double? unit = source["input_units"].OrNull is { } name ? s_millimetres.ParseLength($"1 {name.Text()}") : null;
        Value gap = source["join_gap"];
        double? realGap = gap.IsText ? s_millimetres.ParseLength(gap.Text()) : null;
        bool isBare = !gap.IsText || !char.IsLetter(gap.Text().TrimEnd()[^1]);
        CurveDocument document = CurveFile.Read(source["content"].Bytes(), source["name"].Text(), new()
        {
            Format = source["format"].OrNull is { } format ? CurveFile.ParseFormat(format.Text()) : null,
            Layers = source["layers"].OrNull?.Items.Select(layer => layer.Text()).ToArray(),
            Polyline = source["polyline"].Bool(),
            Hatches = source["hatches"].Bool(),
            JoinGap = isBare ? realGap ?? gap.OrNull?.Number() : realGap / unit,
            JoinGapMillimetres = isBare || unit is not null ? null : realGap,
        });
        return unit is null ? document : document with { MillimetresPerUnit = unit };
    }

    private static GCodeOptions GCode(Value options) => new()
    {
        Inches = options["inches"].OrNull?.Bool() ?? false,
        Feed = options["feed"].OrNull?.Number(),
        Decimals = options["decimals"].OrNull?.Int(),
        MaxRadius = options["max_radius"].OrNull?.Number(),
        ToolOn = options["tool_on"].OrNull?.Text(),
        ToolOff = options["tool_off"].OrNull?.Text(),
        KeepOrder = options["keep_order"].OrNull?.Bool() ?? false,
    };

    /// <summary>From rows of two or three coordinates.</summary>
    private static Vec3[] Points(Value rows)
    {
        double[,] table = rows.Matrix();
        Vec3 Point(int i) => new(table[i, 0], table[i, 1], table.GetLength(1) > 2 ? table[i, 2] : 0);
        return [.. Enumerable.Range(0, table.GetLength(0)).Select(Point)];
    }

    private static double[,] Rows(Vec3[] points, int dimension)
    {
        double[,] rows = new double[points.Length, dimension];
        for (int i = 0; i < points.Length; i++)
        {
            (rows[i, 0], rows[i, 1]) = (points[i].X, points[i].Y);
            if (dimension > 2)
            {
                rows[i, 2] = points[i].Z;
            }
        }

        return rows;
    }
}
