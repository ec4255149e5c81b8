namespace CurveSwarm.Tests;

/// <summary>A swarm that lives on a device must do exactly what it does on the CPU. Each back end has a subclass below.</summary>
public abstract partial class ResidentTests(Backend backend)
{
    protected static readonly Box Box = new([-5, 0, -1, 2, -3], [5, 3, 1, 2, 4]);

    // It has plateaus, negative values and a region of NaN, so ties and infinities are ranked too.
    private static readonly FitnessKernel Terraces = FitnessKernel.Of(
        5, x => Term.Floor(4 * Term.Sum(5, j => Term.Pow(x[j] - 0.5, 2))) - 20 + Term.Select(x[0] > 4, double.NaN, 0));

    protected static readonly FitnessKernel Bowl = FitnessKernel.Of(5, x => Term.Sum(5, j => Term.Pow(x[j] - 0.5, 2)));

    public static TheoryData<string> Names =>
        ["beeso", "so", "squirrel", "gwo", "pso", "ga", "de", "sca", "csa", "stoa", "lshade", "cmaes", "portfolio", "descent"];

    protected Backend Device => backend;

    /// <summary>The second is past the size at which ranking takes several launches, and its radix select.</summary>
    protected virtual int[] Populations => [7, 4163];

    /// <summary>A run meets every phase of its optimizer in half as many.</summary>
    protected virtual int Generations => 12;

    [Theory]
    [MemberData(nameof(Names))]
    public void A_resident_run_gives_the_bytes_that_simd_gives(string name)
    {
        foreach ((int population, FitnessKernel kernel) in
            Populations.SelectMany(_ => new[] { Terraces, Bowl }, (n, k) => (n, k)))
        {
            var options = new SearchOptions { Optimizer = name, Population = population, Generations = Generations, Seed = 3 };
            (SearchResult expected, double[] expectedState) = RunAndKeep(Backend.Simd, kernel, options);
            (SearchResult actual, double[] actualState) = RunAndKeep(backend, kernel, options);
            Assert.Equal(backend, actual.Device);
            AssertSame(expected, actual);
            Assert.Equal(Evaluators.Bits(expectedState), Evaluators.Bits(actualState));
        }
    }

    [Fact]
    public void A_start_and_a_stretched_budget_stay_on_the_device_and_so_do_integers()
    {
        var options = new SearchOptions { Optimizer = "pso", Population = 5, Start = [1, 1, 0, 2, 0], MaxEvaluations = 2600 };
        SearchResult resident = Run(backend, Bowl, options);
        Assert.Equal(backend, resident.Device);
        AssertSame(Run(Backend.Simd, Bowl, options), resident);

        SearchOptions whole = options with { Integers = [0], Generations = 9 };
        AssertResidesAsOnSimd(whole);
    }

    [Fact]
    public void Squirrels_that_have_gathered_relocate_on_the_device_too()
    {
        var options = new SearchOptions { Optimizer = "squirrel", Population = 9, Generations = 12 };
        var tiny = new Box(5, 0.5, 0.5 + 1e-9);
        AssertSame(Run(Backend.Simd, Bowl, options, tiny), Run(backend, Bowl, options, tiny));
    }

    [Fact]
    public void Mixed_islands_migrate_between_the_device_and_the_host()
    {
        var options = new SearchOptions
        {
            Optimizer = "gwo,hho,cmaes,de,lshade,csa",
            Islands = 6,
            MigrationInterval = 2,
            Population = 8,
            Generations = 7,
        };
        AssertSame(Run(Backend.Simd, Bowl, options), Run(backend, Bowl, options));
    }

    [Theory]
    [InlineData("pso")]
    [InlineData("gwo")]
    public void A_checkpoint_from_either_resumes_on_the_other(string name)
    {
        using var folder = new ScratchFolder();
        var whole = new SearchOptions { Optimizer = name, Population = 20, Generations = 14 };
        SearchOptions Until(string file, int? generation) =>
            whole with { Checkpoint = folder[file], MaxEvaluations = 20 * (generation + 1) };
        Assert.Equal(9, Run(backend, Bowl, Until("device", 9)).Generations);
        Run(Backend.Simd, Bowl, Until("cpu", 9));
        Assert.Equal(File.ReadAllBytes(folder["cpu"]), File.ReadAllBytes(folder["device"]));

        SearchResult expected = Run(Backend.Simd, Bowl, whole);
        AssertSame(expected, Run(Backend.Simd, Bowl, Until("device", null)));
        AssertSame(expected, Run(backend, Bowl, Until("cpu", null)));
    }

