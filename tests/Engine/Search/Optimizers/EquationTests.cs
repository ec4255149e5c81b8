using CsCheck;

namespace CurveSwarm.Tests;

/// <summary>Every batch of every generation is the one that the equations at the head of the optimizer's file give.</summary>
public sealed class EquationTests
{
    private static readonly Dictionary<string, double> SnakeConstants = new()
    {
        ["c1"] = 0.6,
        ["c2"] = 0.3,
        ["c3"] = 1.7,
        ["food-threshold"] = 0.28,
        ["temperature-threshold"] = 0.7,
        ["fight"] = 0.2,
        ["hatch"] = 0.8,
    };

    private static readonly Dictionary<string, Subject> Subjects = new()
    {
        ["beeso"] = new(
            search => new ScalarBeeso(search), new(SnakeConstants) { ["elite"] = 0.28 },
            "explore", "feed", "fight", "mate", "hatch", "lower mutant wins", "restart", "opposite inside"),
        ["so"] = new(search => new ScalarSnake(search), SnakeConstants, "explore", "feed", "fight", "mate", "hatch"),
        ["squirrel"] = new(
            search => new ScalarSquirrel(search),
            new() { ["glide"] = 1.6, ["predator"] = 0.2, ["height-loss"] = 9, ["scale"] = 17, ["drag"] = 0.7 },
            "to an acorn tree", "predator", "relocate"),
        ["gwo"] = new(search => new ScalarGreyWolf(search), new() { ["a"] = 1.3 }, "alpha moves down"),
        ["pso"] = new(
            search => new ScalarParticleSwarm(search),
            new() { ["c1"] = 1.3, ["c2"] = 1.8, ["w0"] = 0.8, ["w1"] = 0.6, ["speed-limit"] = 0.45 },
            "speed limit", "stop at a bound"),
        ["ga"] = new(
            search => new ScalarGenetic(search), new() { ["crossover"] = 0.8, ["mutation"] = 0.3 },
            "blend", "mutate", "keep the elite"),
        ["sca"] = new(search => new ScalarSineCosine(search), new() { ["a"] = 1.3 }),
        ["csa"] = new(search => new ScalarChameleon(search), new() { ["search"] = 0.6, ["acceleration"] = 90 }, "jump"),
        ["wso"] = new(
            search => new ScalarWhiteShark(search), new() { ["mu"] = 0.6, ["frequency"] = 0.8, ["school"] = 0.3 },
            "rest", "school", "first shark schools", "stray", "empty batch"),
        ["coot"] = new(
            search => new ScalarCoot(search), new() { ["follow"] = 0.3, ["chain"] = 0.6 },
            "follow", "chain", "shared pair", "follower leads", "scout guides"),
        ["stoa"] = new(search => new ScalarSootyTern(search), new() { ["a"] = 1.3 }),
        ["hho"] = new(
            search => new ScalarHarrisHawks(search), new() { ["energy"] = 2.6, ["levy"] = 0.1 },
            "perch by another", "perch anywhere", "soft dive", "soft besiege", "hard dive", "hard besiege",
            "Lévy flight wins", "no Lévy flight"),
        ["de"] = new(
            search => new ScalarDifferentialEvolution(search), new() { ["f"] = 0.8, ["cr"] = 0.4 },
            "forced", "below the box", "above the box"),
        ["lshade"] = new(
            search => new ScalarLshade(search), new() { ["p"] = 0.3, ["archive"] = 0.6, ["memory"] = 1 },
            "forced", "below the box", "above the box", "from the archive", "no place", "fill a hole"),
        ["cmaes"] = new(search => new ScalarCmaEs(search), new() { ["sigma"] = 0.02 }, "demoted", "stall", "keep the factor"),
    };

    // The portfolio is several searches, each with tests of what it is for. DescentDirectionTests has the oracles of descent.
    public static TheoryData<string> Names => [.. Optimizer.Names.Except(["portfolio", "descent"])];

    [Theory]
    [MemberData(nameof(Names))]
    public void It_follows_its_equations_through_every_branch(string name)
    {
        // The populations are odd and even, and lie on both sides of a granule of 64 and a tile of 256.
        // In the tiny box, the squirrels' seasons end early in the run and not late.
        SearchCase[] searches =
        [
            new(name, Population: 5, Variables: 3, Generations: 60, Seed: 1),
            new(name, Population: 7, Variables: 5, Generations: 30, Seed: 2, Landscape.Terraced),
            new(name, Population: 50, Variables: 4, Generations: 30, Seed: 3, Landscape.Sunken),
            new(name, Population: 64, Variables: 1, Generations: 20, Seed: 4, Scale: 1e-8),
            new(name, Population: 65, Variables: 3, Generations: 20, Seed: -5, Landscape.Terraced, Scale: 1e-8),
            new(name, Population: 301, Variables: 2, Generations: 12, Seed: 6L << 32, Landscape.Terraced),
            new(name, Population: 6, Variables: 27, Generations: 8, Seed: 8),
        ];
        Subject subject = Subjects[name];
        IEnumerable<SearchCase> altered = searches.Select(search => search with { Constants = subject.OtherConstants });
        HashSet<string> taken = [.. searches.Concat(altered).SelectMany(Run)];
        Assert.Empty(subject.Branches.Except(taken));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void It_follows_its_equations_in_any_search(string name) =>
        Gen.Select(Gen.Int[5, 80], Gen.Int[1, 6], Gen.Int[1, 12], Gen.Long, Gen.Enum<Landscape>())
            .Select((population, variables, generations, seed, landscape) =>
                new SearchCase(name, population, variables, generations, seed, landscape))
            .ForAll(cases: 10, search => Run(search));

    /// <summary>At this size passes run in blocks and on several threads, and DE may mutate by rows.</summary>
    [Theory]
    [InlineData("de", 9)]
    [InlineData("pso", 2)]
    [InlineData("beeso", 2)]
    public void It_follows_its_equations_in_a_large_population(string name, int variables) =>
        Run(new(name, Population: 16_411, variables, Generations: 4, Seed: 7));

    /// <summary>Seeds are tried in turn until one takes the branch.</summary>
    [Theory]
    [InlineData("lshade", "terminal")]
    [InlineData("beeso", "no restart")]
    public void It_follows_its_equations_through_a_rare_branch(string name, string branch)
    {
        var search = new SearchCase(name, Population: 5, Variables: 2, Generations: 150, Seed: 0, Landscape.Bowl)
        {
            Constants = Subjects[name].OtherConstants,
        };
        Assert.Contains(Enumerable.Range(0, 100), seed => Run(search with { Seed = seed }).Contains(branch));
    }

    private static HashSet<string> Run(SearchCase search)
    {
        ScalarOptimizer scalar = Subjects[search.Name].Create(search);
        scalar.Run();
        return scalar.Branches;
    }

    /// <summary>A scalar version, other values for all its constants, and the branches that a test must reach.</summary>
    private sealed record Subject(
        Func<SearchCase, ScalarOptimizer> Create, Dictionary<string, double> OtherConstants, params string[] Branches);
}
