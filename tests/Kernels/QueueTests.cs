namespace CurveSwarm.Tests;

/// <summary>How work reaches a driver: as graphs, timed by events, and within ranges for a profiler.</summary>
public sealed class QueueTests(ITestOutputHelper output)
{
    private static readonly FitnessKernel Bowl = FitnessKernel.Of(5, x => Term.Sum(5, j => Term.Pow(x[j] - 0.5, 2)));
    private static readonly SearchOptions Swarm = new() { Optimizer = "de", Population = 40, Generations = 100 };

    [Theory]
    [InlineData("de")]
    [InlineData("beeso")]
    [InlineData("cmaes")]
    [InlineData("descent")]
    public void Generations_are_replayed_as_graphs_with_the_bytes_of_simd(string optimizer)
    {
        using var standIn = CudaStandIn.Watch();
        SearchOptions options = Swarm with { Optimizer = optimizer, Generations = 200 };
        Assert.Equal(Run(Backend.Simd, options).History, Run(Backend.Cuda, options).History);
        CudaCounters counted = standIn.Counters();
        output.WriteLine($"{optimizer}: {counted.Launches} launches, of which {counted.GraphedLaunches} "
            + $"in {counted.GraphLaunches} graphs, with {counted.NodeUpdates} nodes set again");
        Assert.InRange(counted.GraphedLaunches, 0.75 * counted.Launches, counted.Launches);
        Assert.InRange(counted.NodeUpdates, 1, counted.GraphedLaunches - counted.GraphLaunches);
    }

    /// <summary>The first use of a kernel or a graph does allocate, and some optimizers change theirs as they go on.</summary>
    [Theory]
    [InlineData(Backend.Cuda, "pso", false)]
    [InlineData(Backend.Cuda, "beeso", false)]
    [InlineData(Backend.Cuda, "cmaes", false)]
    [InlineData(Backend.Cuda, "descent", false)]
    [InlineData(Backend.Cuda, "de", true)]
    [InlineData(Backend.Opencl, "de", false)]
    public void A_resident_generation_allocates_nothing(Backend backend, string optimizer, bool hasTableAndCap)
    {
        long[] allocated = new long[Swarm.Generations + 1];
        SearchOptions options = Swarm with
        {
            Optimizer = optimizer,
            Population = 8,
            Target = -1,
            Progress = point => allocated[point.Generation] = GC.GetAllocatedBytesForCurrentThread(),
        };
        var table = FitnessKernel.Of(5, x => Term.SumRows(Tables.Waves(6000), row => Term.Pow(x[0] - row[1], 2)));
        SearchOptions capped = options with { HardCap = true, MaxEvaluations = 1000, Integers = [0] };
        Run(backend, hasTableAndCap ? capped : options, hasTableAndCap ? table : Bowl);
        int[] allocating = [.. Enumerable.Range(1, Swarm.Generations).Where(k => allocated[k] != allocated[k - 1])];
        Assert.True(allocating.Length <= 8, string.Join(", ", allocating));
        output.WriteLine($"{optimizer} allocates in generations {string.Join(", ", allocating)}");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void A_driver_that_refuses_a_graph_gets_plain_launches(int fromGeneration)
    {
        using var standIn = CudaStandIn.Watch();
        void Refuse(SearchPoint point)
        {
            if (point.Generation == fromGeneration)
            {
                standIn.RefuseGraphs();
            }
        }

        Assert.Equal(Run(Backend.Simd, Swarm).History, Run(Backend.Cuda, Swarm with { Progress = Refuse }).History);
        Assert.InRange(standIn.Counters().GraphLaunches, Math.Min(fromGeneration, 1), 2 * fromGeneration);
    }

    [Theory]
    [InlineData(Backend.Cuda, "de", "DifferentialEvolution_Choose")]
    [InlineData(Backend.Opencl, "de", "DifferentialEvolution_Choose")]
    [InlineData(Backend.Cuda, "hho", "copy to device")]
    [InlineData(Backend.Opencl, "hho", "copy to device")]
    public void A_profile_times_every_launch_by_name(Backend backend, string optimizer, string job)
    {
        SearchOptions options = Swarm with { Optimizer = optimizer, Generations = 9 };
        SearchResult result = Run(backend, options with { Profile = true });
        IReadOnlyList<DeviceTime> times = result.Profile!.DeviceTimes;
        Assert.Equal(Run(Backend.Simd, options).History, result.History);
        Assert.Contains(times, time => time.Name == job && time.Calls >= 9);
        Assert.Contains(times, time => time.Name == "copy to host");
        Assert.Equal(
            Math.Round(10 * result.Profile.LaunchesPerGeneration),
            times.Where(time => !time.Name.StartsWith("copy", StringComparison.Ordinal)).Sum(time => time.Calls));
        Assert.True(times[0].Time > TimeSpan.Zero);
        Assert.Equal(times.OrderByDescending(time => time.Time), times);
    }

    [Theory]
    [InlineData(Backend.Simd, "de", @"(generation\(ask\(\)score\(\)tell\(\)\)){4}")]
    [InlineData(Backend.Cuda, "de", @"((generation\(ask\(\)score\(\)tell\(\)\))+wait\(\))+")]
    [InlineData(Backend.Cuda, "hho", @"(generation\((ask\(\)(score\(pack\(\)\))?tell\(\))+\)){4}")]
    public void Phases_are_nvtx_ranges(Backend backend, string optimizer, string generations)
    {
        using var standIn = CudaStandIn.Watch();
        Run(backend, Swarm with { Optimizer = optimizer, Generations = 3 });
        Assert.Matches($@"^search\({generations}\)$", standIn.Ranges().Replace("compile()", "", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Backend.Cuda)]
    [InlineData(Backend.Opencl)]
    public unsafe void Staging_memory_is_page_locked_and_can_be_copied(Backend backend)
    {
        Optional.Require(backend);
        ILGPU.Runtime.Accelerator device = Devices.Open(backend);
        using var scope = new DeviceScope(device);
        using var staging = new StagingMemory<int>(device, 2);
        using var queue = DeviceQueue.Open(device);
        using ILGPU.Runtime.MemoryBuffer buffer = device.Allocate1D<int>(3);
        (staging.Pointer[0], staging.Pointer[1]) = (7, 0);
        queue.Copy(staging.Pointer, buffer, start: 2, length: 1, toDevice: true);
        queue.Copy(staging.Pointer + 1, buffer, start: 2, length: 1, toDevice: false);
        queue.Synchronize();
        Assert.Equal((true, 7), (staging.IsLocked, staging.Pointer[1]));
    }

    private static SearchResult Run(Backend backend, SearchOptions options, FitnessKernel? kernel = null)
    {
        Optional.Require(backend);
        using var evaluator = BatchEvaluator.Create(kernel ?? Bowl, new() { Backend = backend });
        return Minimizer.Minimize(evaluator, new Box(5, -2, 3), options);
    }
}
