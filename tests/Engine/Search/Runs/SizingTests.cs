using System.Text.Json;
using System.Text.RegularExpressions;

namespace CurveSwarm.Tests;

/// <summary>With no population, the default search and descents take one that suits the device and the budget.</summary>
public sealed partial class SizingTests
{
    private const int Block = DeviceKernel.PreferredGroup;

    // A bowl with a dip at each point of a lattice. It is separable, so the lines, whose batches are least, get their most turns.
    private static readonly FitnessKernel Dimples = FitnessKernel.Of(3, x => Term.Sum(3, j =>
    {
        Term z = x[j] - 0.7;
        return z * z + 9 * Term.Pow(z - Term.Floor(z + 0.5), 2);
    }));

    private static readonly Box Box = new(3, -5, 5);
    private static readonly EvaluatorOptions Simd = new() { Backend = Backend.Simd };
    private static readonly EvaluatorOptions Card = new() { Backend = Backend.Cuda, Device = CudaStandIn.LargeCard };

    // It pays for a population of 768, and is stopped by its first value.
    private static readonly SearchOptions Begun = new() { MaxEvaluations = 1_000_000, Target = 1e9 };

    [Fact]
    public void Under_a_large_budget_few_scoring_launches_are_one_block()
    {
        using var standIn = CudaStandIn.Watch();
        var options = new SearchOptions { Optimizer = "portfolio", MaxEvaluations = 1_000_000 };
        SearchResult result = Run(Card, options with { Generations = 200 });
        List<CudaLaunch> scoring = standIn.Launches(CudaStandIn.LargeCard).FindAll(launch => launch.IsScoring);
        Assert.InRange(scoring.Count(launch => launch.Blocks == 1), 1, 0.1 * scoring.Count);

        // The stand-in would be slow over the rest of the run. The CPU takes the same course, and its history has the batches.
        IReadOnlyList<SearchPoint> whole = Run(Simd, options with { Population = PopulationOf(result) }).History;
        long[] batches = [.. whole.Select((point, k) => point.Evaluations - (k == 0 ? 0 : whole[k - 1].Evaluations))];
        Assert.Equal(result.History, whole.Take(scoring.Count));
        Assert.Equal(scoring.Select(launch => launch.Blocks), batches[..scoring.Count].Select(batch => (batch - 1) / Block + 1));
        Assert.InRange(batches.Count(batch => batch <= Block), 1, 0.1 * batches.Length);
    }

    [Theory]
    [InlineData("portfolio", 1_000_000, 1, 0, 768)]
    [InlineData("descent", 1_000_000, 1, 0, 768)]
    [InlineData("portfolio", 1_000_000, 3, 0, 256)]
    [InlineData("portfolio", 1_000_000_000, 1, 0, 4 * 1024)]
    [InlineData("descent", 1_000_000_000, 1, CudaStandIn.LargeCard, 132 * 1024)]
    public void The_population_is_what_the_budget_pays_for_up_to_what_fills_the_card(
        string name, long budget, int islands, int device, int expected)
    {
        CudaStandIn.Require();
        SearchOptions options = Begun with { Optimizer = name, MaxEvaluations = budget, Islands = islands };
        SearchResult result = Run(Card with { Device = device }, options);
        Assert.Equal(expected, PopulationOf(result));
        Assert.Equal(expected * islands, result.Evaluations);
    }

    [Fact]
    public void A_limit_in_time_is_a_budget_too()
    {
        CudaStandIn.Require();
        SearchOptions options = Begun with { MaxEvaluations = null, TimeLimit = TimeSpan.FromHours(1) };
        Assert.Equal(4 * 1024, PopulationOf(Run(Card with { Device = 0 }, options)));
    }

    [Fact]
    public void Any_other_search_is_the_cpus()
    {
        CudaStandIn.Require();
        SearchOptions[] all =
        [
            Begun with { MaxEvaluations = 100_000 }, Begun with { MaxEvaluations = null },
            Begun with { Optimizer = "portfolio", Population = 20 }, Begun with { Optimizer = "cmaes" },
            Begun with { StopWhenConverged = true }, Begun with { Constraints = [x => x[0]] }, Begun with { IsCompared = true },
        ];
        Assert.All(all, options =>
        {
            SearchResult result = Run(Card, options);
            Assert.Equal(Run(Simd, options).History, result.History);
            Assert.Empty(result.Warnings);
        });
    }

