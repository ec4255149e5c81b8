using System.Text.Json;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace CurveSwarm.Tests;

/// <summary>Machines and neighbours that a real driver brings, as the stand-in poses them.</summary>
public sealed class DriverTests
{
    private static readonly FitnessKernel Bowl = FitnessKernel.Of(5, x => Term.Sum(5, j => Term.Pow(x[j] - 0.5, 2)));

    [Theory]
    [InlineData(Backend.Cuda, false)]
    [InlineData(Backend.Cuda, true)]
    [InlineData(Backend.Opencl, true)]
    public void Another_librarys_contexts_are_left_as_they_were(Backend backend, bool ilgpuWasBound)
    {
        CudaStandIn.Require();
        Optional.Require(backend);
        Term weight = Term.Argument(2);
        var kernel = FitnessKernel.Of(2, x => Term.SumRows(Tables.Waves(40), row => Term.Pow(weight * x[0] * row[0] - x[1], 2)));
        using var wall = BatchEvaluator.Create(FitnessKernel.Of(2, x => weight - 2.5 - x[1]));
        OnNewThread(() =>
        {
            if (ilgpuWasBound)
            {
                Devices.Open(Backend.Cuda).Bind();
            }

            (nint beneath, nint theirs) = (NewContext(), NewContext());
            using (var evaluator = BatchEvaluator.Create(kernel, new() { Backend = backend }))
            {
                Assert.Equal(Evaluators.Score(kernel, [1, 2]), evaluator.Score([1, 2]));
                foreach (string optimizer in backend == Backend.Cuda ? new[] { "pso", "descent", "hho" } : [])
                {
                    var options = new SearchOptions { Optimizer = optimizer, Population = 8, Generations = 8, Islands = 2 };
                    options = options with { BatchConstraints = [wall], Progress = _ => Assert.Equal(theirs, CurrentContext()) };
                    Minimizer.Minimize(evaluator, new Box(2, -1, 2), options);
                }
            }

            Assert.Equal([theirs, beneath], [PopContext(), PopContext()]);
        });
    }

    [Fact]
    public void So_is_the_one_that_was_current_when_a_device_is_opened_and_ilgpu_still_binds_its_own()
    {
        CudaStandIn.Require();
        Accelerator shared = Devices.Open(Backend.Cuda);
        OnNewThread(() =>
        {
            nint theirs = NewContext();
            using Accelerator opened = DeviceScope.Open(shared.Device, shared.Context);
            Assert.Equal((theirs, 0), (PopContext(), CurrentContext()));
            using MemoryBuffer1D<int, ILGPU.Stride1D.Dense> buffer = opened.Allocate1D<int>([7]);
            Assert.Equal([7], buffer.GetAsArray1D());
        });
    }

    // There is no device 7, which stands in for one that is busy.
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(3, 0)]
    public void Auto_goes_on_to_the_next_gpu_when_its_own_is_busy(int own, int expected)
    {
        using var standIn = CudaStandIn.Watch();
        int[] indices = own < 3 ? [7, 1, 0] : [7, 0, 1, 7];
        var trial = new TrialRules(() => indices.Select(index => new DeviceInfo(Backend.Cuda, index, "")), 0, LeastGain: 0);
        using var evaluator = BatchEvaluator.Create(Bowl, new() { ExpectedPopulation = 64, Device = own, Trial = trial });
        Assert.Same(Devices.Open(Backend.Cuda, expected), Assert.IsType<DeviceEvaluator>(evaluator).Accelerator);
    }

    /// <summary>The first is cut by candidates, and the second only once its rows are spread.</summary>
    [Theory]
    [InlineData(100, 20_000)]
    [InlineData(8000, 1100)]
    public void Long_work_is_cut_into_launches_that_a_watchdog_allows(int rows, int candidates)
    {
        const int Display = CudaStandIn.DisplayCard;
        using var standIn = CudaStandIn.Watch();
        var kernel = FitnessKernel.Of(1, x => Term.SumRows(Tables.Waves(rows), row => Term.Pow(x[0] * row[0] - row[1], 2)));
        double[] points = [.. Enumerable.Range(0, candidates).Select(k => 1e-3 * k)];
        using var evaluator = BatchEvaluator.Create(kernel, new() { Backend = Backend.Cuda, Device = Display });
        Assert.Equal(Evaluators.Score(kernel, points), evaluator.Score(points));

        // In 2 s, such a card does 4 million operations in double precision. The others take it a thirty-second as long.
        CudaCounters all = standIn.Counters(Display);
        double share = (all.FloatingPoint + (all.Instructions - all.FloatingPoint) / 32.0) / all.Instructions;
        Assert.True(share * all.Instructions > 4e6);
        Assert.InRange(share * standIn.Launches(Display).Max(launch => launch.Instructions), 1e5, 2e6);
    }

    [Fact]
    public void A_descent_that_is_cut_so_gives_the_bytes_of_simd()
    {
        using var standIn = CudaStandIn.Watch();
        SearchResult Run(EvaluatorOptions options)
        {
            using var evaluator = BatchEvaluator.Create(Bowl, options);
            return Minimizer.Minimize(
                evaluator, new Box(5, -2, 3), new() { Optimizer = "descent", Population = 3000, Generations = 3 });
        }

        Assert.Equal(
            Run(new() { Backend = Backend.Simd }).History,
            Run(new() { Backend = Backend.Cuda, Device = CudaStandIn.DisplayCard }).History);
        Assert.All(
            standIn.Launches(CudaStandIn.DisplayCard).Where(launch => launch.Name.Contains("StepControl")).DefaultIfEmpty(),
            launch => Assert.InRange(launch.Threads, 1, 2999));
    }

    [Fact]
    public void The_reason_why_the_driver_will_not_start_is_given()
    {
        ToolResult result = RunPosed(["bench", "--backend", "cuda"], "INIT_ERROR", "803");
        Assert.NotEqual(0, result.Status);
        Assert.Contains("cuInit fails with error 803 (the stand-in was told not to start)", result.Error);
    }

    [Fact]
    public void Slices_of_one_card_are_each_listed()
    {
        JsonElement listed = JsonDocument.Parse(RunPosed(["devices", "--json"], "ONE_ADDRESS", "1").Output).RootElement;
        Assert.Equal(
            ["CUDA stand-in 0", "CUDA stand-in 1", "CUDA stand-in 2", "CUDA stand-in 3"],
            listed.GetProperty("devices").EnumerateArray()
                .Where(device => device.GetProperty("backend").GetString() == "cuda")
                .Select(device => device.GetProperty("name").GetString()));
    }

    private static ToolResult RunPosed(string[] command, string setting, string value)
    {
        CudaStandIn.Require();
        return Tool.Finish(Tool.Start(command, ($"CUDA_STAND_IN_{setting}", value)));
    }

    /// <summary>A thread of the pool would keep its contexts for other tests.</summary>
    private static void OnNewThread(Action test) =>
        Task.Factory.StartNew(test, default, TaskCreationOptions.LongRunning, TaskScheduler.Default).GetAwaiter().GetResult();

    private static nint NewContext()
    {
        CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.CreateContext(out nint context, default, device: 0));
        return context;
    }

    private static nint CurrentContext()
    {
        CudaException.ThrowIfFailed(Native.cuCtxGetCurrent(out nint context));
        return context;
    }

    private static nint PopContext()
    {
        CudaException.ThrowIfFailed(Native.cuCtxPopCurrent_v2(out nint context));
        return context;
    }
}
