using System.CommandLine;
using System.Diagnostics;
using CurveSwarm.Fitting;
using CurveSwarm.Numerics;
using CurveSwarm.Search;

namespace CurveSwarm.Host;

/// <summary><c>merge</c> and <c>reduce</c>, which differ only in what makes one problem: a path or a segment.</summary>
internal sealed class MergeCommand : ToolCommand
{
    private static readonly string[] ForOptimizersOnly =
    [
        "--population", "--generations", "--constant", "--coordinates", "--islands", "--migration-interval", "--max-evaluations",
        "--hard-cap", "--time-limit", "--target", "--stagnation", "--checkpoint", "--profile", "--profile-json", "--mpi",
    ];

    private readonly bool _merges;
    private readonly InputFile _input;
    private readonly ProblemFlags _problem;
    private readonly Option<string> _tolerance, _solver;
    private readonly Option<string>? _degreeV;
    private readonly Option<bool> _enclose;
    private readonly OutputFile _output;
    private readonly PlotFile _plot;
    private readonly SearchFlags _search;
    private readonly CoordinatesFlag _coordinates;
    private readonly RunFlags _run;
    private readonly SearchFiles _files;
    private readonly ClusterFlag _cluster;
    private readonly KernelDump _dump;

    private MergeCommand(string name, string description, params string[] examples)
        : base(Topic.FewerControls, name, description, examples)
    {
        Details = "Controls are the points that shape a segment. Give --degree or --tolerance.";
        _merges = name == "merge";
        _input = new InputFile(this);
        _tolerance = AddValue(
            Topic.Common, "--tolerance", "T",
            "In place of --degree: raise the degree until the result is proven to stay within this distance, as in 0.01mm.");
        _problem = new ProblemFlags(this, hasSplits: _merges);
        _degreeV = _merges
            ? null
            : AddValue(Topic.Result, "--degree-v", "N", "The degree of a surface in its second direction. Default: --degree.");
        _enclose = AddFlag(
            Topic.Result, "--enclose", "Make a disk curve (one with a thickness) whose radii are proven to cover the input.");
        _solver = AddValue(
            Topic.Search, "--solver", "NAME",
            "auto (direct methods, with a search only for what they leave open), exact (direct methods alone), or an "
            + $"optimizer, which most other search options need: {SwarmFlags.Optimizers}. Default: auto.");
        _output = new OutputFile(this);
        _plot = new PlotFile(this, "Draw the input and the result, the distance between them, and how the error fell.");
        _search = new SearchFlags(this);
        _coordinates = new CoordinatesFlag(this);
        _run = new RunFlags(this);
        _files = new SearchFiles(this);
        _cluster = new ClusterFlag(this, "Spread the islands over the ranks of an MPI job.");
        _dump = new KernelDump(this);
    }

    public static MergeCommand Merge() => new(
        "merge",
        "Approximate each path (a chain of segments) by one segment.",
        "curveswarm merge examples/hook.json --degree 6 --plot hook.svg",
        "curveswarm merge examples/hook.json --degree 6 --solver beeso --split arc-length -o merged.json",
        "curveswarm merge examples/loop.json --tolerance 0.05 --metric max --ends g1");

    public static MergeCommand Reduce() => new(
        "reduce",
        "Approximate each segment or surface by one of lower degree.",
        "curveswarm reduce examples/papers/ridge7-q1.json --degree 3 --ends g1",
        "curveswarm reduce examples/papers/bulb8.json --degree 4 --free-shape -o reduced.json");

    public override int Run(ParseResult parsed, Terminal terminal) =>
        _cluster.Run(parsed, terminal, (cluster, own) => Run(parsed, own, cluster));

    private int Run(ParseResult parsed, Terminal terminal, MpiWorld? cluster)
    {
        bool writes = cluster is null or { Rank: 0 };
        FitOptions options = ReadOptions(parsed, terminal, cluster);
        if (options.Enclose && _output.DropsRadii(parsed))
        {
            throw new InputException("--enclose works by choosing radii, which --centre-lines would drop.");
        }

        string? plot = writes ? _plot.Checked(parsed) : null;
        if (writes)
        {
            _output.Check(parsed);
            _files.Check(parsed);
        }

        CurveDocument document = _output.Wanted(parsed, _input.Read(parsed, terminal));
        options = options with { Tolerance = _input.Length(parsed, terminal, _tolerance, document) };
        if (_degreeV is not null && document.Surfaces.Count > 0)
        {
            document = ReduceSurfaces(parsed, terminal, document, options, plot, writes);
            if (document.Paths.Count == 0)
            {
                return ExitStatus.Done;
            }
        }

        _input.RequirePaths(parsed, document);
        _output.CheckFit(parsed, document, options.Degree);
        if (writes && options.Tolerance is { } tolerance)
        {
            options =
                options with { Tolerance = Math.Max(tolerance - _output.RoundingAllowance(parsed, document), double.Epsilon) };
        }

        CancellationToken interrupt = terminal.CatchInterrupts();
        using KernelRecording? kernels = writes ? _dump.Record(parsed) : null;
        IReadOnlyList<PathFit> fits = Solve(document, options, terminal, interrupt);
        cluster?.Agree();
        if (writes)
        {
            FitSummary.Warn(terminal, fits, alreadyGiven: options.Warnings());
            _output.Write(parsed, terminal, document with { Paths = [.. fits.Select(fit => fit.Path)] });
            WriteExtras(parsed, terminal, document, options, fits, plot);
            Summarise(parsed, terminal, document, fits);
            _dump.Write(parsed, terminal, kernels, () => KernelOf(fits[0].Fits[0], options), options.Evaluator.Precision);
        }

        bool wasInterrupted = interrupt.IsCancellationRequested || fits[^1].Fits[^1].Search?.StopReason == StopReason.Cancelled;
        return terminal.EndSearch(wasInterrupted, canResume: options.Search.Checkpoint is not null);
    }

