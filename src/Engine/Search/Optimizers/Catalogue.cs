using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>The built-in optimizers, by name.</summary>
internal static class Catalogue
{
    private static readonly Entry[] Entries =
    [
        new("beeso", (box, options) => new Beeso(box, options), new() { GenerationCost = size => 2.5 * size }),
        new("so", (box, options) => new Snake(box, options)),
        new("squirrel", (box, options) => new Squirrel(box, options), new() { GenerationCost = size => size - 1 }),
        new("gwo", (box, options) => new GreyWolf(box, options)),
        new("pso", (box, options) => new ParticleSwarm(box, options)),
        new("ga", (box, options) => new Genetic(box, options)),
        new("sca", (box, options) => new SineCosine(box, options)),
        new("csa", (box, options) => new Chameleon(box, options)),
        new("wso", (box, options) => new WhiteShark(box, options)),
        new("coot", (box, options) => new Coot(box, options)),
        new("stoa", (box, options) => new SootyTern(box, options)),
        new("hho", (box, options) => new HarrisHawks(box, options), new() { GenerationCost = size => 1.3 * size }),
        new("de", (box, options) => new DifferentialEvolution(box, options)),
        new(
            "lshade",
            (box, options) => new Lshade(box, options),
            new() { GenerationCost = size => (size + 4) / 2.0, CheckpointVersion = 2 }),
        new("cmaes", (box, options) => new CmaEs(box, options), new() { CheckpointVersion = 2 }),
        new(
            Portfolio.Title,
            (box, options) => new Portfolio(box, options),
            new() { SizesItself = true, IsPaced = false, NeedsBounds = false, Descends = true, CheckpointVersion = 2 }),
        new(
            DescentSwarm.Title,
            (box, options) => new DescentSwarm(box, options),
            new()
            {
                Population = 64,
                IsPaced = false,
                NeedsBounds = false,
                Descends = true,
                HasLongGenerations = true,
                CheckpointVersion = 2,
            }),
    ];

    public static IReadOnlyList<string> Names { get; } = Array.ConvertAll(Entries, entry => entry.Name);

    /// <summary>The names in a mix such as <c>de,pso</c>.</summary>
    public static string[] Members(string mix) => mix.Split(',', StringSplitOptions.TrimEntries);

    public static Traits TraitsOf(string name) => Find(name)?.Traits ?? Traits.Usual;

    public static Optimizer Create(string name, Box box, SearchOptions options) =>
        Find(name)?.Create(box, options) ?? throw new InputException(Words.Unknown("optimizer", name, Names));

    private static Entry? Find(string name) =>
        Array.Find(Entries, entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    private sealed record Entry(string Name, Func<Box, SearchOptions, Optimizer> Create, Traits? Traits = null);
}
