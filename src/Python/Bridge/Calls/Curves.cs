namespace CurveSwarm.Python;

/// <summary>The jobs on curves. Each takes a document and gives one back, with a path for each of the input's.</summary>
internal static class Curves
{
    public static object Merge(Job job, Value arguments) => Approximate(job, arguments, merges: true);

    public static object Reduce(Job job, Value arguments) => Approximate(job, arguments, merges: false);

    public static object Spline(Job job, Value arguments)
    {
        CurveDocument input = Documents.FromPython(arguments["document"]);
        if (arguments["closed"].OrNull?.Bool() == true)
        {
            input = input with { Paths = [.. input.Paths.Select(path => path.ToClosed())] };
        }

        var options = new SplineOptions();
        options = options with
        {
            Tolerance = Tolerance(job, arguments, input) ?? options.Tolerance,
            Controls = arguments["controls"].OrNull?.Int(),
            Degree = arguments["degree"].OrNull?.Int() ?? options.Degree,
            Continuity = arguments["continuity"].OrNull?.Choice<Continuity>(),
            Ends = arguments["ends"].OrNull?.Choice<Ends>() ?? options.Ends,
            KeepBoundaries = arguments["keep_boundaries"].OrNull?.Bool() ?? false,
            Threads = arguments["threads"].OrNull?.Int(),
            Search = arguments["solver"].OrNull is { } solver ? Search(arguments) with { Optimizer = solver.Text() } : null,
        };
        options = arguments["corner_angle"].OrNull is { } angle ? options with { CornerAngle = angle.Number() } : options;
        if (options.Search is null && Search(arguments) != new SearchOptions { Threads = options.Threads })
        {
            job.Warn("without a swarm, population, generations and seed change nothing. Name an optimizer, as in solver='de'.");
        }

        Action<double> progress = Progress(job, arguments, "spline");
        return Result(job, input, DocumentSplines.Fit(input, options, Documents.Output(arguments), progress, job.Cancellation));
    }

    public static object Simplify(Job job, Value arguments)
    {
        CurveDocument input = Documents.FromPython(arguments["document"]);
        var options = new SimplifyOptions { Tolerance = RequiredTolerance(job, arguments, input) };
        options = Drawing(arguments, options with { Degree = arguments["degree"].OrNull?.Int() ?? options.Degree });
        WriteOptions output = Documents.Output(arguments);
        Action<double> progress = Progress(job, arguments, "simplify");
        if (arguments["minify"].OrNull?.Bool() != true)
        {
            return Result(job, input, DocumentSimplifier.Simplify(input, options, output, progress, job.Cancellation));
        }

        if (output.Format is not (CurveFormat.Svg or CurveFormat.Json))
        {
            throw new InputException("minify applies only to SVG.");
        }

        // Here the text is the result, so it becomes the document's source.
        CurveDocument small = DocumentSimplifier.Minify(input, options, progress, job.Cancellation);
        var text = new MemoryStream();
        job.Warn(CurveFile.Write(small, text, new() { Format = CurveFormat.Svg }));
        Reply result = Result(job, input, small);
        result["svg"] = text;
        return result;
    }

    public static object Arcs(Job job, Value arguments)
    {
        CurveDocument input = Documents.FromPython(arguments["document"]);
        ArcOptions options = Drawing(arguments, new ArcOptions { Tolerance = RequiredTolerance(job, arguments, input) });
        WriteOptions output = Documents.Output(arguments);
        Action<double> progress = Progress(job, arguments, "arcs");
        return Result(job, input, DocumentSimplifier.Simplify(input, options, output, progress, job.Cancellation));
    }

    private static Reply Approximate(Job job, Value arguments, bool merges)
    {
        CurveDocument input = Documents.FromPython(arguments["document"]);
        double? tolerance = Tolerance(job, arguments, input);
        double allowance = CurveFile.RoundingAllowance(input, Documents.Output(arguments));
        string name = merges ? "merge" : "reduce";
        double done = 0;
        void ShowSearch(SearchPoint point) => job.Report(
            arguments["progress"], done, () => $"{name}: {point.BestValue:g4} after {point.Evaluations:N0} evaluations");
        Action<double> progress = share => done = share;
        progress += Progress(job, arguments, name);
        FitOptions options = Problem(arguments) with
        {
            Tolerance = tolerance > 0 ? Math.Max(tolerance.Value - allowance, double.Epsilon) : tolerance,
            Search = Search(arguments) with { Progress = ShowSearch },
        };
        if (!merges)
        {
            int? degreeV = arguments["degree_v"].OrNull?.Int();
            input = input with { Surfaces = [.. input.Surfaces.Select(surface => Fit.ReduceSurface(surface, options, degreeV))] };
        }
        else if (input.Paths.Count == 0)
        {
            throw new InputException("there are no paths to merge. For surfaces, use spline or reduce.");
        }

        IReadOnlyList<PathFit> fits = merges
            ? Fit.MergeAll(input.Paths, options, progress, job.Cancellation)
            : Fit.ReduceAll(input.Paths, options, progress, job.Cancellation);
        job.Warn(Few([.. fits.SelectMany(path => path.Fits).SelectMany(fit => fit.Warnings)]));
        return Documents.ForPython(input with { Paths = [.. fits.Select(fit => fit.Path)] });
    }

