using System.CommandLine;
using CurveSwarm.Numerics;
using MathNet.Numerics.Statistics;

namespace CurveSwarm.Host;

internal sealed class PapersCommand : ToolCommand
{
    private readonly Argument<string> _cases;
    private readonly Option<string> _runs;
    private readonly Option<bool> _json;

    public PapersCommand()
        : base(
            Topic.Swarms,
            "papers",
            "Solve a list of published cases, and print our errors beside the papers'.",
            "curveswarm papers examples/papers/cases.json")
    {
        _cases = AddArgument("CASES", "The list of cases, with its curve files beside it.");
        _runs = AddValue(Topic.Common, "--runs", "R", "Runs of each optimizer, whose median is shown. Default: 15.");
        _json = AddFlag(Topic.Common, "--json", "Print the figures as JSON.");
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        int runs = parsed.Integer(_runs, least: 1, most: 10_000) ?? 15;
        PaperCase[] cases = PaperCase.ReadAll(parsed.GetValue(_cases)!);
        Figures[] results;
        using (var progress = new ProgressDisplay(terminal, Name))
        {
            var tally = new ProgressTally(cases.Length, share => progress.Report(share));
            results = [.. cases.AsParallel().AsOrdered().Select(each =>
            {
                Figures figures = Solve(each, runs);
                tally.Add(1);
                return figures;
            })];
        }

        if (parsed.Has(_json))
        {
            JsonOutput.Write(terminal.OutputStream, new { results });
            return ExitStatus.Done;
        }

        terminal.Output.WriteLine(
            "Each of our errors is followed by its ratio to the printed one. 'Raw' and 'orthonormal' are medians of the paper's");
        terminal.Output.WriteLine(
            "optimizer at its budget; 'auto' is the same problem; 'freed' also frees the splits and the shape.\n");
        var table = new TextTable(
            "case", "error", "printed", "optimizer", "raw", "ratio", "orthonormal", "ratio", "auto", "ratio", "freed", "ratio");
        foreach (Figures row in results)
        {
            IEnumerable<string> ours = new[] { row.Raw, row.Orthonormal, row.Auto, row.Freed }.SelectMany(
                value => new[] { $"{value:0.000e-0}", $"{value / row.Printed:F3}" });
            table.Add([row.Name, row.Error, $"{row.Printed:0.000e-0}", row.Optimizer, .. ours]);
        }

        table.Write(terminal.Output);
        return ExitStatus.Done;
    }

    private static Figures Solve(PaperCase row, int runs)
    {
        double Error(FitOptions options) => row.ErrorOf(Fit.Merge(row.Path, options).Report);
        FitOptions Swarm(Coordinates coordinates, int seed) => row.Options with
        {
            Solver = row.Optimizer,
            Coordinates = coordinates,
            Search = new() { Population = row.Population, Generations = row.Generations, Seed = seed },
        };
        double Median(Coordinates coordinates) =>
            Statistics.Median(Enumerable.Range(0, runs).Select(seed => Error(Swarm(coordinates, seed))));
        FitOptions freed = row.Options with { Splits = Splits.Free, FreeShape = true, Shape = null };
        return new(
            row.Name,
            row.Error,
            row.Printed,
            row.Optimizer,
            Median(Coordinates.Raw),
            Median(Coordinates.Orthonormal),
            Error(row.Options),
            Error(freed));
    }

    private sealed record Figures(
        string Name, string Error, double Printed, string Optimizer, double Raw, double Orthonormal, double Auto, double Freed);
}
