using System.Numerics.Tensors;

namespace CurveSwarm.Tests;

/// <summary>Each function here needs a different one of the portfolio's methods.</summary>
public sealed class PortfolioTests
{
    private static readonly double[] Centre = [.. Enumerable.Range(1, 300).Select(j => 3 * Math.Sin(j))];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(20)]
    [InlineData(300)]
    public void A_separable_function_with_many_basins_is_solved_line_by_line(int variables) =>
        AssertSolved(x => Rastrigin(Shifted(x)), variables, evaluationsEach: 400);

    [Theory]
    [InlineData(2)]
    [InlineData(12)]
    public void A_narrow_valley_across_the_axes_is_solved(int variables) => AssertSolved(
        x => Reflected(Shifted(x)).Select((z, j) => Math.Pow(1e6, j / (variables - 1.0)) * z * z).Sum(), variables, 1500);

    [Fact]
    public void Many_basins_across_the_axes_are_solved_by_restarts() =>
        AssertSolved(Basins, 5, evaluationsEach: 30_000);

    [Fact]
    public void A_minimum_on_the_bounds_is_reached_exactly()
    {
        SearchResult result = Minimizer.Minimize(x => x[0] * x[1] - x[2] * x[3] + x[0] * x[3], new Box(4, 1, 3));
        Assert.Equal([1, 1, 3, 3], result.Best);
    }

    [Fact]
    public void A_longer_run_begins_with_the_whole_of_a_shorter_one()
    {
        SearchResult Run(int budget) =>
            Minimizer.Minimize(Basins, new Box(4, -5, 5), new() { MaxEvaluations = budget });
        IReadOnlyList<SearchPoint> shorter = Run(3000).History;
        Assert.Equal(shorter, Run(9000).History.Take(shorter.Count));
    }

    [Fact]
    public void Every_method_resumes_from_a_checkpoint_to_the_same_bytes()
    {
        using var folder = new ScratchFolder();
        var options =
            new SearchOptions { Islands = 2, Integers = [1], Constraints = [x => x[0] + x[2] + 1], CheckpointLabel = "" };
        List<double> seen = [];
        SearchResult Run(SearchOptions each) => Minimizer.Minimize(
            x =>
            {
                seen.Add(x[0]);
                return Basins(x);
            },
            new Box(3, -5, 5),
            each);
        for (int budget = 100; budget <= 20_000; budget += 398)
        {
            Run(options with { MaxEvaluations = budget, Checkpoint = folder["run"] });
        }

        double[] inStages = [.. seen];
        seen.Clear();
        Run(options with { MaxEvaluations = 20_000 });
        Assert.Equal(seen, inStages);
    }

    [Theory]
    [InlineData(128)]
    [InlineData(1000)]
    [InlineData(4096)]
    public void A_wide_one_fills_its_batches(int population)
    {
        var options = new SearchOptions { Optimizer = "portfolio", Population = population, Generations = 400 };
        IReadOnlyList<SearchPoint> history = Minimizer.Minimize(Basins, new Box(5, -5, 5), options).History;

        // The lines have a probe for each variable, evolution shrinks, and whole runs may leave a little room.
        IEnumerable<long> batches = history.Zip(history.Skip(1), (before, after) => after.Evaluations - before.Evaluations);
        Assert.InRange(batches.Count(size => size > 0.9 * population), 280, 400);
    }

    [Fact]
    public void A_wide_one_solves_many_basins_in_far_fewer_generations()
    {
        static int Generations(int? population) => Enumerable.Range(0, 5).Sum(seed =>
        {
            var options = new SearchOptions { Optimizer = "portfolio", MaxEvaluations = 5_000_000, Target = 1e-8, Seed = seed };
            SearchResult result =
                Minimizer.Minimize(Basins, new Box(5, -5, 5), population is int n ? options with { Population = n } : options);
            Assert.Equal(StopReason.Target, result.StopReason);
            return result.Generations;
        });
        Assert.InRange(Generations(2048), 1, Generations(null) / 3);
    }

    [Theory]
    [InlineData(128)]
    [InlineData(300)]
    public void A_wide_one_resumes_from_checkpoints_to_the_same_bytes(int population)
    {
        using var folder = new ScratchFolder();
        var options = new SearchOptions { Optimizer = "portfolio", Population = population, Integers = [1] };
        var box = new Box(3, -5, 5);
        const int Stages = 40;
        SearchOptions Until(int stage, string file) =>
            options with { MaxEvaluations = 31 * population * stage, Checkpoint = folder[file], CheckpointLabel = "" };
        for (int stage = 1; stage <= Stages; stage++)
        {
            Minimizer.Minimize(Basins, box, Until(stage, "staged"));
        }

        Minimizer.Minimize(Basins, box, Until(Stages, "whole"));
        Assert.Equal(File.ReadAllBytes(folder["whole"]), File.ReadAllBytes(folder["staged"]));
    }

    [Fact]
    public void It_is_the_default_unless_the_options_are_those_of_a_plain_optimizer()
    {
        Assert.Equal("portfolio", new SearchOptions { Seed = 1, MaxEvaluations = 9, Islands = 2 }.Optimizer);
        Assert.Equal("de", new SearchOptions { Population = 50 }.Optimizer);
        Assert.Equal("de", new SearchOptions { Generations = 500 }.Optimizer);
        Assert.Equal("de", new SearchOptions { Constants = new Dictionary<string, double> { ["f"] = 0.6 } }.Optimizer);
        Assert.Equal("de", Optimizer.Create(Objectives.SphereBox, new()).Name);
        SearchResult result = Minimizer.Minimize(Objectives.Sphere, Objectives.SphereBox);
        SearchResult named = Minimizer.Minimize(Objectives.Sphere, Objectives.SphereBox, new() { Optimizer = "portfolio" });
        Assert.Equal(named.History, result.History);
        Assert.Equal(StopReason.Converged, result.StopReason);
    }

    [Theory]
    [InlineData(double.PositiveInfinity, 1.0)]
    [InlineData(double.PositiveInfinity, null)]
    [InlineData(double.MaxValue, 0.01)]
    [InlineData(1e100, null)]
    public void From_a_start_it_needs_no_bounds(double bound, double? step)
    {
        var box = new Box([-bound, 0, -1], [bound, bound, 1]);
        SearchResult result = Minimizer.Minimize(
            x => Math.Pow(x[0] + 4000, 2) + Math.Pow(x[0] + x[1], 2) + x[2], box, new() { Start = [0, 0, 0], StepSize = step });
        Assert.Equal(-1, result.BestValue, 1e-9);
    }

    [Fact]
    public void A_function_that_falls_for_ever_is_only_called_with_finite_numbers()
    {
        static double Slope(ReadOnlySpan<double> x)
        {
            Assert.True(double.IsFinite(x[0]) && double.IsFinite(x[1]));
            return x[0] / 2 - x[1] / 2;
        }

        var box = new Box(2, double.NegativeInfinity, double.PositiveInfinity);
        Assert.True(Minimizer.Minimize(Slope, box, new() { Start = [0, 0], MaxEvaluations = 100_000 }).BestValue < -1e100);
    }

    private static void AssertSolved(Objective objective, int variables, int evaluationsEach)
    {
        for (int seed = 0; seed < (variables < 100 ? 3 : 1); seed++)
        {
            var options = new SearchOptions { MaxEvaluations = evaluationsEach * variables, Target = 1e-8, Seed = seed };
            Assert.Equal(StopReason.Target, Minimizer.Minimize(objective, new Box(variables, -5, 5), options).StopReason);
        }
    }

    [Fact]
    public void One_evaluation_takes_little_memory()
    {
        static long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Minimizer.Minimize(x => x[0], new Box(5, -5, 5), new() { MaxEvaluations = 1 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first run also lowers its steps, once for the process.
        Assert.InRange(Math.Min(Allocated(), Allocated()), 0, 50_000);
    }

    [Theory]
    [InlineData("portfolio", 20_000)]
    [InlineData("pso", 20_000)]
    [InlineData("cmaes", 500)]
    public void The_guard_on_memory_counts_what_is_allocated(string name, int variables)
    {
        var box = new Box(variables, -5, 5);
        long before = GC.GetAllocatedBytesForCurrentThread();
        var optimizer = Optimizer.Create(box, new() { Optimizer = name, Population = 5, Generations = 9 });
        optimizer.Ask();
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / (double)optimizer.Bytes, 1, 1.15);
    }

    /// <summary>
    /// Thomson's charges on a sphere, in angles. Steps as wide as the box see only noise, so something else must shrink them.
    /// </summary>
    [Fact]
    public void Cmaes_leaves_the_plateau_of_a_periodic_function()
    {
        const int Charges = 50;
        static double Energy(ReadOnlySpan<double> angles)
        {
            Span<(double X, double Y, double Z)> at = stackalloc (double, double, double)[Charges];
            double energy = 0;
            for (int i = 0; i < Charges; i++)
            {
                (double ring, double height) = Math.SinCos(angles[2 * i]);
                at[i] = (ring * Math.Cos(angles[2 * i + 1]), ring * Math.Sin(angles[2 * i + 1]), height);
                foreach ((double x, double y, double z) in at[..i])
                {
                    energy += 1 / Math.Sqrt(2 - 2 * (x * at[i].X + y * at[i].Y + z * at[i].Z));
                }
            }

            return energy;
        }

        var options = new SearchOptions { Optimizer = "cmaes", MaxEvaluations = 60_000, Target = 1056 };
        Assert.Equal(StopReason.Target, Minimizer.Minimize(Energy, new Box(2 * Charges, 0, Math.Tau), options).StopReason);
    }

    private static double Basins(ReadOnlySpan<double> x) => Rastrigin(Reflected(Shifted(x)));

    private static double[] Shifted(ReadOnlySpan<double> x)
    {
        double[] shifted = new double[x.Length];
        TensorPrimitives.Subtract(x, Centre.AsSpan(0, x.Length), shifted);
        return shifted;
    }

    /// <summary>In the plane normal to (1, 2, 3, …), which mixes all the variables.</summary>
    private static double[] Reflected(double[] x)
    {
        double along = 0, squares = 0;
        for (int j = 0; j < x.Length; j++)
        {
            along += x[j] * (j + 1);
            squares += (j + 1.0) * (j + 1);
        }

        for (int j = 0; j < x.Length; j++)
        {
            x[j] -= 2 * (along / squares) * (j + 1);
        }

        return x;
    }

    private static double Rastrigin(double[] z)
    {
        double sum = 0;
        foreach (double value in z)
        {
            sum += value * value + 10 - 10 * Math.Cos(Math.Tau * value);
        }

        return sum;
    }
}