    /// <summary>Gives a few and counts the rest, since every segment may have the same one but for its place.</summary>
    private static string[] Few(string[] warnings)
    {
        const int Most = 5;
        string[] shown = [.. warnings.DistinctBy(warning => warning.Split(": ")[^1]).Take(Most)];
        return shown.Length == warnings.Length ? shown : [.. shown, $"and {warnings.Length - shown.Length:N0} more of those."];
    }

    private static FitOptions Problem(Value arguments)
    {
        var options = new FitOptions();
        return options with
        {
            Degree = arguments["degree"].OrNull?.Int(),
            Family = arguments["family"].OrNull is { } family ? Family.Parse(family.Text()) : null,
            Shape = Named(arguments["shape"]),
            FreeShape = arguments["free_shape"].OrNull?.Bool() ?? false,
            Splits = arguments["splits"] switch
            {
                { IsNone: true } => null,
                { IsText: true } rule => rule.Choice<SplitRule>() == SplitRule.Free ? Splits.Free : Splits.ArcLength,
                var values => Splits.At(values.Vector()),
            },
            Ends = arguments["ends"].OrNull?.Choice<Ends>() ?? options.Ends,
            Metric = arguments["metric"].OrNull?.Choice<Metric>() ?? options.Metric,
            Enclose = arguments["enclose"].OrNull?.Bool() ?? false,
            Solver = arguments["solver"].OrNull?.Text() ?? options.Solver,
            Coordinates = arguments["coordinates"].OrNull?.Choice<Coordinates>(),
            Evaluator = Machine.Evaluator(arguments),
        };
    }

    private static SearchOptions Search(Value arguments)
    {
        SearchOptions options = Searches.CommonOptions(arguments);
        options = options with
        {
            Constants = Named(arguments["constants"]),
            Stagnation = arguments["stagnation"].OrNull?.Int(),
            Islands = arguments["islands"].OrNull?.Int() ?? options.Islands,
        };
        return arguments["generations"].OrNull is { } generations ? options with { Generations = generations.Int() } : options;
    }

    private static Dictionary<string, double>? Named(Value numbers) =>
        numbers.OrNull?.Members.ToDictionary(pair => pair.Key, pair => pair.Value.Number());

    private static T Drawing<T>(Value arguments, T options)
        where T : ToleranceOptions
    {
        options = options with
        {
            BendLines = arguments["bend_lines"].OrNull?.Bool() ?? false,
            KeepExtrema = arguments["keep_extrema"].OrNull?.Bool() ?? false,
            Decimals = arguments["decimals"].OrNull?.Int(),
            Threads = arguments["threads"].OrNull?.Int(),
        };

        // An angle that is given, even the usual one, makes corners of noise too.
        return arguments["corner_angle"].OrNull is { } angle ? options with { CornerAngle = angle.Number() } : options;
    }

    /// <summary>In the document's units. It may be text with a unit of its own.</summary>
    private static double? Tolerance(Job job, Value arguments, CurveDocument input)
    {
        Value tolerance = arguments["tolerance"];
        if (!tolerance.IsText)
        {
            return tolerance.OrNull?.Number();
        }

        string text = tolerance.Text().TrimEnd();
        double length = input.ParseLength(text);
        if (input.UnitWarning is { } doubt && char.IsLetter(text[^1]) && !text.EndsWith("px", StringComparison.OrdinalIgnoreCase))
        {
            job.Warn(doubt);
        }

        return length;
    }

    private static double RequiredTolerance(Job job, Value arguments, CurveDocument input) =>
        Tolerance(job, arguments, input) ?? arguments["tolerance"].Number();

    /// <summary>Tells of the start too, since one long path may have no other step.</summary>
    private static Action<double> Progress(Job job, Value arguments, string name)
    {
        void Show(double share) => job.Report(arguments["progress"], share, () => name);
        Show(0);
        return Show;
    }

    /// <summary>The input's own warnings were given when it was read.</summary>
    private static Reply Result(Job job, CurveDocument input, CurveDocument result)
    {
        job.Warn(result.Warnings.Except(input.Warnings));
        return Documents.ForPython(result);
    }

    private enum SplitRule
    {
        Free,
        ArcLength,
    }
}
