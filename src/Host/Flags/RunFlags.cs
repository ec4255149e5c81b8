using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary>The options that stop a search early, and split it into islands.</summary>
internal sealed class RunFlags(ToolCommand command)
{
    private readonly Option<string> _evaluations = command.AddValue(
        Topic.LongSearch, "--max-evaluations", "N", "Stop after the generation in which this many candidates have been scored.");
    private readonly Option<bool> _hardCap = command.AddFlag(
        Topic.LongSearch, "--hard-cap", "Cut that generation short, so that --max-evaluations is never passed.");
    private readonly Option<string> _seconds = command.AddValue(
        Topic.LongSearch, "--time-limit", "SECONDS", "Stop each search after this long.");
    private readonly Option<string> _target = command.AddValue(
        Topic.LongSearch, "--target", "VALUE", "Stop once the best value is this low.");
    private readonly Option<string> _stagnation = command.AddValue(
        Topic.LongSearch, "--stagnation", "N", "Stop after this many generations with no improvement.");
    private readonly Option<string> _islands = command.AddValue(
        Topic.LongSearch, "--islands", "N", "Run this many populations, which pass their best round a ring. Default: 1.");
    private readonly Option<string> _interval = command.AddValue(
        Topic.LongSearch, "--migration-interval", "N", "Generations between those passes. Default: 50.");

    public SearchOptions Apply(ParseResult parsed, SearchOptions options, MpiWorld? cluster) => options with
    {
        Islands = parsed.Integer(_islands, least: 1) ?? options.Islands,
        MigrationInterval = parsed.Integer(_interval, least: 1) ?? options.MigrationInterval,
        MaxEvaluations = parsed.Long(_evaluations, least: 1),
        HardCap = parsed.Has(_hardCap),
        TimeLimit = parsed.Positive(_seconds) is { } seconds ? TimeSpan.FromSeconds(Math.Min(seconds, int.MaxValue)) : null,
        Target = parsed.Number(_target),
        Stagnation = parsed.Integer(_stagnation, least: 1),
        Cluster = cluster,
    };
}
