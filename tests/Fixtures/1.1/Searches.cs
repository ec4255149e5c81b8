using static CurveSwarm.Tests.Release1_0.Searches;

namespace CurveSwarm.Tests.Release1_1;

/// <inheritdoc cref="Release1_0.Searches"/>
internal static class Searches
{
    public static Dictionary<string, (int Reports, Func<SearchOptions, CancellationToken, SearchResult> Run)> All { get; } = new()
    {
        ["constraints"] = (100, (options, token) => Minimizer.Minimize(
            Valley, Square, options with { Constraints = [x => x[0] - 0.5], MaxEvaluations = 9000 }, token)),

        // It stops while some of the swarm is infeasible.
        ["equalities"] = (10, (options, token) => Minimizer.Minimize(
            Valley, Square, Small(options) with { Equalities = [x => x[0] + x[1] - 1], EqualityTolerance = 0.2 }, token)),
        ["integers"] = (3, (options, token) => Minimizer.Minimize(Valley, Square, Small(options) with { Integers = [0] }, token)),
        ["start"] = (10, (options, token) => Minimizer.Minimize(
            Valley, Square, Small(options) with { Start = [-1, 1], StepSize = 0.5 }, token)),
    };
}
