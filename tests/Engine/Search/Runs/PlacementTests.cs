using CurveSwarm.Search;

namespace CurveSwarm.Tests;

/// <summary>What a search does with its devices, as the CUDA stand-in counts it, and when they fail.</summary>
public sealed class PlacementTests
{
    private static readonly FitnessKernel Bowl = FitnessKernel.Of(4, x => Term.Sum(4, j => Term.Pow(x[j] - 0.5, 2)));
    private static readonly Box Box = new(4, -1, 1);
    private static readonly SearchOptions Swarm = new() { Optimizer = "pso", Population = 500, Generations = 200 };

    [Fact]
    public void A_generation_moves_a_few_bytes_and_the_host_seldom_waits()
    {
        CudaCounters Count(int generations)
        {
            using var standIn = CudaStandIn.Watch();
            Run(Swarm with { Population = 64, Generations = generations });
            return standIn.Counters();
        }

        CudaCounters brief = Count(0), whole = Count(200);
        Assert.Equal(brief.BytesToDevice, whole.BytesToDevice);
        Assert.Equal(200 * 16, whole.BytesToHost - brief.BytesToHost);
        Assert.Equal(0, whole.BytesHeld);
        Assert.InRange(whole.HostWaits - brief.HostWaits, 1, 200);
    }

    [Theory]
    [InlineData("pso")]
    [InlineData("hho")]
    public void A_profile_adds_no_launch_no_copy_and_no_wait(string name)
    {
        // With a target the host meets the device after every generation, and not when the clock says.
        SearchOptions options = Swarm with { Optimizer = name, Population = 64, Generations = 10, Target = -1 };
        (SearchResult Result, CudaCounters Counts) Count(bool profile)
        {
            using var standIn = CudaStandIn.Watch();
            SearchResult result = Run(options with { Profile = profile });

            // Launches that are timed one by one are in no graph.
            CudaCounters counts = standIn.Counters();
            return (result, counts with { ModulesLoaded = 0, GraphLaunches = 0, GraphedLaunches = 0, NodeUpdates = 0 });
        }

        (SearchResult plain, CudaCounters counts) = Count(profile: false);
        (SearchResult profiled, CudaCounters countsInProfile) = Count(profile: true);
        Assert.Equal(counts, countsInProfile);
        Assert.Equal(plain.History, profiled.History);
        Assert.Equal(Evaluators.Bits(plain.Best), Evaluators.Bits(profiled.Best));
    }

    [Fact]
    public void A_swarm_that_does_not_fit_is_streamed_and_says_so()
    {
        using var standIn = CudaStandIn.Watch();
        SearchOptions options = Swarm with { Population = 40_000, Generations = 2 };
        standIn.CapMemory(3 << 20);
        SearchResult result = Run(options);
        Assert.Matches("copied to the device for every batch.*needs 4 MiB.*room for [23]", Assert.Single(result.Warnings));
        Assert.Equal(Run(options, new() { Backend = Backend.Simd }).History, result.History);
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData(0, false)]
    public void Islands_take_turns_over_the_devices_unless_one_is_named(int? device, bool usesSecond)
    {
        using var standIn = CudaStandIn.Watch();
        SearchOptions options = Swarm with { Islands = 3, Generations = 9, MigrationInterval = 4 };
        SearchResult result = Run(options, new() { Backend = Backend.Cuda, Device = device });
        Assert.Equal(usesSecond, standIn.Counters(device: 1).Launches > 0);
        Assert.Equal(Run(options, new() { Backend = Backend.Simd }).History, result.History);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(45)]
    public void A_lost_device_gives_a_clear_error_and_leaves_the_checkpoint_whole(int launches)
    {
        using var folder = new ScratchFolder();
        SearchOptions options = Swarm with { Generations = 30, Checkpoint = folder["run"] };
        CudaStandIn.Require();
        Run(options with { MaxEvaluations = 5000 });
        byte[] before = File.ReadAllBytes(folder["run"]);
        using (var standIn = CudaStandIn.Watch())
        {
            standIn.LoseDeviceAfter(launches);
            Assert.Contains("CUDA stand-in 0 failed: ", Assert.Throws<DeviceException>(() => Run(options)).Message);
        }

        Assert.Equal(before, File.ReadAllBytes(folder["run"]));
        Assert.Equal(Run(options with { Checkpoint = null }).History, Run(options).History);
    }