    [Fact]
    public void A_target_stops_a_resident_run_at_the_same_generation()
    {
        var options = new SearchOptions { Optimizer = "de", Population = 20, Target = 2.6 };
        SearchResult expected = Run(Backend.Simd, Bowl, options);
        Assert.Equal(StopReason.Target, expected.StopReason);
        AssertSame(expected, Run(backend, Bowl, options));
    }

    [Theory]
    [InlineData("pso")]
    [InlineData("beeso")]
    public void Single_precision_keeps_floats_there_and_stays_in_the_box(string name)
    {
        var box = new Box(5, 0.7, 1.1);
        var options = new SearchOptions { Optimizer = name, Population = Populations[^1], Generations = 20 };
        SearchResult result = Run(backend, Bowl, options, box, Precision.Single);
        Assert.Equal(backend, result.Device);
        Assert.Equal(5 * 0.2 * 0.2, result.BestValue, 0.05);
        Assert.All(result.Best, x => Assert.True(x == (float)x && x is >= 0.7 and <= 1.1));
    }

    [Fact]
    public void A_box_that_single_precision_cannot_resolve_is_streamed_with_a_warning()
    {
        var options = new SearchOptions { Optimizer = "pso", Population = 8, Generations = 2 };
        SearchResult result = Run(backend, Bowl, options, new Box(5, 1e6, 1e6 + 1), Precision.Single);
        Assert.Null(result.Device);
        Assert.Collection(
            result.Warnings,
            warning => Assert.Contains("too few digits for the bounds of variable 0", warning),
            warning => Assert.Contains("but in double precision it scores", warning));
    }

    [Theory]
    [InlineData("beeso", true)]
    [InlineData("wso", false)]
    public void The_profile_says_what_crosses_the_link(string name, bool isResident)
    {
        var options = new SearchOptions { Optimizer = name, Population = 300, Generations = 4, Profile = true };
        SearchProfile profile = Run(backend, Bowl, options).Profile!;
        Assert.Equal(isResident, profile.IsResident);
        Assert.InRange(profile.BytesPerGeneration, isResident ? 16 : 5000, isResident ? 100 : 20_000);
        Assert.InRange(profile.LaunchesPerGeneration, 1, isResident ? 60 : 1);
    }

    protected static void AssertSame(SearchResult expected, SearchResult actual)
    {
        Assert.Equal(expected.History, actual.History);
        Assert.Equal(Evaluators.Bits(expected.Best), Evaluators.Bits(actual.Best));
        Assert.Equal(expected.StopReason, actual.StopReason);
    }

    protected BatchEvaluator Open(Backend where, FitnessKernel kernel, Precision precision = Precision.Double)
    {
        Optional.Require(backend);
        return BatchEvaluator.Create(kernel, new() { Backend = where, Precision = precision });
    }

    protected SearchResult Run(
        Backend where, FitnessKernel kernel, SearchOptions options, Box? box = null, Precision precision = Precision.Double)
    {
        using BatchEvaluator evaluator = Open(where, kernel, precision);
        return Minimizer.Minimize(evaluator, box ?? Box, options);
    }

    /// <summary>An optimizer that the caller made comes home with its whole population.</summary>
    private (SearchResult, double[]) RunAndKeep(Backend where, FitnessKernel kernel, SearchOptions options)
    {
        using BatchEvaluator evaluator = Open(where, kernel);
        var optimizer = Optimizer.Create(Box, options with { Formula = evaluator });
        SearchResult result = Minimizer.Minimize(evaluator, _ => optimizer, options);
        Population last = optimizer.Individuals;
        return (result, [.. Enumerable.Range(0, last.Variables).SelectMany(j => last.Column(j).ToArray()), .. last.Fitness]);
    }
}

public sealed class OpenClResidentTests() : LongResidentTests(Backend.Opencl);

public sealed class CudaResidentTests() : LongResidentTests(Backend.Cuda);

/// <summary>Each launch of the emulator wakes many threads, so its runs are smaller.</summary>
public sealed class IlgpuCpuResidentTests() : ResidentTests(Backend.IlgpuCpu)
{
    protected override int[] Populations => [70];

    protected override int Generations => 6;
}
