using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

internal sealed class BenchCommand : ToolCommand
{
    private readonly Option<string> _workload, _population, _seconds;
    private readonly Option<bool> _json;
    private readonly BackendFlags _backend;
    private readonly KernelDump _dump;

    public BenchCommand()
        : base(
            Topic.Swarms,
            "bench",
            "Time scoring and whole searches on this machine.",
            "curveswarm bench",
            "curveswarm bench --workload max --threads 1 --precision single --json")
    {
        Details = "Scoring is set against the machine's measured peaks of arithmetic and memory bandwidth.";
        _workload = AddValue(
            Topic.Common, "--workload", "NAME",
            "The error to score: squared, max, free-split (squared, with the joint's place a variable), or default (squared "
            + "as a search scores it, and whole searches too). Default: all four.");
        _population = AddValue(
            Topic.Common, "--population", "N",
            "Candidates in a batch, and in a swarm. Default: 16384, or as many more as fill the device.");
        _seconds = AddValue(Topic.Common, "--seconds", "S", "How long to time each workload. Default: 1.5.");
        _backend = new BackendFlags(this);
        _dump = new KernelDump(this, "that scores candidates");
        _json = AddFlag(Topic.Common, "--json", "Print the results as JSON.");
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        string? chosen = parsed.GetValue(_workload)?.ToLowerInvariant();
        if (chosen is not null && !Workloads.Names.Contains(chosen))
        {
            throw new InputException(Words.Unknown("workload", chosen, Workloads.Names));
        }

        EvaluatorOptions options = _backend.Read(parsed);
        int population = parsed.Integer(_population, least: 1) ?? Benchmark.PopulationFor(options);
        double seconds = parsed.Positive(_seconds) ?? 1.5;
        var benchmark = new Benchmark(options, population, seconds);
        List<BenchResult> results = [];
        string[] workloads = chosen is null ? [.. Workloads.Names] : [chosen];
        _dump.Write(parsed, terminal, workloads, workload => Workloads.Objective(workload).Kernel, options.Precision);
        foreach (string workload in workloads)
        {
            results.Add(benchmark.Run(workload));
        }

        List<RunResult> runs = chosen is null or WholeRuns.Workload ? TimeRuns(options, population, seconds, terminal) : [];
        if (parsed.Has(_json))
        {
            JsonOutput.Write(terminal.OutputStream, new { results, runs });
        }
        else
        {
            Summarise(results, terminal.Output);
            Summarise(runs, terminal.Output);
        }

        return ExitStatus.Done;
    }

    private static List<RunResult> TimeRuns(EvaluatorOptions options, int population, double seconds, Terminal terminal)
    {
        List<RunResult> runs = [];
        foreach (string optimizer in WholeRuns.Optimizers)
        {
            try
            {
                runs.Add(WholeRuns.Measure(optimizer, options, population, seconds, terminal));
            }
            catch (InputException error)
            {
                // A swarm needs several times a batch's memory, and the batches' results still stand.
                terminal.Warn($"no whole run of {optimizer}: {error.Message}");
            }
        }

        return runs;
    }

    private static void Summarise(List<RunResult> runs, TextWriter output)
    {
        if (runs.Count == 0)
        {
            return;
        }

        var table = new TextTable(
            "whole run", "generations", "M evaluations/s", "resident", "bytes/generation", "launches/generation");
        foreach (RunResult run in runs)
        {
            table.Add(
                run.Optimizer,
                $"{run.Generations}",
                $"{run.EvaluationsPerSecond / 1e6:F2}",
                run.Resident ? "yes" : "no",
                $"{run.BytesPerGeneration:F0}",
                $"{run.LaunchesPerGeneration:F1}");
        }

        output.WriteLine();
        table.Write(output);
    }

    private static void Summarise(List<BenchResult> results, TextWriter output)
    {
        BenchResult first = results[0];
        output.WriteLine(
            $"{first.Backend}, {first.Precision} precision, {Words.Count(first.Threads, "thread")}, "
            + $"{Words.Count(first.Population, "candidate")}");
        output.WriteLine(
            $"Peak: {first.PeakGigaflops:F0} GFLOP/s; {first.MemoryGigabytesPerSecond:F0} GB/s from memory, "
            + $"{first.PeakGigabytesPerSecond:F0} GB/s at this size");
        output.WriteLine();
        var table = new TextTable("workload", "M candidates/s", "GFLOP/s", "GB/s", "of roofline", "limited by");
        foreach (BenchResult result in results)
        {
            string resident = result.ResidentCandidatesPerSecond is { } rate ? $" ({rate / 1e6:F2} resident)" : "";
            table.Add(
                result.Workload,
                $"{result.CandidatesPerSecond / 1e6:F2}{resident}",
                $"{result.Gigaflops:F1}",
                $"{result.GigabytesPerSecond:F1}",
                $"{100 * result.RooflineShare:F0}%",
                result.LimitedBy);
        }

        table.Write(output);
    }
}
