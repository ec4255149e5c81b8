using CurveSwarm.Host;

namespace CurveSwarm.Tests;

/// <summary>What the PTX costs as it runs, counted by the CUDA stand-in.</summary>
public sealed class DeviceCodeTests(ITestOutputHelper output)
{
    private static readonly EvaluatorOptions OnCuda = new() { Backend = Backend.Cuda };

    [Theory]
    [InlineData("squared")]
    [InlineData("default")]
    [InlineData("free-split")]
    [InlineData("max")]
    public void Nearly_every_instruction_is_arithmetic_and_no_temporary_is_in_memory(string workload)
    {
        const int Count = 256;
        using var driver = CudaStandIn.Watch();
        (FitObjective objective, Population population) = Workloads.Create(workload, Count);
        using var evaluator = BatchEvaluator.Create(objective.Kernel, OnCuda);
        evaluator.Evaluate(population);

        CudaCounters counted = driver.Counters();
        long flops = 2 * counted.MultiplyAdds + counted.OtherFloatingPoint;
        long instructions = Instructions(counted);
        output.WriteLine($"{workload}: {flops / Count} flops and {instructions / Count} instructions a candidate");
        Assert.InRange((double)instructions / flops, 0.5, 1.2);
        Assert.Equal(Count, counted.GlobalStores);
        Assert.Equal(0, counted.LocalAccesses);
    }

    /// <summary>perf/peers.sh shows what it prints.</summary>
    [Theory]
    [InlineData(PairSums.Style.Lower)]
    [InlineData(PairSums.Style.Upper)]
    [InlineData(PairSums.Style.OneTotal)]
    internal void A_sum_over_pairs_is_nearly_all_arithmetic(PairSums.Style style)
    {
        CudaStandIn.Require();
        var kernel = FitnessKernel.Of(3 * 40, x => PairSums.Of(x, style, PairSums.LennardJones));
        double[] rows = [.. Enumerable.Range(0, 32 * kernel.Variables).Select(k => 3 * Math.Sin(k * k))];
        using var evaluator = BatchEvaluator.Create(kernel, OnCuda);
        using (var warming = CudaStandIn.Watch())
        using (var recording = new KernelRecording())
        {
            warming.SkipKernels();
            for (int batch = 0; batch < 1000 && !recording.Kernels.Any(launched => launched.Name == "Fitness"); batch++)
            {
                evaluator.Score(rows);
            }
        }

        using var driver = CudaStandIn.Watch();
        Assert.Equal(Evaluators.Score(kernel, rows), evaluator.Score(rows));
        double instructionsAFlop = (double)Instructions(driver.Counters()) / (32 * kernel.Flops);
        output.WriteLine($"Lennard-Jones 40, {style}: {instructionsAFlop:F2} PTX instructions a flop");
        Assert.InRange(instructionsAFlop, 0.5, 1.2);
    }

    [Theory]
    [InlineData("pso", "default")]
    [InlineData("pso", "max")]
    [InlineData("beeso", "default")]
    public void A_resident_generation_sends_almost_nothing_over_the_link(string optimizer, string workload)
    {
        const int Population = 8192, Fewer = 2, More = 6;
        FitObjective objective = Workloads.Objective(workload);
        CudaCounters Count(int generations)
        {
            using var driver = CudaStandIn.Watch();
            using var evaluator = BatchEvaluator.Create(objective.Kernel, OnCuda);
            var options = new SearchOptions { Optimizer = optimizer, Population = Population, Generations = generations };
            Minimizer.Minimize(evaluator, objective.Box, options);
            return driver.Counters();
        }

        CudaCounters fewer = Count(Fewer), more = Count(More);
        long link = (more.BytesToDevice + more.BytesToHost - fewer.BytesToDevice - fewer.BytesToHost) / (More - Fewer);
        Assert.InRange(link, 1, 4096);
    }

    [Fact]
    public void Ptx_that_fails_to_compile_is_reported_with_its_log_alone()
    {
        using var driver = CudaStandIn.Watch();
        driver.FailNextLoad("line 7: no such register");
        var unseen = FitnessKernel.Of(2, x => Term.Floor(x[0]) * x[1] + 0.8125);
        DeviceException error = Assert.Throws<DeviceException>(() =>
        {
            using var evaluator = BatchEvaluator.Create(unseen, OnCuda);
            evaluator.Score([1, 2]);
        });
        Assert.Matches("could not compile the kernel.*line 7: no such register", error.Message);
        Assert.DoesNotContain('\0', error.Message);
    }

    private static long Instructions(CudaCounters counted) => counted.Instructions - counted.Moves;
}