    // The emulator stands in for a GPU. It has no device 1, which stands in for one that cannot be opened.
    [Theory]
    [InlineData("pso", 0, 0, Backend.IlgpuCpu)]
    [InlineData("pso", 0, 1.1, null)]
    [InlineData("pso", 1, 0, null)]
    [InlineData("hho", 0, 0, Backend.IlgpuCpu)]
    [InlineData("hho", 0, double.PositiveInfinity, null)]
    public void Auto_tries_a_gpu_in_mid_run_and_stays_only_if_it_is_quicker(
        string name, int index, double leastGain, Backend? expected)
    {
        int looks = 0;
        IEnumerable<DeviceInfo> Gpus()
        {
            looks++;
            return [new DeviceInfo(Backend.IlgpuCpu, index, "A GPU")];
        }

        SearchOptions options = Swarm with { Optimizer = name, Population = 20, Generations = 40 };
        SearchResult result = Run(options, new() { Trial = new(Gpus, LeastSeconds: 1e-9, leastGain) });
        Assert.Equal(1, looks);
        Assert.Equal(expected, result.Device);
        Assert.Empty(result.Warnings);
        Assert.Equal(Run(options, new() { Backend = Backend.Simd }).History, result.History);
    }

    [Fact]
    public void Auto_goes_back_to_the_cpu_if_the_gpu_that_it_streams_to_is_lost()
    {
        using var standIn = CudaStandIn.Watch();
        standIn.LoseDeviceAfter(3);
        var rules = new TrialRules(() => [new DeviceInfo(Backend.Cuda, 0, "A GPU")], LeastSeconds: 0, LeastGain: 0);
        SearchOptions options = Swarm with { Optimizer = "hho", Population = 20, Generations = 20 };
        SearchResult result = Run(options, new() { Trial = rules });
        Assert.InRange(standIn.Counters().Launches, 3, 4);
        Assert.Null(result.Device);
        Assert.Equal(Run(options, new() { Backend = Backend.Simd }).History, result.History);
    }

    [Theory]
    [InlineData(null, 9_999_990_000)]
    [InlineData(100_000L, 80_000)]
    public void A_limit_on_evaluations_limits_what_a_gpu_can_save(long? evaluations, double left)
    {
        SearchOptions options = Swarm with { Population = 10_000, Generations = 1_000_000, MaxEvaluations = evaluations };
        Assert.Equal(left, new Schedule(new SearchPlan(options)).EvaluationsLeft(new SearchPoint(1, 20_000, 0), secondsEach: 1));
    }

    [Fact]
    public void Generations_are_not_queued_past_the_budget_however_large_they_are()
    {
        var cadence = new Cadence(Swarm with { MaxEvaluations = 250_000 }, [new Lavish()]);
        var start = new SearchPoint(0, 500, 0);
        cadence.Begin(start, lastGeneration: 200, isResident: true);
        cadence.End(Cadence.Longest, Signals.None);
        Assert.Equal(3, cadence.Begin(start, lastGeneration: 200, isResident: true));
    }

    [Fact]
    public void Auto_does_not_look_for_a_gpu_for_a_short_search() =>
        Assert.Null(
            Run(Swarm, new() { Trial = new(() => throw new InvalidOperationException("It looked."), LeastSeconds: 600) }).Device);

    private static SearchResult Run(SearchOptions options, EvaluatorOptions? where = null)
    {
        using var evaluator = BatchEvaluator.Create(Bowl, where ?? new() { Backend = Backend.Cuda });
        return Minimizer.Minimize(evaluator, Box, options);
    }

    private sealed class Lavish() : Optimizer("lavish", PlacementTests.Box, Swarm)
    {
        internal override long MostInAGeneration => 100_000;

        protected override Population? NextBatch(int stage) => null;
    }
}
