namespace CurveSwarm.Tests;

public sealed class AutoBackendTests
{
    private static readonly FitnessKernel Heavy = Host.Workloads.Objective("max").Kernel;

    [Theory]
    [InlineData("max", 50, 500, false)]
    [InlineData("squared", 1_000_000, 500, false)]
    [InlineData("max", 1_000_000, 1, false)]
    [InlineData("max", 1_000_000, 500, true)]
    public void A_gpu_is_looked_for_only_for_much_heavy_work(string workload, int population, int batches, bool looks) =>
        Assert.Equal(
            looks,
            Looks(
                Host.Workloads.Objective(workload).Kernel, new() { ExpectedPopulation = population, ExpectedBatches = batches }));

    // The emulator stands in for a GPU. It has no device 1, which stands in for one that cannot be opened.
    [Theory]
    [InlineData(0, 0, Backend.IlgpuCpu)]
    [InlineData(0, 1.1, Backend.Simd)]
    [InlineData(1, 0, Backend.Simd)]
    public void A_gpu_is_passed_over_if_it_is_slow_or_cannot_be_opened(int index, double leastGain, Backend expected)
    {
        var trial = new TrialRules(() => [new DeviceInfo(Backend.IlgpuCpu, index, "A GPU")], LeastSeconds: 0, leastGain);
        using var evaluator = BatchEvaluator.Create(Heavy, new() { ExpectedPopulation = 500, Trial = trial });
        Assert.Equal(expected, evaluator.Backend);
    }

    [Fact]
    public void Auto_does_not_take_a_cpu_for_a_gpu()
    {
        Assert.SkipWhen(Devices.List().Any(device => device.IsGpu), "This needs a machine with no GPU.");
        TrialRules trial = TrialRules.Standard with { LeastGain = 0 };
        using var evaluator =
            BatchEvaluator.Create(Heavy, new() { ExpectedPopulation = 1_000_000, ExpectedBatches = 1_000_000, Trial = trial });
        Assert.Equal(Backend.Simd, evaluator.Backend);
    }

    private static bool Looks(FitnessKernel kernel, EvaluatorOptions options)
    {
        bool looked = false;
        IEnumerable<DeviceInfo> Gpus()
        {
            looked = true;
            return [];
        }

        BatchEvaluator.Create(kernel, options with { Threads = 1, Trial = new(Gpus) }).Dispose();
        return looked;
    }
}
