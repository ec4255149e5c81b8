using System.CommandLine;
using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary><c>spline</c>: makes each path one B-spline, and each surface one B-spline surface.</summary>
internal sealed class SplineCommand : ToolCommand
{
    private readonly InputFile _input;
    private readonly Option<string> _tolerance, _controls, _degree, _continuity, _ends, _cornerAngle, _grid;
    private readonly Option<string> _solver, _population, _generations, _seed;
    private readonly Option<bool> _closed, _keepBoundaries;
    private readonly ThreadsFlag _threads;
    private readonly OutputFile _output;
    private readonly PlotFile _plot;

    public SplineCommand()
        : base(
            Topic.FewerControls,
            "spline",
            "Replace each path or surface by one B-spline with few controls, within a proven distance.",
            "curveswarm spline examples/swan.svg --tolerance 0.1 -o swan.dxf",
            "curveswarm spline examples/spiral.json --tolerance 0.001 --ends g2 --plot spiral.svg",
            "curveswarm spline examples/spiral.json --controls 12 -o spiral.dxf",
            "curveswarm spline examples/canopy.json --tolerance 0.001 -o canopy.step")
    {
        Details = "A path is a chain of segments, controls are the points that shape a curve, and knots are where a "
            + "B-spline's pieces meet. The count of controls is low, but not proven to be the least.";
        _input = new InputFile(this);
        _tolerance = AddValue(
            Topic.Common, "--tolerance", "T",
            "The largest distance allowed between input and result, in the input's units or as in 0.01mm.");
        _controls = AddValue(
            Topic.Common, "--controls", "N",
            "In place of a tolerance: give each path this many distinct controls, and report the distance.");
        _degree = AddValue(Topic.Common, "--degree", "N", "The degree, from 2 to 9. Default: 3.");
        _continuity = AddValue(
            Topic.Result, "--continuity", "KIND",
            "The least smoothness away from corners: c2 (two continuous derivatives) or c1 (one). Default: c2, or c1 at "
            + "degree 2.");
        _ends = AddValue(
            Topic.Result, "--ends", "ENDS",
            "What an open path keeps of its two ends: c0 (the points), g1 (and their directions) or g2 (and curvatures). "
            + "Default: c0.");
        _cornerAngle = AddValue(
            Topic.Result, "--corner-angle", "DEGREES", "A join that turns by more than this stays a corner. Default: 10.");
        _keepBoundaries = AddFlag(
            Topic.Result, "--keep-boundaries", "Fit each edge of a surface by itself, so that neighbours still meet.");
        _closed = AddFlag(
            Topic.Input, "--closed", "Join the end of each open path to its start, as for a loop of points that repeats none.");
        _grid = AddValue(
            Topic.Input, "--grid", "N",
            "Read a table with x, y and z on each line as a surface, with this many points in each row of its grid.");
        _solver = AddValue(
            Topic.Search, "--solver", "NAME",
            $"Also search where a path's knots go, which is slower and may save a few controls: {SwarmFlags.Optimizers}. "
            + "Default: no swarm.");
        _population = AddValue(
            Topic.Search, "--population", "N", $"Candidates in the swarm. Default: {SplineOptions.SwarmPopulation}.");
        _generations = AddValue(
            Topic.Search, "--generations", "N",
            $"How many times it moves in each attempt to save a control. Default: {SplineOptions.SwarmGenerations}.");
        _seed = AddValue(Topic.Search, "--seed", "N", "The seed of the random numbers. Default: 0.");
        _threads = new ThreadsFlag(this);
        _output = new OutputFile(this);
        _plot = new PlotFile(this, "Draw paths before and after with curvature combs, or else the distance over the surfaces.");
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        SplineOptions options = ReadOptions(parsed, terminal);
        options.Check();
        _output.Check(parsed);
        string? picture = _plot.Checked(parsed);
        CurveDocument input = _output.Wanted(parsed, Read(parsed, terminal));
        if (input.Paths.Count + input.Surfaces.Count == 0)
        {
            throw new InputException($"{_input.Name(parsed)}: it has no paths or surfaces.");
        }

        options = options with { Tolerance = _input.Length(parsed, terminal, _tolerance, input) ?? options.Tolerance };
        CancellationToken interrupt = terminal.CatchInterrupts();
        CurveDocument result;
        using (var progress = new ProgressDisplay(terminal, Name))
        {
            result = DocumentSplines.Fit(input, options, _output.Options(parsed), share => progress.Report(share), interrupt);
        }

        terminal.Warn(result.Warnings.Skip(input.Warnings.Count));
        _output.WriteSoFar(parsed, terminal, result, isUnfinished: interrupt.IsCancellationRequested);

        var unit = ShownUnit.Of(input, parsed.Length(_tolerance));
        string[] summary = options.Controls is { } count
            ? [SplineSummary.OfCount(input, result, count, unit)]
            : SplineSummary.Lines(input, result, options.Tolerance, unit);
        string title = $"{Name} {Path.GetFileName(_input.Name(parsed))}";
        if (picture is not null && result.Paths.Count > 0)
        {
            OverlayPlot.WriteSmoothness(picture, title, input, result, summary[0]);
        }
        else if (picture is not null)
        {
            SurfacePlots.WriteDistance(picture, title, summary[0], result.Surfaces, input.Surfaces);
        }

        if (!_output.WantsJson(parsed))
        {
            Array.ForEach(summary, terminal.Output.WriteLine);
            if (parsed.Has(_grid))
            {
                terminal.Output.WriteLine("That distance is from the smooth surface through the points, in their order.");
            }

            InputNotes.Write(terminal.Output, input);
            terminal.Output.WriteLine(_output.Outcome(parsed, result));
        }

        if (interrupt.IsCancellationRequested)
        {
            terminal.Warn("interrupted; what has no report is unchanged.");
        }

        return interrupt.IsCancellationRequested ? ExitStatus.Interrupted : ExitStatus.Done;
    }

