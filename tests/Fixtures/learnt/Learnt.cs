namespace CurveSwarm.Tests;

/// <summary>Searches that release 1.1 stopped when their methods had learnt much, and had much still to do.</summary>
internal static class Learnt
{
    public const double Target = 1e-10;

    /// <summary>Each is stopped by a target that is met on the way.</summary>
    public static Dictionary<string, Search> All { get; } = new()
    {
        ["cmaes"] = new(x => Ellipsoid(x, NearFaces), 10, Stop: 1e-3, Plain("cmaes", 12, 5000)),
        ["lshade"] = new(x => Ellipsoid(x, Inside), 8, Stop: 1e-3, Plain("lshade", 60, 1500) with { Seed = 3 }),
        ["portfolio-local"] = new(x => Ellipsoid(x, Inside), 10, Stop: 1e-3, Portfolio),
        ["portfolio-late"] = new(Basins, 6, Stop: 1e-2, Portfolio),
        ["portfolio-wide"] = new(x => Ellipsoid(x, Inside), 6, Stop: 1e-3, Portfolio with { Population = 200 }),
        ["portfolio-diagonal"] = new(Scaled, 201, Stop: 1e1, Portfolio),
    };

    private static SearchOptions Portfolio => new() { Optimizer = "portfolio", MaxEvaluations = 1_000_000, Seed = 0 };

    private static SearchOptions Plain(string name, int population, int generations) =>
        new() { Optimizer = name, Population = population, Generations = generations, Seed = 0 };

    private static double Inside(int j) => 3 - j * 0.7 % 6;

    /// <summary>The release's cmaes ends in a mirror image of the box for some of these variables.</summary>
    private static double NearFaces(int j) => j % 2 == 0 ? 4.9 : -4.9;

    /// <summary>Its axes are turned by a reflection, and each is half as long as the one before.</summary>
    private static double Ellipsoid(ReadOnlySpan<double> x, Func<int, double> centre) =>
        Turned(x, centre).Aggregate(0.0, (sum, z) => 4 * sum + z * z);

    /// <summary>A turned bowl with a dip at each point of a lattice.</summary>
    private static double Basins(ReadOnlySpan<double> x) =>
        Turned(x, Inside).Sum(z => z * z + 80 * (z - Math.Round(z)) * (z - Math.Round(z)));

    /// <summary>Its variables differ in scale, and creases between neighbours stop a search along the axes.</summary>
    private static double Scaled(ReadOnlySpan<double> x)
    {
        double[] z = [.. x.ToArray().Select((value, j) => (value - Inside(j)) * (1 << j % 6))];
        return z.Zip(z.Skip(1), (a, b) => a * a + 3 * Math.Abs(a - b) * Math.Abs(a + b)).Sum() + z[^1] * z[^1];
    }

    private static double[] Turned(ReadOnlySpan<double> x, Func<int, double> centre)
    {
        double[] shifted = [.. x.ToArray().Select((value, j) => value - centre(j))];
        double twiceMean = 2 * shifted.Average();
        return [.. shifted.Select(value => value - twiceMean)];
    }

    public sealed record Search(Objective Objective, int Variables, double Stop, SearchOptions Options)
    {
        public SearchResult Run(string checkpoint, double target) => Minimizer.Minimize(
            Objective,
            new Box(Variables, -5, 5),
            Options with { Checkpoint = checkpoint, CheckpointLabel = "", Target = target });
    }
}
