namespace CurveSwarm.Tests;

/// <summary>What a resident generation launches and copies, as the CUDA stand-in counts it.</summary>
public sealed class LaunchCountTests(ITestOutputHelper output)
{
    private static readonly FitnessKernel Bowl = FitnessKernel.Of(20, x => Term.Sum(20, j => Term.Pow(x[j] - 0.5, 2)));

    /// <summary>A whole run, which meets every phase of its optimizer.</summary>
    [Theory]
    [InlineData("pso", 2, 3)]
    [InlineData("beeso", 6, 25)]
    public void A_generation_of_8192_takes_few_launches(string name, int generations, int most)
    {
        long Count(int length)
        {
            using var standIn = CudaStandIn.Watch();
            Run(Backend.Cuda, new() { Optimizer = name, Population = 8192, Generations = length });
            return standIn.Counters().Launches;
        }

        double each = (double)(Count(generations) - Count(0)) / generations;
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