    private static CurvePath Closed(CurvePath path, int index) => Failure.At(path.Describe(index), path.ToClosed);

    private CurveDocument Read(ParseResult parsed, Terminal terminal)
    {
        if (parsed.Integer(_grid, least: 2) is not { } columns)
        {
            CurveDocument document = _input.Read(parsed, terminal);
            return parsed.Has(_closed) ? document with { Paths = [.. document.Paths.Select(Closed)] } : document;
        }

        if (parsed.Given("--polyline", "--layer", "--closed", "--controls") is [string idle, ..])
        {
            throw new InputException($"{idle} cannot be used with --grid.");
        }

        using Stream stream = _input.Open(parsed, terminal);
        CurveDocument grid = Failure.At(_input.Name(parsed), () => GridFile.Read(stream, columns));
        _input.Warn(parsed, terminal, grid.Warnings);
        return grid with { MillimetresPerUnit = _input.Unit(parsed) };
    }

    private SplineOptions ReadOptions(ParseResult parsed, Terminal terminal)
    {
        if (!parsed.Has(_tolerance) && !parsed.Has(_controls))
        {
            throw new InputException("--tolerance T is required, or else --controls N.");
        }

        var options = new SplineOptions { Tolerance = parsed.Length(_tolerance)?.Value ?? 0 };
        string? solver = SwarmFlags.ReadOptimizer(parsed, _solver);
        if (solver is null && parsed.Given("--population", "--generations", "--seed") is [_, ..] idle)
        {
            terminal.Warn(
                $"without a swarm, {string.Join(", ", idle)} will change nothing. Name an optimizer, as in --solver de.");
        }

        if (parsed.Number(_cornerAngle) is { } angle)
        {
            options = options with { CornerAngle = angle };
        }

        return options with
        {
            Controls = parsed.Integer(_controls),
            Degree = parsed.Integer(_degree) ?? options.Degree,
            Continuity = parsed.GetValue(_continuity)?.Trim().ToLowerInvariant() switch
            {
                null => null,
                "c1" => Continuity.C1,
                "c2" => Continuity.C2,
                var other => throw new InputException(Words.Unknown("--continuity value", other, ["c2", "c1"])),
            },
            Ends = parsed.Choice<Ends>(_ends) ?? options.Ends,
            KeepBoundaries = parsed.Has(_keepBoundaries),
            Threads = _threads.Read(parsed),
            Search = solver is null ? null : ReadSearch(parsed, solver),
        };
    }

    /// <summary>What is not given stays unset, for the library to fill in.</summary>
    private SearchOptions ReadSearch(ParseResult parsed, string solver)
    {
        var search = new SearchOptions { Optimizer = solver, Seed = parsed.Long(_seed, least: long.MinValue) ?? 0 };
        search = parsed.Integer(_population, least: 5) is { } population ? search with { Population = population } : search;
        return parsed.Integer(_generations) is { } generations ? search with { Generations = generations } : search;
    }
}
