using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace CurveSwarm.Tests;

/// <summary>A device interprets a long formula only until it has been compiled.</summary>
public sealed class BackgroundKernelTests
{
    private const string Interpreter = "Kernel_Interpret", Compiled = "Kernel_Fitness";

    private static readonly double[] Rows = [0.25, -1.5, 2, 0.75];

    [Fact]
    public void A_long_job_moves_to_compiled_code_with_the_same_bits_and_so_does_the_next_evaluator()
    {
        FitnessKernel kernel = Recurrence(0.31);
        using (var driver = CudaStandIn.Watch())
        {
            using var first = BatchEvaluator.Create(kernel, new() { Backend = Backend.Cuda });
            Assert.Equal(Evaluators.Score(kernel, Rows), first.Score(Rows));
            Assert.Equal([Interpreter], driver.Launches().Select(launch => launch.Name));
            driver.SkipKernels();
            ScoreUntilCompiling(first);
        }

        WaitForCompiler(kernel, Devices.Open(Backend.Cuda));
        using var watch = CudaStandIn.Watch();
        using var second = BatchEvaluator.Create(kernel, new() { Backend = Backend.Cuda });
        Assert.Equal(Evaluators.Score(kernel, Rows), second.Score(Rows));
        Assert.Equal([Compiled], watch.Launches().Select(launch => launch.Name));
    }

    [Fact]
    public void Opencl_gives_the_same_bits_before_during_and_after()
    {
        Optional.Require(Backend.Opencl);
        FitnessKernel kernel = Recurrence(0.32);
        double[] expected = Evaluators.Score(kernel, Rows);
        using var evaluator = BatchEvaluator.Create(kernel, new() { Backend = Backend.Opencl });
        ScoreUntilCompiling(evaluator, fitness => Assert.Equal(expected, fitness));
        Assert.NotNull(WaitForCompiler(kernel, Devices.Open(Backend.Opencl)));
        Assert.Equal(expected, evaluator.Score(Rows));
    }

    [Fact]
    public void A_driver_that_refuses_it_leaves_it_interpreted()
    {
        FitnessKernel kernel = Recurrence(0.33);
        CudaStandIn.Require();
        using var evaluator = BatchEvaluator.Create(kernel, new() { Backend = Backend.Cuda });
        using (var driver = CudaStandIn.Watch())
        {
            driver.SkipKernels();
            driver.FailNextLoad("too large");
            ScoreUntilCompiling(evaluator);
            Assert.Null(WaitForCompiler(kernel, Devices.Open(Backend.Cuda)));
        }

        Assert.Equal(Evaluators.Score(kernel, Rows), evaluator.Score(Rows));
    }

    [Fact]
    public void Disposing_waits_for_the_compiler_on_an_accelerator_that_its_user_may_dispose_next()
    {
        using var driver = CudaStandIn.Watch();
        driver.SkipKernels();
        Devices.Open(Backend.Cuda);
        FitnessKernel kernel = Recurrence(0.34);
        using var context = Context.Create(builder => builder.Cuda());
        using Accelerator own = context.CreateCudaAccelerator(0);
        using (var evaluator = new DeviceEvaluator(kernel, own))
        {
            ScoreUntilCompiling(evaluator);
        }

        Assert.NotNull(BackgroundKernel<double>.Of(own, kernel.RoutineFor(Precision.Double), default).Ready);
    }

    [Fact]
    public void Fits_of_a_long_model_are_interpreted_with_their_own_readings()
    {
        using var driver = CudaStandIn.Watch();
        var model = RegressionModel.Of(
            2, (b, x) => b[0] + Enumerable.Range(0, 1500).Aggregate(x[0], (last, _) => last + 1e-3 * b[1] * last));
        double[] times = [1, 2, 3, 4], readings = [2.1, 3.9, 6.2, 7.9];
        IReadOnlyList<double> Fit(Backend backend) => Regression
            .Fit(model, times, readings, new() { Start = [0, 0.4], Backend = backend }, TestContext.Current.CancellationToken)
            .Parameters;
        Assert.Equal(Fit(Backend.Simd), Fit(Backend.Cuda));
        Assert.Contains(driver.Launches(), launch => launch.Name == Interpreter);
    }

    [Fact]
    public void An_evaluator_that_serves_many_searches_keeps_the_scratch_space_of_only_the_last()
    {
        using var driver = CudaStandIn.Watch();
        driver.SkipKernels();
        using var evaluator = BatchEvaluator.Create(Recurrence(0.36), new() { Backend = Backend.Cuda });
        long HeldAfterASearch()
        {
            Minimizer.Minimize(evaluator, new Box(2, -1, 1), new() { Optimizer = "pso", Population = 8, Generations = 1 });
            return driver.Counters().BytesHeld;
        }

        Assert.Equal(HeldAfterASearch(), HeldAfterASearch());
        Assert.Contains(driver.Launches(), launch => launch.Name == Interpreter);
    }

    [Fact]
    public void Its_source_is_the_compiled_code() => Assert.Contains($".entry {Compiled}(", KernelSource.Ptx(Recurrence(0.35)));

    /// <summary>A little over 4,000 instructions, of which no pass can make a loop.</summary>
    private static FitnessKernel Recurrence(double rate) =>
        FitnessKernel.Of(2, x => Enumerable.Range(0, 4100).Aggregate(x[0], (last, k) => last * (rate + 1e-4 * k) + x[k % 2]));

    /// <summary>The meter asks for about 640 batches of so few candidates.</summary>
    private static void ScoreUntilCompiling(BatchEvaluator evaluator, Action<double[]>? check = null)
    {
        for (int batch = 0; batch < 700; batch++)
        {
            double[] fitness = evaluator.Score(Rows);
            check?.Invoke(fitness);
        }
    }

    private static DeviceKernel? WaitForCompiler(FitnessKernel kernel, Accelerator accelerator)
    {
        var background = BackgroundKernel<double>.Of(accelerator, kernel.RoutineFor(Precision.Double), default);
        background.Wait();
        return background.Ready;
    }
}
