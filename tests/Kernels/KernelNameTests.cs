namespace CurveSwarm.Tests;

/// <summary>What a profiler calls each kernel.</summary>
public sealed class KernelNameTests
{
    private static readonly FitnessKernel Bowl = FitnessKernel.Of(5, x => Term.Sum(5, j => Term.Cosh(x[j] - 0.5)));

    [Theory]
    [MemberData(nameof(ResidentTests.Names), MemberType = typeof(ResidentTests))]
    public void Every_step_has_a_plain_name(string optimizer)
    {
        var options = new SearchOptions { Optimizer = optimizer, Integers = [0] };
        Assert.All(
            Optimizer.Create(new Box(5, -2, 2), options).Passes.SelectMany(pass => pass.Prepare()),
            sweep => Assert.Matches("^[A-Z][A-Za-z]+(_[A-Z][A-Za-z]+)+$", sweep.RoutineFor(Precision.Double).Name));
    }

    [Theory]
    [InlineData("de", "Optimizer_Scatter", "DifferentialEvolution_Choose", "DifferentialEvolution_KeepBetter")]
    [InlineData("descent", "Fitness_Gradient", "Descent_StepControl", "Hopping_Judge")]
    public void The_driver_is_given_those_names(string optimizer, params string[] expected)
    {
        using var standIn = CudaStandIn.Watch();
        using var evaluator = BatchEvaluator.Create(Bowl, new() { Backend = Backend.Cuda });
        Minimizer.Minimize(evaluator, new Box(5, -2, 2), new() { Optimizer = optimizer, Population = 8, Generations = 30 });
        string[] names = [.. standIn.Launches().Select(launch => launch.Name).Distinct()];
        Assert.All(expected, job => Assert.Contains(names, name => name.StartsWith($"Kernel_{job}", StringComparison.Ordinal)));
        Assert.DoesNotContain("Kernel_Routine", names);
    }

    [Fact]
    public void A_fitness_has_its_name_in_both_languages()
    {
        Assert.Contains(".entry Kernel_Fitness(", KernelSource.Ptx(Bowl));
        Assert.Contains("kernel void Kernel_Fitness(", KernelSource.OpenCl(Bowl));
    }
}
