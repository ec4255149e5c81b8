using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The options of a command that makes many small searches with one named optimizer.</summary>
internal sealed class SwarmFlags(ToolCommand command, string standard)
{
    /// <summary>For the help. Asking the library for them would slow every start.</summary>
    public const string Optimizers = "pso (particle swarm), de (differential evolution), cmaes, lshade, ga, beeso, so, squirrel, "
        + "gwo, sca, csa, wso, coot, stoa, hho, or portfolio (several, with restarts)";

    private readonly Option<string> _solver = command.AddValue(
        Topic.Search, "--solver", "NAME", $"The optimizer: {Optimizers}. Default: {standard}.");

    private readonly SearchFlags _search = new(command);

    public (SearchOptions Search, EvaluatorOptions Evaluator) Read(ParseResult parsed)
    {
        (SearchOptions search, EvaluatorOptions evaluator) = _search.Read(parsed);
        string name = parsed.GetValue(_solver)?.Trim().ToLowerInvariant() is { } given and not "auto" ? given : standard;
        return Optimizer.Names.Contains(name)
            ? (search with { Optimizer = name }, evaluator)
            : throw new InputException(Words.Unknown("solver", name, Optimizer.Names));
    }
}
