namespace CurveSwarm.Tests;

public sealed class KernelSourceTests
{
    private static readonly FitnessKernel Decay = FitnessKernel.Of(
        2, x => Term.SumRows(new double[50, 2], row => Term.Pow(x[0] * Term.Exp(x[1] * row[0]) - row[1], 2)));

    [Theory]
    [MemberData(nameof(ConformanceTests.EveryKernel), MemberType = typeof(ConformanceTests))]
    public void Every_error_kernel_compiles_to_self_contained_ptx(string name) =>
        AssertSelfContained(KernelCase.Named(name).Objective.Kernel);

    [Fact]
    public void Each_case_reaches_a_kernel_of_its_own() => Assert.Distinct(KernelCase.Names.Select(
        name => new ArrayKey<Instruction>(KernelCase.Named(name).Objective.Kernel.RoutineFor(Precision.Double).Code)));

    [Fact]
    public void A_users_formula_compiles_to_self_contained_ptx() => AssertSelfContained(Decay);

    [Fact]
    public void A_small_table_is_read_through_the_read_only_cache() =>
        Assert.Contains("ld.global.nc.f64", KernelSource.Ptx(Decay));

    [Fact]
    public void Opencl_needs_neither_version_2_nor_a_barrier_and_in_single_precision_no_doubles()
    {
        string source = KernelSource.OpenCl(Decay);
        Assert.Contains("kernel void", source);
        Assert.Contains("fma(", source);
        Assert.DoesNotContain("generic", source);
        Assert.DoesNotContain("barrier", source);
        Assert.DoesNotContain("double", KernelSource.OpenCl(Decay, Precision.Single));
    }

    private static void AssertSelfContained(FitnessKernel kernel)
    {
        string precise = KernelSource.Ptx(kernel), single = KernelSource.Ptx(kernel, Precision.Single);
        Assert.Contains("fma.rn.f64", precise);
        Assert.DoesNotContain(".f64", single);
        Assert.All([precise, single], ptx =>
        {
            Assert.Contains(".entry", ptx);
            Assert.DoesNotContain(".extern", ptx);
            Assert.DoesNotContain("call", ptx);
            Assert.DoesNotContain(".local", ptx);

            // The fitness is all that is stored.
            Assert.Single(ptx.Split('\n'), line => line.TrimStart().StartsWith("st.global", StringComparison.Ordinal));
        });
    }
}
