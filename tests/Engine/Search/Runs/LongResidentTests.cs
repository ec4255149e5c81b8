using System.Reflection;

namespace CurveSwarm.Tests;

/// <summary>Adds long and large runs of cmaes, lshade and the portfolio, which would take minutes on ILGPU's CPU.</summary>
public abstract class LongResidentTests(Backend backend) : ResidentTests(backend)
{
    // A bowl with a dip at each point of a lattice. It is separable, or a wide portfolio would seldom give the lines a turn.
    private static readonly FitnessKernel Dimples = FitnessKernel.Of(5, x => Term.Sum(5, j =>
    {
        Term z = x[j] - 0.7;
        return z * z + 9 * Term.Pow(z - Term.Floor(z + 0.5), 2);
    }));

    private static readonly FieldInfo AccountsField =
        typeof(Search.Portfolio).GetField("_accounts", BindingFlags.Instance | BindingFlags.NonPublic)!;

    public static TheoryData<string> Strategies => ["cmaes", "lshade", "portfolio", "descent"];

    [Theory]
    [InlineData(7, false, 1100)]
    [InlineData(7, true, 1700)]
    [InlineData(130, false, 3200)]
    [InlineData(130, true, 2000)]
    public void A_portfolio_whose_methods_all_restart_gives_simds_bytes(int population, bool isBound, int generations)
    {
        using var folder = new ScratchFolder();
        using BatchEvaluator wall = Open(Backend.Simd, Wall);
        var options = new SearchOptions { Optimizer = "portfolio", Population = population, Generations = generations };
        options = isBound ? options with { Integers = [0], Start = [1, 1, 0, 2, 0], BatchConstraints = [wall] } : options;
        SearchResult expected = Run(Backend.Simd, Dimples, options with { Checkpoint = folder["cpu"] });
        SearchResult actual = Run(Device, Dimples, options with { Checkpoint = folder["device"] });
        Assert.Equal(Device, actual.Device);
        AssertSame(expected, actual);
        Assert.Equal(File.ReadAllBytes(folder["cpu"]), File.ReadAllBytes(folder["device"]));

        using BatchEvaluator evaluator = Open(Backend.Simd, Dimples);
        var portfolio = Optimizer.Create(Box, options with { Formula = evaluator });
        AssertSame(expected, Minimizer.Minimize(evaluator, _ => portfolio, options));
        Assert.All(MethodsOf(portfolio), method => Assert.True(HasRestarted(method), $"{method} has not restarted."));
    }

    [Theory]
    [MemberData(nameof(Strategies))]
    public void A_strategy_in_single_precision_converges_and_stays_in_the_box(string name)
    {
        // The least is on two faces, which floats cannot hold exactly, and inside for the other variables.
        var box = new Box([0.7, -3, -1, -2, -3], [5, 0.1, 1, 2, 4]);
        var options = new SearchOptions { Optimizer = name, Population = 40, Generations = 150 };
        SearchResult result = Run(Device, Bowl, options, box, Precision.Single);
        Assert.Equal(Device, result.Device);
        Assert.Equal(0.2 * 0.2 + 0.4 * 0.4, result.BestValue, 1e-5);
        Assert.All(result.Best, (x, j) => Assert.True(x == (float)x && x >= box.Lower[j] && x <= box.Upper[j]));
    }

    [Theory]
    [MemberData(nameof(Strategies))]
    public void Little_of_a_strategy_crosses_the_link_whatever_its_population(string name)
    {
        var kernel = FitnessKernel.Of(20, x => Term.Sum(20, j => Term.Pow(x[j] - 0.5, 2)));
        foreach (int population in (int[])[100, 10_000])
        {
            var options = new SearchOptions { Optimizer = name, Population = population, Generations = 8, Profile = true };
            SearchProfile profile = Run(Device, kernel, options, new Box(20, -5, 5)).Profile!;
            Assert.True(profile.IsResident);
            Assert.InRange(profile.BytesPerGeneration, 16, 16_000);
        }
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(14, true)]
    [InlineData(60, false)]
    public void Descents_of_each_kind_hop_and_give_simds_bytes(int variables, bool isConstrained)
    {
        using var folder = new ScratchFolder();
        var kernel = FitnessKernel.Of(variables, x => Term.Sum(variables, j => Term.Pow(Term.Sin(3 * x[j]) + x[j] / 4 - 1, 2)));
        using BatchEvaluator plane = Open(Backend.Simd, FitnessKernel.Of(variables, x => x[0] + x[1] - 1));
        using BatchEvaluator wall = Open(Backend.Simd, FitnessKernel.Of(variables, x => x[2] * x[2] - 0.1));
        var box = new Box(variables, -3, 3);
        var options = new SearchOptions { Optimizer = "descent", Population = 21, Generations = 250, Minima = 4 };
        options = isConstrained ? options with { Integers = [3], BatchEqualities = [plane], BatchConstraints = [wall] } : options;
        SearchResult expected = Run(Backend.Simd, kernel, options with { Checkpoint = folder["cpu"] }, box);
        SearchResult actual = Run(Device, kernel, options with { Checkpoint = folder["device"] }, box);
        Assert.Equal(Device, actual.Device);
        AssertSame(expected, actual);
        Assert.NotEmpty(actual.Minima);
        Assert.Equal(File.ReadAllBytes(folder["cpu"]), File.ReadAllBytes(folder["device"]));
    }

    private static IEnumerable<Search.IMethod> MethodsOf(Optimizer portfolio) =>
        ((Search.Account[])AccountsField.GetValue(portfolio)!).Select(account => account.Method);

    /// <summary>
    /// Any method but the descents saves first how many runs it has begun. A round side by side may count as one.
    /// </summary>
    private static bool HasRestarted(Search.IMethod method)
    {
        if (method is Search.DescentRestarts descents)
        {
            return descents.Strategy.News.Starts > 7;
        }

        using var saved = new MemoryStream();
        method.Save(new BinaryWriter(saved));
        return BitConverter.ToInt32(saved.ToArray()) > 1;
    }
}
