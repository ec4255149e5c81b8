using System.Runtime.InteropServices;

namespace CurveSwarm.Tests;

public sealed class BuildingBlockTests
{
    [Fact]
    public void Philox_gives_its_published_answer_for_a_zero_key_and_counter() => Assert.Equal(
        [0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8],
            new[] { 0, 8, 16, 24 }.Select(individual => (uint)(new Philox(0).At(0, 0, 0, individual) * 4294967296.0)));

    [Fact]
    public void Vector_philox_agrees_with_scalar_philox() => RandomCurves.ForAll(20, random =>
    {
        (Philox philox, int generation, int draw, int variable, int first) =
            (new Philox(random.NextInt64() * 3), random.Next(), random.Next(), random.Next(), 64 * random.Next(1000));
        double[] numbers = new double[192];
        philox.Fill(generation, draw, variable, first, MemoryMarshal.Cast<double, Pack>(numbers.AsSpan()));
        Assert.Equal(numbers.Select((_, i) => philox.At(generation, draw, variable, first + i)), numbers);
    });

    [Fact]
    public void A_team_does_every_candidate_once_and_passes_on_a_failure()
    {
        var team = new WorkerTeam(null);
        int[] visits = new int[1000];
        for (int round = 0; round < 3000; round++)
        {
            team.Run(
                visits.Length,
                1e6,
                (_, start, end) => Array.ForEach([.. Enumerable.Range(start, end - start)], i => visits[i]++));
        }

        Assert.All(visits, count => Assert.Equal(3000, count));
        Assert.Throws<DivideByZeroException>(
            () => team.Run(1000, 1e6, (_, _, end) => _ = end == 1000 ? throw new DivideByZeroException() : 0));
    }

    [Fact]
    public void A_team_may_be_used_from_inside_another()
    {
        WorkerTeam outer = new(null), inner = new(null);
        int visits = 0;
        void Count(int thread, int start, int end) => Interlocked.Add(ref visits, end - start);
        outer.Run(1000, 1e6, (_, start, end) => inner.Run(100 * (end - start), 1e6, Count));
        Assert.Equal(100_000, visits);
    }

    [Theory]
    [InlineData("raw Squared 2d-disks")]
    [InlineData("free-split Max 3d-disks")]
    public void Scoring_allocates_nothing(string name)
    {
        var problem = KernelCase.Named(name);
        (Population population, double[] rows, double[] fitness) =
            (problem.Population(20_000), problem.Rows(20_000), new double[20_000]);
        using var evaluator = BatchEvaluator.Create(problem.Objective.Kernel);
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            evaluator.Evaluate(population);
            evaluator.Evaluate(rows, fitness);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first calls make each thread's buffers, and may start the pool's threads.
        Assert.Equal(0, Enumerable.Range(0, 5).Min(_ => Allocated()));
    }

    [Fact]
    public void Finding_devices_leaves_ilgpu_free_to_set_the_resolver_that_it_needs_under_wsl()
    {
        Assert.SkipWhen(Directory.Exists("/usr/lib/wsl/lib"), "This needs a system other than WSL.");
        Devices.List();
        Assert.Null(Record.Exception(() =>
            System.Runtime.InteropServices.NativeLibrary.SetDllImportResolver(typeof(ILGPU.Context).Assembly, (_, _, _) => 0)));
    }

    [Fact]
    public void A_device_without_doubles_says_what_to_do() =>
        Assert.Contains(
            "single precision",
            Assert.Throws<DeviceException>(() => DeviceEvaluator.CheckPrecision("A GPU", false, Precision.Double)).Message);

    [Fact]
    public void The_benchmark_curve_is_the_hook_example() =>
        Assert.Equal(
            Examples.Hook.Segments.SelectMany(segment => segment.Controls),
            Host.Workloads.Hook.Segments.SelectMany(segment => segment.Controls));
}
