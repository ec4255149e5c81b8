using System.CommandLine;
using System.Diagnostics;
using CurveSwarm.Search;

namespace CurveSwarm.Host;

internal sealed class MinimizeCommand : ToolCommand
{
    private readonly MinimizeFlags _problem;
    private readonly Option<bool> _json;
    private readonly Option<string> _solver;
    private readonly SearchFlags _search;
    private readonly RunFlags _run;
    private readonly SearchFiles _files;
    private readonly ClusterFlag _cluster;
    private readonly KernelDump _dump;

    public MinimizeCommand()
        : base(
            Topic.Formulas,
            "minimize",
            "Find where a formula is least, with any bounds, constraints and integers.",
            "curveswarm minimize \"100*(y - x^2)^2 + (1 - x)^2\" --bound x=-5:5",
            "curveswarm minimize \"-x*y\" --subject-to \"x + 2*y <= 7\" --bound x=0: --integer x",
            "curveswarm minimize \"sum(j = 0..999, (x[j] - j)^2)\" --bound x=-1000:1000")
    {
        Details = $"Every name in it is a variable. {Formulas.Language}";
        _problem = new MinimizeFlags(this);
        _json = AddFlag(Topic.Common, "--json", "Print the result as JSON, and nothing else, on standard output.");
        _solver = AddValue(
            Topic.Search, "--solver", "NAME",
            $"The optimizer: {SwarmFlags.Optimizers}. Only the last two can do without bounds. Islands take turns through a "
            + "list such as de,pso. Default: portfolio.");
        _search = new SearchFlags(this, "500, or more if a budget needs them; portfolio and descent stop by themselves");
        _run = new RunFlags(this);
        _files = new SearchFiles(this);
        _cluster = new ClusterFlag(this, "Spread the islands over the ranks of an MPI job.");
        _dump = new KernelDump(this);
    }

    public override int Run(ParseResult parsed, Terminal terminal) =>
        _cluster.Run(parsed, terminal, (cluster, own) => Run(parsed, own, cluster));

    private int Run(ParseResult parsed, Terminal terminal, MpiWorld? cluster)
    {
        bool writes = cluster is null or { Rank: 0 };
        (SearchOptions options, EvaluatorOptions backend) = _search.Read(parsed);

        // The library would take a population with no name beside it as a wish for de.
        string solver = SwarmFlags.ReadOptimizer(parsed, _solver, allowsMix: true) ?? "portfolio";
        options = _files.Apply(parsed, _run.Apply(parsed, options with { Optimizer = solver }, cluster));
        FormulaProblem problem = _problem.Read(parsed);
        if (writes)
        {
            _files.Check(parsed);
        }

        CancellationToken interrupt = terminal.CatchInterrupts();
        using KernelRecording? kernels = writes ? _dump.Record(parsed) : null;
        SearchResult result = Search(problem, options, backend, terminal, interrupt);
        cluster?.Agree();
        if (writes)
        {
            var report = new MinimumReport(result, problem.Names, problem.Box);
            terminal.Warn(result.Warnings);
            if (parsed.Has(_json))
            {
                JsonOutput.Write(terminal.OutputStream, report.WriteJson);
            }
            else
            {
                report.WriteText(terminal.Output);
            }

            _files.WriteHistory(parsed, result.History.Select(point => point.ToCsv()).Prepend(SearchPoint.CsvHeading));
            _files.WriteProfile(parsed, terminal, [result]);
            _dump.Write(parsed, terminal, kernels, () => problem.Objective, backend.Precision);
        }

        return terminal.EndSearch(result.StopReason == StopReason.Cancelled, canResume: options.Checkpoint is not null);
    }

    private SearchResult Search(
        FormulaProblem problem, SearchOptions options, EvaluatorOptions backend, Terminal terminal, CancellationToken interrupt)
    {
        using var progress = new ProgressDisplay(terminal, Name);
        var clock = Stopwatch.StartNew();
        SearchPlan plan = SearchPlan.Resolve(options, variables: problem.Names.Count);

        // With no budget, a search mostly converges long before its cap.
        void Show(SearchPoint point) =>
            progress.Report(plan.IsCapped ? null : plan.ShareDone(point, clock.Elapsed), point.BestValue);
        return problem.Minimize(options with { Progress = Show }, options.ForEvaluator(backend), interrupt);
    }
}