    [Fact]
    public void A_long_table_fills_the_card_by_itself()
    {
        CudaStandIn.Require();
        var fit = FitnessKernel.Of(3, x => Term.SumRows(Tables.Waves(20_000), row => Term.Abs(x[0] * row[0] + x[1] - x[2])));
        using var evaluator = BatchEvaluator.Create(fit, Card);
        Assert.Empty(Minimizer.Minimize(evaluator, Box, Begun).Warnings);
    }

    [Theory]
    [InlineData("portfolio", true)]
    [InlineData("portfolio", false)]
    [InlineData("descent", true)]
    [InlineData("descent", false)]
    public void A_checkpoint_keeps_its_population_on_any_back_end(string name, bool beginsOnCard)
    {
        CudaStandIn.Require();
        using var folder = new ScratchFolder();
        (EvaluatorOptions first, EvaluatorOptions second) = beginsOnCard ? (Card, Simd) : (Simd, Card);
        SearchOptions whole = Begun with { Optimizer = name, Target = null, Generations = 6 };
        Run(first, Begun with { Optimizer = name, Checkpoint = folder["run"] });
        SearchResult resumed = Run(second, whole with { Checkpoint = folder["run"] });
        Assert.Equal(Run(first, whole).History, resumed.History);
        Assert.Equal(beginsOnCard, resumed.Warnings.Any(warning => warning.Contains("768, as in the checkpoint")));
    }

    [Theory]
    [InlineData(1e-9, null, true)]
    [InlineData(600, null, false)]
    [InlineData(1e-9, -1.0, false)]
    public void Auto_sizes_a_search_for_its_gpu_if_it_must_be_long(double leastSeconds, double? target, bool isSized)
    {
        CudaStandIn.Require();
        var rules = new TrialRules(() => [new DeviceInfo(Backend.Cuda, 0, "A GPU")], leastSeconds, LeastGain: 0);
        SearchOptions options = Begun with { Optimizer = "portfolio", Generations = 6, Target = target };
        SearchResult result = Run(new() { Trial = rules }, options);
        Assert.Equal(isSized, result.History[0].Evaluations == 768);
        Assert.Equal(isSized ? 1 : 0, result.Warnings.Count);
    }

    [Theory]
    [InlineData(0, 16_384)]
    [InlineData(CudaStandIn.LargeCard, 132 * 1024)]
    public void Bench_fills_the_card(int device, int expected)
    {
        using var standIn = CudaStandIn.Watch();
        standIn.SkipKernels(device);
        ToolResult result = Tool.Run(
            ["bench", "--backend", "cuda", "--device", $"{device}", "--workload", "squared", "--seconds", "0.001", "--json"]);
        using var report = JsonDocument.Parse(result.Output);
        Assert.Equal(expected, report.RootElement.GetProperty("results")[0].GetProperty("population").GetInt32());
    }

    [Fact]
    public void The_tool_reports_the_population()
    {
        CudaStandIn.Require();
        ToolResult result = Tool.Run(
        [
            "merge", Examples.File("hook.json"), "--degree", "3", "--solver", "portfolio", "--max-evaluations", "1000000",
            "--target", "1e9", "--backend", "cuda",
        ]);
        Assert.Matches(@"warning: .*the population is \d+, to suit CUDA stand-in 0", result.Error);
    }

    private static SearchResult Run(EvaluatorOptions where, SearchOptions options)
    {
        using var evaluator = BatchEvaluator.Create(Dimples, where);
        return Minimizer.Minimize(evaluator, Box, options);
    }

    private static int PopulationOf(SearchResult result) =>
        int.Parse(Told().Match(Assert.Single(result.Warnings)).Groups[1].Value);

    [GeneratedRegex(@"^the population is (\d+), to suit CUDA stand-in")]
    private static partial Regex Told();
}
