using System.Collections.Concurrent;
using System.CommandLine;
using CurveSwarm.Fitting;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

internal sealed class CompareCommand : ToolCommand
{
    private readonly InputFile _input;
    private readonly ProblemFlags _problem;
    private readonly PathFlag _path;
    private readonly Option<string> _solvers, _runs, _evaluations, _output;
    private readonly Option<bool> _json;
    private readonly PlotFile _plot;
    private readonly SearchFlags _search;
    private readonly CoordinatesFlag _coordinates;
    private readonly RunFlags _run;
    private readonly ClusterFlag _cluster;

    public CompareCommand()
        : base(
            Topic.Swarms,
            "compare",
            "Run optimizers side by side on one merge.",
            "curveswarm compare examples/hook.json --degree 6 --solvers beeso,pso,de,cmaes --runs 15",
            "curveswarm compare examples/loop.json --degree 4 --split arc-length --evaluations 25000 -o "
            + "table.csv --plot convergence.svg")
    {
        Details = "Each looks for the one segment that best matches a path (a chain of segments), by moving its controls (the "
            + "points that shape it).";
        _input = new InputFile(this);
        _problem = new ProblemFlags(this);
        _path = new PathFlag(this);
        _solvers = AddValue(
            Topic.Common, "--solvers", "A,B", $"The optimizers to compare, from {SwarmFlags.Optimizers}. Default: all.");
        _runs = AddValue(Topic.Common, "--runs", "R", "Runs of each, with seeds from --seed upwards. Default: 15.");
        _evaluations = AddValue(
            Topic.Common, "--evaluations", "N", "Let each score this many candidates. Default: equal generations instead.");
        _output = AddFile(Topic.Common, "--output", "FILE", FileUse.Writes, "Write the table as .csv or .json.", "-o");
        _json = AddFlag(Topic.Common, "--json", "Print the table as JSON, and nothing else, on standard output.");
        _plot = new PlotFile(this, "Draw how each one's error falls: the median run and the quartiles.");
        _search = new SearchFlags(this);
        _coordinates = new CoordinatesFlag(this);
        _run = new RunFlags(this);
        _cluster = new ClusterFlag(this, "Spread the runs over the ranks of an MPI job.");
    }

    public override int Run(ParseResult parsed, Terminal terminal) =>
        _cluster.Run(parsed, terminal, (cluster, own) => Run(parsed, own, cluster));

    private static string? CheckedTable(string? file)
    {
        if (file is not null)
        {
            AtomicFile.CheckWritable(Path.GetExtension(file).ToLowerInvariant() is ".csv" or ".json"
                ? file
                : throw new InputException($"--output: a comparison is written as .csv or .json, not as '{file}'."));
        }

        return file;
    }

    private int Run(ParseResult parsed, Terminal terminal, MpiWorld? cluster)
    {
        bool writes = cluster is null or { Rank: 0 };
        (SearchOptions search, EvaluatorOptions evaluator) = _search.Read(parsed);
        FitOptions options = _coordinates.Apply(
            parsed, _problem.Read(parsed) with { Search = _run.Apply(parsed, search, cluster), Evaluator = evaluator });
        IReadOnlyList<string> solvers = parsed.GetValue(_solvers)?.ToLowerInvariant()
            .Split(',', StringSplitOptions.TrimEntries)
            .Distinct()
            .ToArray() ?? Optimizer.Names;
        foreach (string solver in solvers)
        {
            Fitter.Check(options with { Solver = solver });
        }

        string? table = writes ? CheckedTable(parsed.GetValue(_output)) : null;
        string? plot = writes ? _plot.Checked(parsed) : null;
        CurveDocument document = _input.Read(parsed, terminal);
        CurvePath path = _path.Pick(parsed, document, _input.Name(parsed));
        terminal.Warn(Fit.WarningsAbout(path));
        var comparison = new ComparisonOptions
        {
            Optimizers = solvers,
            Runs = parsed.Integer(_runs, least: 1) ?? 15,
            Evaluations = parsed.Long(_evaluations, least: 1),
            Search = options.Search,
        };
        if (parsed.Has(_evaluations) && parsed.Given("--generations", "--max-evaluations") is [string rival, ..])
        {
            throw new InputException($"--evaluations sets each solver's budget, so it cannot go with {rival}.");
        }

        ConcurrentQueue<string> warnings = [];
        ComparisonReport report = Compare(path, options, comparison, terminal, warnings.Enqueue);
        FitSummary.Warn(terminal, [.. warnings.Distinct().Order(StringComparer.Ordinal)]);
        if (table is not null)
        {
            AtomicFile.Write(
                table, table.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? report.WriteCsv : report.WriteJson);
        }

        if (plot is not null)
        {
            report.Plot(plot, path.Name ?? _input.Name(parsed));
        }

        if (parsed.Has(_json))
        {
            report.WriteJson(terminal.OutputStream);
        }
        else
        {
            report.WriteTable(terminal.Output);
            InputNotes.WriteUnit(terminal.Output, document);
        }

        if (report.Runs < comparison.Runs)
        {
            terminal.Warn($"interrupted after {report.Runs} of {Words.Count(comparison.Runs, "run")} of each solver.");
            return ExitStatus.Interrupted;
        }

        return ExitStatus.Done;
    }

    private ComparisonReport Compare(
        CurvePath path, FitOptions options, ComparisonOptions comparison, Terminal terminal, Action<string> warn)
    {
        CancellationToken interrupt = terminal.CatchInterrupts();
        using var progress = new ProgressDisplay(terminal, Name);
        FitReport reference = Fit.Merge(path, options with { Evaluator = new() }, interrupt).Report;
        EvaluatorOptions all = options.Search.ForEvaluator(options.Evaluator);
        EvaluatorOptions evaluator = all with { Threads = 1, SideBySide = all.Threads ?? Environment.ProcessorCount };
        (double, IReadOnlyList<SearchPoint>) Solve(SearchOptions search)
        {
            FitResult fit = Fit.Merge(
                path, options with { Solver = search.Optimizer, Search = search, Evaluator = evaluator }, interrupt);
            foreach (string warning in fit.Search?.Warnings ?? [])
            {
                warn(warning);
            }

            double error = fit.Report.Errors.Of(options.Metric);
            return (error, fit.History.Count > 0 ? fit.History : [new SearchPoint(0, 0, error)]);
        }

        return new(
            Comparison.Run(Solve, comparison with { Progress = share => progress.Report(share) }, interrupt),
            comparison,
            options.Metric,
            reference);
    }
}
