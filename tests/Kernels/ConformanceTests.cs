using ILGPU.Runtime;

namespace CurveSwarm.Tests;

/// <summary>What every back end must do. Each has a subclass below.</summary>
[Trait("Category", "Conformance")]
public abstract partial class ConformanceTests
{
    public static TheoryData<string> EveryKernel => [.. KernelCase.Names];

    public static TheoryData<string> OneOfEachKind =>
        ["raw Squared 2d-disks", "decoded Max 2d-disks", "decoded L1 3d", "free-split Squared 2d-disks",
            "free-split Max 3d-disks"];

    [Theory]
    [MemberData(nameof(EveryKernel))]
    public void Every_kernel_agrees_with_the_oracle_near_and_far(string name)
    {
        AssertAgrees(KernelCase.Named(name), Precision.Double, 1, 7, 1001);
        AssertAgrees(KernelCase.Named(name, offset: 1e6), Precision.Double, 1, 7, 1001);
    }

    [Theory]
    [MemberData(nameof(OneOfEachKind))]
    public void A_large_population_agrees_with_the_oracle(string name) =>
        AssertAgrees(KernelCase.Named(name), Precision.Double, 100_000);

    [Theory]
    [MemberData(nameof(OneOfEachKind))]
    public void Single_precision_keeps_its_digits_far_from_the_origin(string name) =>
        AssertAgrees(KernelCase.Named(name, offset: 1e6), Precision.Single, 7, 201);

    [Theory]
    [InlineData("bezier", 30, Ends.None, false)]
    [InlineData("said-ball", 5, Ends.C0, false)]
    [InlineData("q-bezier", 6, Ends.C2, false)]
    [InlineData("wang-ball", 1, Ends.None, false)]
    [InlineData("wang-ball", 7, Ends.G2, false)]
    [InlineData("qt-bezier", 2, Ends.C0, true)]
    [InlineData("qgs-ball", 4, Ends.G1, true)]
    [InlineData("sg-bezier", 4, Ends.C1, true)]
    [InlineData("sg-bezier", 7, Ends.G2, true)]
    public void Every_family_and_end_condition_agrees_with_the_oracle(string family, int degree, Ends ends, bool freeShape)
    {
        foreach (Splits splits in new[] { Splits.Free, Splits.ArcLength })
        {
            var options = new FitOptions
            {
                Family = Family.Parse(family),
                Degree = degree,
                Ends = ends,
                FreeShape = freeShape,
                Splits = splits,
            };
            options = options with { Shape = family == "q-bezier" ? new Dictionary<string, double> { ["q"] = 0.7 } : null };
            AssertAgrees(new KernelCase(new Random(3).Path(6, dimension: 3), options), Precision.Double, 40);
        }
    }

    [Theory]
    [InlineData(Metric.Max)]
    [InlineData(Metric.L1)]
    public void Distances_agree_with_the_oracle_at_odd_and_even_degrees(Metric metric)
    {
        foreach (int degree in (int[])[1, 2, 3, 4, 5, 8, 9, 20, 30])
        {
            Ends ends = degree % 3 == 2 ? Ends.C0 : Ends.None;
            var options = new FitOptions { Degree = degree, Ends = ends, Metric = metric, Splits = Splits.At(1e-9, 0.9) };
            AssertAgrees(new KernelCase(new Random(degree).Path(3, 2, true), options), Precision.Double, 40);
        }
    }

    [Theory]
    [MemberData(nameof(OneOfEachKind))]
    public void A_candidate_that_is_not_finite_scores_infinity_and_harms_no_neighbour(string name)
    {
        var problem = KernelCase.Named(name);
        double[] poisons = [double.NaN, double.PositiveInfinity, double.NegativeInfinity];
        Population population = problem.Population(6 * problem.Objective.Variables);
        for (int i = 0; i < population.Count; i += 2)
        {
            population[i, i / 6] = poisons[i / 2 % 3];
        }

        using BatchEvaluator evaluator = Create(problem.Objective.Kernel, Precision.Double);
        evaluator.Evaluate(population);
        problem.AssertAgrees(population.Fitness, isBroken: i => i % 2 == 0);
    }

