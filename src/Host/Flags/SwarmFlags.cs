using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The options of a command that makes many small searches with one named optimizer.</summary>
internal sealed class SwarmFlags(ToolCommand command, string standard)
{
    /// <summary>For the help. Asking the library for them would slow every start.</summary>
    public const string Optimizers = "pso (particle swarm), de (differential evolution), cmaes, lshade, ga, beeso, so, squirrel, "
        + "gwo, sca, csa, wso, coot, stoa, hho, descent (by derivatives), or portfolio (several, with restarts)";

    private readonly Option<string> _solver = command.AddValue(
        Topic.Search, "--solver", "NAME", $"The optimizer: {Optimizers}. Default: {standard}.");

    private readonly SearchFlags _search = new(command);

    /// <summary>The optimizer that an option names, or null for the command's default, which <c>auto</c> also asks for.</summary>
    /// <remarks>A mix is a list such as <c>de,pso</c>, through which islands take turns.</remarks>
    public static string? ReadOptimizer(ParseResult parsed, Option<string> option, bool allowsMix = false)
    {
        static string Known(string name) =>
            Optimizer.Names.Contains(name) ? name : throw new InputException(Words.Unknown("solver", name, Optimizer.Names));
        return parsed.GetValue(option)?.Trim().ToLowerInvariant() switch
        {
            null or "auto" => null,
            string mix when allowsMix => string.Join(',', mix.Split(',', StringSplitOptions.TrimEntries).Select(Known)),
            string name => Known(name),
        };
    }

    public (SearchOptions Search, EvaluatorOptions Evaluator) Read(ParseResult parsed)
    {
        (SearchOptions search, EvaluatorOptions evaluator) = _search.Read(parsed);
        return (search with { Optimizer = ReadOptimizer(parsed, _solver) ?? standard }, evaluator);
    }
}
