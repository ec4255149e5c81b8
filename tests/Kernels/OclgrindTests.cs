namespace CurveSwarm.Tests;

/// <summary>
/// Each kind of device kernel, at a size that a simulator can afford. .ci/oclgrind runs these on one that finds data races and
/// bad memory accesses.
/// </summary>
[Trait("Category", "Oclgrind")]
public sealed class OclgrindTests
{
    [Theory]
    [InlineData("decoded Max 2d-disks")]
    [InlineData("free-split Squared 2d-disks")]
    public void A_curve_error_stays_within_its_arrays(string name)
    {
        var problem = KernelCase.Named(name);
        using BatchEvaluator evaluator = Open(problem.Objective.Kernel, Backend.Opencl);
        problem.AssertAgrees(evaluator.Score(problem.Rows(13)));
    }

    /// <summary>The second is long enough to be spread.</summary>
    [Theory]
    [InlineData(1030, 1)]
    [InlineData(5000, 4)]
    public void A_sum_over_blocks_stays_within_its_table(int rows, int launches)
    {
        Term weight = Term.Argument(2);
        var kernel = FitnessKernel.Of(1, x => Term.SumRows(Tables.Waves(rows), row => weight * x[0] * row[0] + row[1]));
        using BatchEvaluator evaluator = Open(kernel, Backend.Opencl);
        Assert.Equal(Evaluators.Score(kernel, [1, 2]), evaluator.Score([1, 2]));
        Assert.Equal(launches, evaluator.Launches);
    }

    /// <summary>The large ones take a radix select, a sort by several blocks, and a deep tournament.</summary>
    [Theory]
    [InlineData("beeso", 13)]
    [InlineData("de", 13)]
    [InlineData("pso", 13)]
    [InlineData("beeso", 520)]
    [InlineData("cmaes", 520)]
    [InlineData("squirrel", 4163)]
    public void A_resident_run_has_no_races(string name, int population)
    {
        var options = new SearchOptions { Optimizer = name, Population = population, Generations = population < 100 ? 4 : 1 };
        AssertResidesAsOnSimd(options);
    }

    [Fact]
    public void Integers_a_constraint_and_a_hard_cap_have_no_races()
    {
        using BatchEvaluator wall = Open(FitnessKernel.Of(2, x => 0.5 - x[1]), Backend.Simd);
        var options = new SearchOptions { Optimizer = "de", Population = 13, MaxEvaluations = 30, HardCap = true };
        AssertResidesAsOnSimd(options with { Integers = [0], BatchConstraints = [wall] });
    }

    private static void AssertResidesAsOnSimd(SearchOptions options)
    {
        var bowl = FitnessKernel.Of(2, x => x[0] * x[0] + x[1] * x[1]);
        SearchResult Run(Backend backend)
        {
            using BatchEvaluator evaluator = Open(bowl, backend);
            return Minimizer.Minimize(evaluator, new Box(2, -1, 2), options);
        }

        SearchResult resident = Run(Backend.Opencl);
        Assert.Equal(Backend.Opencl, resident.Device);
        Assert.Equal(Run(Backend.Simd).History, resident.History);
    }

    private static BatchEvaluator Open(FitnessKernel kernel, Backend backend)
    {
        Optional.Require(Backend.Opencl);
        return BatchEvaluator.Create(kernel, new() { Backend = backend });
    }
}