    [Fact]
    public async Task Evaluators_on_different_threads_do_not_disturb_each_other()
    {
        var problem = KernelCase.Named("decoded Max 2d-disks");
        await Task.WhenAll(((int[])[3, 17, 40]).Select(problem.Population).ToArray().Select(population => Task.Factory.StartNew(
            () =>
            {
                using BatchEvaluator evaluator = Create(problem.Objective.Kernel, Precision.Double);
                evaluator.Evaluate(population);
                double[] first = [.. population.Fitness];
                for (int round = 0; round < (evaluator.Backend == Backend.IlgpuCpu ? 5 : 2000); round++)
                {
                    population.Fitness.Clear();
                    evaluator.Evaluate(population);
                    Assert.True(population.Fitness.SequenceEqual(first));
                }

                problem.AssertAgrees(first);
            },
            TaskCreationOptions.LongRunning)));
    }

    [Fact]
    public void A_formula_runs_every_operation()
    {
        Term x = Term.Variable(0), y = Term.Variable(1, offset: 1);
        Term fitness = Term.Sqrt(Term.Abs(x * y)) / (2 + Term.Max(x, y)) - 3 * Term.Min(x, y) + 0.5;
        using BatchEvaluator evaluator = Create(FitnessKernel.OfFormula([x, y], fitness), Precision.Double);
        double[] results = new double[3];
        evaluator.Evaluate([-4, 2, 9, 5, -2, -1], results);
        Assert.Equal(
            [2.0 / 3 + 12.5, 6.0 / 11 - 11.5, double.PositiveInfinity], results, (a, b) => a == b || Math.Abs(a - b) < 1e-14);
    }

    protected abstract BatchEvaluator Create(FitnessKernel kernel, Precision precision);

    /// <summary>The size of a batch. A slow back end may reach all its paths with fewer candidates.</summary>
    protected virtual int Sized(int candidates) => candidates;

    private void AssertAgrees(KernelCase problem, Precision precision, params int[] counts)
    {
        using BatchEvaluator evaluator = Create(problem.Objective.Kernel, precision);
        foreach (int count in counts.Select(Sized))
        {
            Population population = problem.Population(count);
            evaluator.Evaluate(population);
            problem.AssertAgrees(population.Fitness, precision == Precision.Double ? 1e-12 : 1e-5);

            double[] fitness = evaluator.Score(problem.Rows(count));
            Assert.True(population.Fitness.SequenceEqual(fitness), "Rows and columns must give the same bits.");
            if (precision == Precision.Double)
            {
                Assert.Equal(problem.BitsOnTheCpu(count), Evaluators.Bits(fitness));
            }
        }
    }
}

public abstract class SimdConformanceTests(bool wide, bool compiled) : ConformanceTests
{
    protected override BatchEvaluator Create(FitnessKernel kernel, Precision precision) =>
        Evaluators.Simd(kernel, precision, wide, compiled);

    /// <summary>Only the code that users run on this CPU gets the largest batch. The rest is threaded in the same way.</summary>
    protected override int Sized(int candidates) =>
        compiled && wide == (SimdCode.BestBits == 512) ? candidates : Math.Min(candidates, 10_000);

    private protected override double[][] Run(Routine routine, double[][] candidates) =>
        RoutineRuns.OnHost(routine, candidates, each => Evaluators.Code(each, wide, compiled));
}

public sealed class Vector512Conformance() : SimdConformanceTests(wide: true, compiled: true);

public sealed class NativeVectorConformance() : SimdConformanceTests(wide: false, compiled: true);

public sealed class InterpretedVector512Conformance() : SimdConformanceTests(wide: true, compiled: false);

public sealed class InterpretedNativeVectorConformance() : SimdConformanceTests(wide: false, compiled: false);

/// <summary>What the ILGPU back ends must do as well.</summary>
public abstract class DeviceConformanceTests(Backend backend, AcceleratorType type) : ConformanceTests
{
    protected override int RandomKernels => 4;

    private Accelerator Accelerator
    {
        get
        {
            Optional.Require(backend);
            return Devices.Open(backend);
        }
    }

