namespace CurveSwarm.Tests;

// Integers, constraints and hard caps.
public abstract partial class ResidentTests
{
    // NaN where the first variable is negative, and −∞ where it is 0.
    private static readonly FitnessKernel Logarithm = FitnessKernel.Of(5, x => Term.Log(x[0]) - x[1]);

    protected static readonly FitnessKernel Wall = FitnessKernel.Of(5, x => 1.25 - x[1] - x[4]);

    [Theory]
    [MemberData(nameof(Names))]
    public void Integers_formulas_and_a_hard_cap_give_the_bytes_that_simd_gives(string name)
    {
        using BatchEvaluator logarithm = Open(Backend.Simd, Logarithm), wall = Open(backend, Wall);
        int population = Math.Min(300, Populations[^1]), cap = Generations / 3 * population + 34;
        var options = new SearchOptions
        {
            Optimizer = name,
            Population = population,
            Generations = Generations / 2,
            BatchConstraints = [logarithm, wall],
        };
        AssertResidesAsOnSimd(options, Terraces);
        AssertResidesAsOnSimd(options with { Integers = [0, 3], MaxEvaluations = cap, HardCap = true });
    }

    /// <summary>Only the device knows how many of beeso's trials restart, which they do late in a run.</summary>
    [Fact]
    public void A_hard_cap_is_exact_wherever_it_falls_among_batches_that_the_device_counts()
    {
        using BatchEvaluator wall = Open(Backend.Simd, Wall);
        var options = new SearchOptions { Optimizer = "beeso", Population = 7, Generations = 16, Seed = 3 };
        IReadOnlyList<SearchPoint> history = Run(Backend.Simd, Bowl, options).History;
        int restarted = Enumerable.Range(1, 16).First(k => (history[k].Evaluations - history[k - 1].Evaluations) % 7 != 0);
        foreach (SearchOptions each in (SearchOptions[])[options, options with { Integers = [0], BatchConstraints = [wall] }])
        {
            // The early generations are the same for every cap, so the device takes over from the CPU.
            using var folder = new ScratchFolder();
            SearchOptions saving = each with { Checkpoint = folder["early"], CheckpointLabel = "" };
            Run(Backend.Simd, Bowl, saving with { MaxEvaluations = history[restarted - 2].Evaluations });
            for (long cap = history[restarted - 1].Evaluations + 12; cap <= history[restarted].Evaluations + 1; cap++)
            {
                File.Copy(folder["early"], folder["run"], overwrite: true);
                SearchOptions capped = saving with { Checkpoint = folder["run"], MaxEvaluations = cap, HardCap = true };
                SearchResult expected = Run(Backend.Simd, Bowl, capped with { Checkpoint = null });
                SearchResult actual = Run(backend, Bowl, capped);
                Assert.Equal((backend, cap), (actual.Device, actual.Evaluations));
                AssertSameAnswer(expected, actual);
            }
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(241)]
    public void An_island_that_has_spent_its_share_of_a_hard_cap_waits_for_the_others(int cap)
    {
        using BatchEvaluator wall = Open(Backend.Simd, Wall);
        var options = new SearchOptions { Optimizer = "beeso,de", Islands = 2, Population = 7, Generations = 70, HardCap = true };
        options = options with { MaxEvaluations = cap, MigrationInterval = 12, BatchConstraints = [wall] };
        Assert.Equal(cap, AssertResidesAsOnSimd(options).Evaluations);
    }

    [Theory]
    [InlineData(1e-310)]
    [InlineData(1)]
    [InlineData(double.PositiveInfinity)]
    public void The_nearest_miss_keeps_its_value_and_its_checkpoint(double scale)
    {
        using var folder = new ScratchFolder();
        using BatchEvaluator beyond = Open(Backend.Simd, FitnessKernel.Of(5, x => scale * (7 - x[0])));
        var options = new SearchOptions { Optimizer = "gwo", Generations = 5, Integers = [1], BatchConstraints = [beyond] };
        SearchResult result = AssertResidesAsOnSimd(options);
        Assert.False(result.IsFeasible);
        Assert.Equal(Evaluators.Score(Bowl, [.. result.Best])[0], result.BestValue);

        Run(backend, Bowl, options with { Checkpoint = folder["device"], MaxEvaluations = 100 });
        Run(Backend.Simd, Bowl, options with { Checkpoint = folder["cpu"], MaxEvaluations = 100 });
        Assert.Equal(File.ReadAllBytes(folder["cpu"]), File.ReadAllBytes(folder["device"]));
        AssertSame(result, Run(backend, Bowl, options with { Checkpoint = folder["cpu"] }));
    }

    [Theory]
    [InlineData("pso")]
    [InlineData("hho")]
    public void A_formula_at_minus_infinity_is_met_whether_the_swarm_resides_or_streams(string name)
    {
        using BatchEvaluator logarithm = Open(backend, Logarithm);
        var options = new SearchOptions { Optimizer = name, Generations = 2, Integers = [0], BatchConstraints = [logarithm] };
        Assert.True(Run(backend, Bowl, options, new Box(5, 0, 0.9)).IsFeasible);
        Assert.Equal([double.PositiveInfinity], logarithm.Score(new double[5]));
    }

    [Fact]
    public void What_crosses_the_link_under_conditions_does_not_grow_with_the_population()
    {
        using BatchEvaluator wall = Open(backend, Wall);
        var options = new SearchOptions { Optimizer = "de", Integers = [0], BatchConstraints = [wall], HardCap = true };
        double Bytes(int population) => Run(
            backend, Bowl, options with { Population = population, MaxEvaluations = 5 * population - 1, Profile = true })
            .Profile!.BytesPerGeneration;
        Assert.Equal(16, Bytes(10));
        Assert.Equal(16, Bytes(500));
        Assert.Equal(0, wall.LinkBytes);
    }

    [Theory]
    [InlineData(Precision.Double, Precision.Single, "a constraint has another precision")]
    [InlineData(Precision.Single, Precision.Single, "too little range to rank candidates under constraints")]
    public void Constraints_and_single_precision_stream_with_a_warning(Precision objective, Precision constraint, string cause)
    {
        using BatchEvaluator wall = Open(Backend.Simd, Wall, constraint);
        var options = new SearchOptions { Optimizer = "pso", Generations = 3, BatchConstraints = [wall] };
        SearchResult result = Run(backend, Bowl, options, precision: objective);
        Assert.Null(result.Device);
        Assert.Contains(cause, Assert.Single(result.Warnings));
        AssertSame(Run(Backend.Simd, Bowl, options, precision: objective), result);
    }

    [Fact]
    public void An_equality_that_its_tolerance_swallows_is_noticed_on_the_device()
    {
        using BatchEvaluator tiny = Open(Backend.Simd, FitnessKernel.Of(5, x => 1e-9 * (x[0] - 1)));
        SearchResult result = AssertResidesAsOnSimd(new() { Optimizer = "de", Generations = 1, BatchEqualities = [tiny] });
        Assert.Matches("^equality 0 was within [56].*e-09 of 0", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_delegate_as_a_constraint_streams_with_no_warning()
    {
        SearchResult result = Run(backend, Bowl, new() { Optimizer = "pso", Generations = 3, Constraints = [x => 1 - x[0]] });
        Assert.Null(result.Device);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Integers_and_a_hard_cap_stay_in_single_precision()
    {
        var options = new SearchOptions { Optimizer = "de", Integers = [0], MaxEvaluations = 777, HardCap = true };
        SearchResult result = Run(backend, Bowl, options, new Box(5, 1.2, 4.9), Precision.Single);
        Assert.Equal((backend, 777, 2), (result.Device, result.Evaluations, result.Best[0]));
    }

    private static void AssertSameAnswer(SearchResult expected, SearchResult actual)
    {
        AssertSame(expected, actual);
        Assert.Equal((expected.BestValue, expected.Violation), (actual.BestValue, actual.Violation));
    }

    private SearchResult AssertResidesAsOnSimd(SearchOptions options, FitnessKernel? kernel = null)
    {
        SearchResult expected = Run(Backend.Simd, kernel ?? Bowl, options), actual = Run(backend, kernel ?? Bowl, options);
        Assert.Equal(backend, actual.Device);
        AssertSameAnswer(expected, actual);
        return actual;
    }
}
