using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary>The options of a population search, and of the back end that scores it.</summary>
internal sealed class SearchFlags(ToolCommand command, string usualGenerations = "500, or more if a budget needs them")
{
    private readonly Option<string> _population = command.AddValue(
        Topic.Search, "--population", "N", "Candidates in the swarm. Default: 50; 64 for descent; portfolio sizes itself.");
    private readonly Option<string> _generations = command.AddValue(
        Topic.Search, "--generations", "N", $"How many times the swarm moves. Default: {usualGenerations}.");
    private readonly Option<string> _seed = command.AddValue(
        Topic.Search, "--seed", "N", "The seed of the random numbers. Default: 0.");
    private readonly Option<string[]> _constant = command.AddRepeated(
        Topic.Search, "--constant", "NAME=VALUE",
        "A constant of the optimizer, such as c1=1.5, or pso.c1=1.5 for one of several. Repeat it for more.");
    private readonly BackendFlags _backend = new(command);

    public (SearchOptions Search, EvaluatorOptions Evaluator) Read(ParseResult parsed)
    {
        EvaluatorOptions evaluator = _backend.Read(parsed);
        var standard = new SearchOptions();
        SearchOptions search = standard with
        {
            Seed = parsed.Long(_seed, least: long.MinValue) ?? standard.Seed,
            Constants = parsed.Pairs(_constant),
            Threads = evaluator.Threads,
        };

        // Options that are left unset let the portfolio size itself, and a budget set the generations.
        search = parsed.Integer(_population, least: 5) is { } population ? search with { Population = population } : search;
        search = parsed.Integer(_generations) is { } generations ? search with { Generations = generations } : search;
        return (search, evaluator);
    }
}