    /// <summary>A file without paths is finished here.</summary>
    private CurveDocument ReduceSurfaces(
        ParseResult parsed, Terminal terminal, CurveDocument input, FitOptions options, string? plot, bool writes)
    {
        int? degreeV = parsed.Integer(_degreeV!, 1, Limits.Degree);
        double allowance = _output.RoundingAllowance(parsed, input);
        options =
            options with { Tolerance = options.Tolerance is { } given ? Math.Max(given - allowance, double.Epsilon) : null };
        var unit = ShownUnit.Of(input, parsed.Length(_tolerance));
        (Surface[] surfaces, string[] summary) = SurfaceEdits.Reduce(input, options, degreeV, unit, terminal);
        CurveDocument result = input with { Surfaces = surfaces };
        if (writes && input.Paths.Count == 0)
        {
            _output.Write(parsed, terminal, result);
            if (plot is not null)
            {
                SurfacePlots.WriteDistance(
                    plot, Captions.Title(input, _input.Name(parsed)), summary[0], surfaces, input.Surfaces);
            }
        }

        TextWriter output = writes && !_output.WantsJson(parsed) ? terminal.Output : TextWriter.Null;
        Array.ForEach(summary, output.WriteLine);
        if (input.Paths.Count == 0)
        {
            InputNotes.Write(output, input);
        }

        return result;
    }

    private FitOptions ReadOptions(ParseResult parsed, Terminal terminal, MpiWorld? cluster)
    {
        (SearchOptions search, EvaluatorOptions evaluator) = _search.Read(parsed);
        FitOptions options = _problem.Read(parsed, parsed.Length(_tolerance)?.Value) with
        {
            Solver = parsed.GetValue(_solver) ?? "auto",
            Enclose = parsed.Has(_enclose),
            Search = _files.Apply(parsed, _run.Apply(parsed, search, cluster)),
            Evaluator = evaluator,
        };
        options = _coordinates.Apply(parsed, options);
        Fitter.Check(options);
        if (!options.NamesOptimizer && parsed.Given(ForOptimizersOnly) is [_, ..] idle)
        {
            terminal.Warn(
                $"the {options.Solver} solver does not use {string.Join(", ", idle)}. Name an optimizer, as in --solver beeso.");
        }
        else
        {
            terminal.Warn(options.Warnings());
        }

        return options;
    }

    private IReadOnlyList<PathFit> Solve(
        CurveDocument document, FitOptions options, Terminal terminal, CancellationToken interrupt)
    {
        using var progress = new ProgressDisplay(terminal, Name);
        double done = 0, each = 1.0 / (_merges ? document.Paths.Count : document.Paths.Sum(path => path.Segments.Count));
        var clock = Stopwatch.StartNew();
        SearchPlan plan = SearchPlan.Resolve(options.Search with { Optimizer = options.Solver });
        void Show(SearchPoint point) => progress.Report(done + each * plan.ShareDone(point, clock.Elapsed), point.BestValue);
        options = options with { Search = options.Search with { Progress = Show } };
        void Advance(double share)
        {
            done = share;
            clock.Restart();
            progress.Report(share);
        }

        return _merges
            ? Fit.MergeAll(document.Paths, options, Advance, interrupt)
            : Fit.ReduceAll(document.Paths, options, Advance, interrupt);
    }

    private void Summarise(ParseResult parsed, Terminal terminal, CurveDocument input, IReadOnlyList<PathFit> fits)
    {
        if (!_output.WantsJson(parsed))
        {
            FitSummary.Write(terminal.Output, fits, ShownUnit.Of(input, parsed.Length(_tolerance)));
            InputNotes.Write(terminal.Output, input);
        }
    }

    private void WriteExtras(
        ParseResult parsed, Terminal terminal, CurveDocument document, FitOptions options, IReadOnlyList<PathFit> fits,
        string? plot)
    {
        if (plot is not null)
        {
            FitFiles.Plot(plot, fits, document.YDown);
        }

        _files.WriteHistory(parsed, FitFiles.History(fits));
        if (options.NamesOptimizer)
        {
            IEnumerable<SearchResult?> searches = fits.SelectMany(path => path.Fits).Select(fit => fit.Search);
            _files.WriteProfile(parsed, terminal, searches.OfType<SearchResult>());
        }
    }

    private static FitnessKernel KernelOf(FitResult first, FitOptions options)
    {
        FitOptions settled = options with
        {
            Degree = first.Segment.Degree,
            Family = first.Segment.Family,
            Coordinates = options.SearchCoordinates,
        };
        return new FitObjective(new CurvePath(first.Input), settled).Kernel;
    }
}
