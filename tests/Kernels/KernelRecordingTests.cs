using System.Reflection;

namespace CurveSwarm.Tests;

/// <summary>A search on the CPU can tell what it would launch on a device.</summary>
public sealed class KernelRecordingTests
{
    private static readonly FitnessKernel Bowl = FitnessKernel.Of(5, x => Term.Sum(5, j => Term.Cosh(x[j] - 0.5)));

    public static TheoryData<string> Optimizers => [.. Optimizer.Names];

    [Theory]
    [InlineData("de")]
    [InlineData("beeso")]
    [InlineData("portfolio")]
    public void The_recording_has_just_the_kernels_that_a_large_card_is_given(string optimizer)
    {
        using var driver = CudaStandIn.Watch();
        Search(optimizer, new() { Backend = Backend.Cuda, Device = CudaStandIn.LargeCard });
        using var recording = new KernelRecording();
        Search(optimizer, new() { Backend = Backend.Simd });
        Assert.Equal(
            driver.Launches(CudaStandIn.LargeCard).Select(launch => launch.Name).Distinct().Order(),
            recording.Kernels.Select(kernel => $"Kernel_{kernel.Entry.Name}").Distinct().Order());
    }

    [Theory]
    [MemberData(nameof(Optimizers))]
    public void Recording_changes_no_result(string optimizer)
    {
        SearchResult plain = Search(optimizer, new());
        using var recording = new KernelRecording();
        SearchResult recorded = Search(optimizer, new());
        Assert.Equal(plain.Best, recorded.Best);
        Assert.Equal(plain.History, recorded.History);
        Assert.Contains(recording.Kernels, kernel => kernel.Name.Contains("Fitness", StringComparison.Ordinal));
        Assert.Distinct(recording.Kernels.Select(kernel => kernel.Name));
    }

    [Fact]
    public void A_swarm_that_stays_on_the_host_launches_only_its_fitness()
    {
        using var recording = new KernelRecording();
        using var evaluator = BatchEvaluator.Create(Bowl);
        Minimizer.Minimize(evaluator, new Box(5, -2, 2), new() { Optimizer = "pso", Generations = 3, Constraints = [x => x[0]] });
        Assert.Equal(["Fitness"], recording.Kernels.Select(kernel => kernel.Name));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(3000)]
    public void A_fit_is_recorded_too(int rows)
    {
        double[] times = [.. Enumerable.Range(0, rows).Select(row => 3.0 * row / rows)];
        double[] Fit(Backend backend, int? device = null) =>
        [
            .. Regression.Fit(
                RegressionModel.Of(2, (b, x) => b[0] * Term.Exp(-b[1] * x[0])), times, [.. times.Select(t => 2 / (1 + t))],
                new() { Start = [1, 1], Backend = backend, Device = device }, TestContext.Current.CancellationToken).Parameters,
        ];
        using var driver = CudaStandIn.Watch();
        double[] expected = Fit(Backend.Cuda, CudaStandIn.LargeCard);
        using var recording = new KernelRecording();
        Assert.Equal(expected, Fit(Backend.Simd));
        Assert.NotEmpty(driver.Launches(CudaStandIn.LargeCard));
        Assert.Empty(driver.Launches(CudaStandIn.LargeCard).Select(launch => launch.Name)
            .Except(recording.Kernels.Select(kernel => $"Kernel_{kernel.Entry.Name}")));
    }

    [Fact]
    public void A_rehearsal_passes_on_every_operation_of_a_workspace() => Assert.Equal(
        [nameof(Workspace.SettleCounts)],
        typeof(Rehearsal).GetMethods(BindingFlags.Public | BindingFlags.Instance)
            .Where(method => method is { IsVirtual: true, IsSpecialName: false } && method.DeclaringType == typeof(Workspace))
            .Select(method => method.Name));

    private static SearchResult Search(string optimizer, EvaluatorOptions where)
    {
        using var evaluator = BatchEvaluator.Create(Bowl, where);
        var options = new SearchOptions { Optimizer = optimizer, Population = 16, Generations = 60 };
        return Minimizer.Minimize(evaluator, new Box(5, -2, 2), options);
    }
}
