namespace CurveSwarm.Tests;

/// <summary>What a resident generation launches and copies, as the CUDA stand-in counts it.</summary>
public sealed class LaunchCountTests(ITestOutputHelper output)
{
    private static readonly FitnessKernel Bowl = FitnessKernel.Of(20, x => Term.Sum(20, j => Term.Pow(x[j] - 0.5, 2)));

    /// <summary>What these launch does not depend on their results, so no kernel need run. A run meets every phase.</summary>
    [Theory]
    [InlineData("pso", 3)]
    [InlineData("beeso", 25)]
    [InlineData("so", 25)]
    [InlineData("gwo", 25)]
    [InlineData("ga", 25)]
    [InlineData("de", 25)]
    [InlineData("squirrel", 25)]
    public void A_generation_of_8192_takes_few_launches(string name, int most)
    {
        const int Generations = 60;
        long Count(int generations)
        {
            using var standIn = CudaStandIn.Watch();
            standIn.SkipKernels();
            Run(Backend.Cuda, new() { Optimizer = name, Population = 8192, Generations = generations });
            return standIn.Counters().Launches;
        }

        double each = (double)(Count(Generations) - Count(0)) / Generations;
        output.WriteLine($"{name}: {each} launches a generation");
        Assert.InRange(each, 2, most);
    }

    [Fact]
    public void A_descent_gives_simds_bytes_and_no_candidate_crosses_the_link()
    {
        const int Fewer = 2, More = 30;
        var options = new SearchOptions { Optimizer = "descent", Population = 70 };
        CudaCounters Count(int generations)
        {
            using var standIn = CudaStandIn.Watch();
            SearchResult expected = Run(Backend.Simd, options with { Generations = generations });
            SearchResult actual = Run(Backend.Cuda, options with { Generations = generations });
            Assert.Equal(expected.History, actual.History);
            Assert.Equal(Evaluators.Bits(expected.Best), Evaluators.Bits(actual.Best));
            return standIn.Counters();
        }

        // All that a generation sends is its entry in the journal: the best value, and a count.
        CudaCounters fewer = Count(Fewer), more = Count(More);
        Assert.Equal(fewer.BytesToDevice, more.BytesToDevice);
        Assert.Equal((More - Fewer) * 2 * sizeof(double), more.BytesToHost - fewer.BytesToHost);
    }

    private static SearchResult Run(Backend backend, SearchOptions options)
    {
        using var evaluator = BatchEvaluator.Create(Bowl, new() { Backend = backend });
        return Minimizer.Minimize(evaluator, new Box(20, -5, 5), options);
    }
}