    [Theory]
    [InlineData("raw Squared 2d-disks")]
    [InlineData("free-split Squared 2d-disks")]
    public void A_population_larger_than_the_device_buffers_streams_through(string name)
    {
        var problem = KernelCase.Named(name);
        using var evaluator =
            new DeviceEvaluator(problem.Objective.Kernel, Accelerator, Precision.Double, threads: 2, chunkBytes: 20_000);
        Population population = problem.Population(1500);
        evaluator.Evaluate(population);
        problem.AssertAgrees(population.Fitness);
    }

    [Theory]
    [InlineData("raw Squared 2d-disks")]
    [InlineData("free-split Squared 2d-disks")]
    public void A_population_on_the_device_is_scored_where_it_is(string name)
    {
        var problem = KernelCase.Named(name, offset: 1e6);
        Population population = problem.Population(700);
        using var evaluator =
            new DeviceEvaluator(problem.Objective.Kernel, Accelerator, Precision.Double, threads: 1, chunkBytes: 50_000);
        using MemoryBuffer1D<double, ILGPU.Stride1D.Dense> columns =
            Accelerator.Allocate1D(population.Values.ToArray()), fitness = Accelerator.Allocate1D<double>(700);
        using AcceleratorStream stream = Accelerator.CreateStream();
        evaluator.Evaluate<double>(stream, columns.View, population.Stride, fitness.View);
        stream.Synchronize();
        problem.AssertAgrees(fitness.GetAsArray1D());
    }

    // A stride that needs this form takes 16 GB a column, so the form is launched directly, on a short one.
    [Theory]
    [InlineData("raw Squared 2d-disks")]
    [InlineData("free-split Max 3d-disks")]
    public void The_kernel_for_strides_past_32_bits_agrees_with_the_oracle(string name)
    {
        const int Count = 70;
        var problem = KernelCase.Named(name);
        Population population = problem.Population(Count);
        Routine routine = problem.Objective.Kernel.RoutineFor(Precision.Double);
        using MemoryBuffer1D<double, ILGPU.Stride1D.Dense> columns = Accelerator.Allocate1D(population.Values.ToArray()),
            numbers = Accelerator.Allocate1D(routine.Concatenated<double>().Numbers),
            fitness = Accelerator.Allocate1D<double>(Count);
        var launch = new DeviceLaunch<double>
        {
            Source = columns.View,
            Target = fitness.View,
            Columns = [new(0, population.Stride), new(0, 0)],
            Count = Count,
            Numbers = numbers.View,
            Tables = routine.Concatenated<double>().Tables,
        };
        using AcceleratorStream stream = Accelerator.CreateStream();
        DeviceKernel.Of<double>(Accelerator, routine, new(HasLongStride: true)).Launch(stream, Count, launch);
        stream.Synchronize();
        problem.AssertAgrees(fitness.GetAsArray1D());
    }

    protected override BatchEvaluator Create(FitnessKernel kernel, Precision precision)
    {
        Optional.Require(backend);
        var evaluator = BatchEvaluator.Create(kernel, new() { Backend = backend, Precision = precision });
        Assert.Equal(type, Assert.IsType<DeviceEvaluator>(evaluator).Accelerator.AcceleratorType);
        return evaluator;
    }

    private protected override double[][] Run(Routine routine, double[][] candidates)
    {
        double[][] compiled = RoutineRuns.OnDevice(routine, candidates, Accelerator, interpreted: false);
        Assert.Equal(compiled, RoutineRuns.OnDevice(routine, candidates, Accelerator, interpreted: true));
        return compiled;
    }
}

public sealed class IlgpuCpuConformance() : DeviceConformanceTests(Backend.IlgpuCpu, AcceleratorType.CPU)
{
    /// <summary>A group has 16 threads. These are one group and a part, enough to be left to one thread, and many.</summary>
    protected override int Sized(int candidates) =>
        candidates <= 100 ? Math.Min(candidates, 17) : candidates <= 1001 ? 141 : 2000;
}

public sealed class OpenClConformance() : DeviceConformanceTests(Backend.Opencl, AcceleratorType.OpenCL);

public sealed class CudaConformance() : DeviceConformanceTests(Backend.Cuda, AcceleratorType.Cuda);
