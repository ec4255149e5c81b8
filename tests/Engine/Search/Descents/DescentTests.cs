using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Tests.Problems;

namespace CurveSwarm.Tests;

/// <summary>What the descents must solve, alone and in the default search.</summary>
public sealed class DescentTests
{
    private static readonly SearchOptions Few = new() { Optimizer = "descent", Population = 8 };

    [Theory]
    [InlineData(50, true, 30_000)]
    [InlineData(1000, true, 100_000)]
    [InlineData(50, false, 200_000)]
    public void The_default_search_solves_rosenbrocks_function(int variables, bool isFormula, int budget)
    {
        var options = new SearchOptions { Target = 1e-8, MaxEvaluations = budget };
        Assert.Equal(StopReason.Target, Minimize(isFormula, Rosenbrock, new Box(variables, -5, 5), options).StopReason);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(30)]
    [InlineData(120)]
    public void Variables_of_wildly_different_scales_are_all_found(int variables)
    {
        // Each has bounds of its own size, and their weights differ as much again.
        double[] sizes = [.. Enumerable.Range(0, variables).Select(j => Math.Pow(10, 24.0 * j / variables - 12))];
        Term Fitness(IReadOnlyList<Term> x) => Sum(variables, j => Math.Pow(10, j % 9) * Pow(x[j] / sizes[j] - 1, 2));
        var box = new Box(new double[variables], [.. sizes.Select(size => 5 * size)]);
        SearchResult result = Minimize(isFormula: true, Fitness, box, Few with { Generations = 1200 });
        Assert.All(result.Best, (x, j) => Assert.Equal(1, x / sizes[j], 1e-7));
    }

    /// <summary>The three kinds of curvature, differences, and a constraint.</summary>
    [Theory]
    [InlineData(4, true, false)]
    [InlineData(20, true, false)]
    [InlineData(50, true, false)]
    [InlineData(4, false, false)]
    [InlineData(4, true, true)]
    public void Values_of_any_size_are_descended_alike(int variables, bool isFormula, bool isConstrained)
    {
        using BatchEvaluator wall = Formula(variables, x => x[0] * x[0] + x[1] * x[1] - 1);
        SearchOptions options = Few with { Generations = 600, BatchConstraints = isConstrained ? [wall] : null };
        double Least(double size) =>
            Minimize(isFormula, x => size * (1 + Rosenbrock(x)), new Box(variables, 0, 2), options).BestValue / size;
        double least = Least(1);
        Assert.All([1e-280, 1e-170, 1e160, 1e280], size => Assert.Equal(least, Least(size), 1e-7));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_random_convex_minimum_in_a_box_meets_the_conditions_of_optimality(bool isFormula)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            int variables = ((int[])[2, 9, 20, 55])[seed % 4];
            double[] pulls = [.. Enumerable.Range(0, variables).Select(_ => random.Between(-3, 3))];
            Term Fitness(IReadOnlyList<Term> x) => Sum(variables, j => seed < 4
                ? Pow(x[j] - pulls[j], 2) + Pow(x[j] + x[(j + 1) % variables], 2)
                : Cosh(x[j] - pulls[j]) + Cosh(x[j] + x[(j + 1) % variables]));
            SearchOptions options = Few with { Seed = seed, Generations = 150 };
            SearchResult result = Minimize(isFormula, Fitness, new Box(variables, -1, 1), options);
            double[] slopes = Evaluators.Gradients(FitnessKernel.Of(variables, Fitness), [.. result.Best]);
            Assert.True(result.Converged);
            Assert.All(result.Best, (x, j) => Assert.Equal(x, Math.Clamp(x - slopes[j], -1, 1), 1e-5));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Hopping_finds_the_least_of_a_small_cluster(int seed)
    {
        var options = new SearchOptions { Seed = seed, Target = -52.3226, MaxEvaluations = 200_000 };
        Assert.Equal(StopReason.Target, Minimize(isFormula: true, LennardJones, new Box(45, -2, 2), options).StopReason);
    }

    [Theory]
    [InlineData(true, double.PositiveInfinity)]
    [InlineData(true, 1e7)]
    [InlineData(false, double.PositiveInfinity)]
    public void A_peak_far_from_a_poor_start_is_found(bool isFormula, double bound)
    {
        double[,] table = new double[101, 2];
        for (int row = 0; row <= 100; row++)
        {
            (table[row, 0], table[row, 1]) = (1e4 * row, 2 * Math.Exp(-Math.Pow((1e4 * row - 6e5) / 1.5e5, 2)));
        }

        Term Misfit(IReadOnlyList<Term> x) => SumRows(table, row => Pow(x[0] * Exp(-Pow((row[0] - x[1]) / x[2], 2)) - row[1], 2));
        SearchResult result = Minimize(isFormula, Misfit, new Box(3, -bound, bound), new() { Start = [1, 0, 1] });
        Assert.InRange(result.BestValue, 0, 1e-15);
    }

    [Theory]
    [InlineData(true, "portfolio", 1e20)]
    [InlineData(true, "descent", 1e20)]
    [InlineData(false, "portfolio", 1e12)]
    [InlineData(false, "descent", 1e9)]
    public void A_vast_box_does_not_make_a_slope_pass_for_a_minimum(bool isFormula, string name, double bound)
    {
        static Term Valley(IReadOnlyList<Term> x) => 100 * Pow(x[1] - x[0] * x[0], 2) + Pow(1 - x[0], 2);
        var options = new SearchOptions { Optimizer = name, Start = [-1.2, 1] };
        Assert.InRange(Minimize(isFormula, Valley, new Box(2, -bound, bound), options).BestValue, 0, 1e-10);
        Assert.False(Minimize(isFormula, Valley, new Box(2, -bound, bound), options with { MaxEvaluations = 20 }).Converged);
    }

    [Theory]
    [InlineData(true, "portfolio")]
    [InlineData(true, "descent")]
    [InlineData(false, "descent")]
    [InlineData(true, "de")]
    public void Integers_have_converged_only_once_no_neighbour_is_lower(bool isFormula, string name)
    {
        static Term Steps(IReadOnlyList<Term> x) => Sum(6, j => Pow(x[j] - 7 * j, 2));
        var options = new SearchOptions { Optimizer = name, Integers = [0, 1, 2, 3, 4, 5] };
        SearchResult whole = Minimize(isFormula, Steps, new Box(6, -100, 100), options);
        Assert.Equal((0, true), (whole.BestValue, whole.Converged));
        Assert.False(Minimize(isFormula, Steps, new Box(6, -100, 100), options with { MaxEvaluations = 20 }).Converged);
    }

    [Theory]
    [InlineData("portfolio")]
    [InlineData("descent")]
    [InlineData("de")]
    public void A_start_on_a_maximum_has_not_converged(string name)
    {
        var options = new SearchOptions { Optimizer = name, Start = new double[20], StepSize = 3, MaxEvaluations = 30 };
        Assert.False(Minimize(true, x => Sum(20, j => Pow(x[j], 4) - x[j] * x[j]), new Box(20, -5, 5), options).Converged);
    }

    [Theory]
    [InlineData(true, 1, 6)]
    [InlineData(false, 1, 6)]
    [InlineData(false, 1e9, 2)]
    public void A_flat_minimum_is_listed_once_however_many_are_asked_for(bool isFormula, double offset, int power)
    {
        Term Pan(IReadOnlyList<Term> x) => offset + Sum(2, j => Pow(x[j] - 1, power));
        Assert.Single(Minimize(isFormula, Pan, new Box(2, -4, 5), new() { Minima = int.MaxValue }).Minima);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Equalities_are_followed_to_the_edge_of_their_tolerance(bool areFormulas)
    {
        BatchEvaluator[] sums = [.. Enumerable.Range(0, 5).Select(run => Formula(30, x => Sum(6, j => x[6 * run + j]) - 1))];
        var options = new SearchOptions { MaxEvaluations = 25_000, EqualityTolerance = 1e-4 };
        options = areFormulas ? options with { BatchEqualities = sums } : options with { Equalities = [.. sums.Select(Hidden)] };
        SearchResult result = Minimize(true, x => Sum(30, j => (1 + j) * x[j] * x[j]), new Box(30, 0, 1), options);

        // Lagrange's rule gives each weight a share of its run that goes as 1 / (1 + j).
        double least = Enumerable.Range(1, 30).Chunk(6).Sum(run => Math.Pow(1 - 1e-4, 2) / run.Sum(factor => 1.0 / factor));
        Assert.True(result.IsFeasible);
        Assert.Equal(least, result.BestValue, 1e-5);
    }

    [Theory]
    [InlineData("descent", 2, 1e-8)]
    [InlineData("portfolio", 2e9, 2e-3)]
    [InlineData("portfolio,de", 2, 1e-4)]
    public void Only_descents_narrow_the_tolerance_of_a_formula(string optimizer, double sum, double expected)
    {
        var options = new SearchOptions { Optimizer = optimizer, BatchEqualities = [Formula(2, x => x[0] + x[1] - sum)] };
        static double Tolerance(SearchOptions options) => Search.SearchPlan.Resolve(options).Options.EqualityTolerance;

        Assert.Equal(expected, Tolerance(options), 1e-15);
        Assert.Equal(1e-4, Tolerance(options with { EqualityTolerance = 1e-4 }));
        Assert.Equal(1e-4, Tolerance(options with { Equalities = [x => x[0]] }));
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1)]
    [InlineData(1e6)]
    public void A_curved_constraint_of_any_scale_is_met_to_the_last_bit(double scale)
    {
        using BatchEvaluator ball = Formula(16, x => scale * (Sum(16, j => x[j] * x[j]) - 1));
        using BatchEvaluator idle = Formula(16, x => Log(Abs(x[0])) - 9);
        SearchOptions options = Few with { BatchConstraints = [ball, idle], Generations = 400 };
        SearchResult result = Minimize(isFormula: true, x => Sum(16, j => x[j]), new Box(16, -2, 2), options);
        Assert.True(result is { IsFeasible: true, Converged: true });
        Assert.Equal(-4, result.BestValue, 1e-7);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Integers_hop_while_the_rest_descend(bool isFormula)
    {
        static Term Fitness(IReadOnlyList<Term> x) => Rosenbrock([x[0], x[1]]) + Pow(x[2] - 3.3, 2);
        SearchResult result = Minimize(isFormula, Fitness, new Box(3, -5, 5), Few with { Integers = [2], Generations = 600 });
        Assert.Equal([1, 1, 3], result.Best, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_function_that_is_nan_in_most_of_the_box_is_solved(bool isFormula) => Assert.Equal(
        -2 / Math.E, Minimize(isFormula, x => x[0] * Log(x[0]) + x[1] * Log(x[1]), new Box(2, -3, 1), Few).BestValue, 1e-12);

    [Fact]
    public void Differences_in_many_variables_do_not_run_far_past_a_budget()
    {
        SearchResult result = Minimizer.Minimize(x => x[0] * x[0], new Box(5000, -1, 1), new() { MaxEvaluations = 100 });
        Assert.InRange(result.Evaluations, 100, 400);
    }

    [Theory]
    [InlineData(4, true)]
    [InlineData(20, true)]
    [InlineData(300, true)]
    [InlineData(300, false)]
    public void It_resumes_at_any_generation_to_the_same_bytes(int variables, bool isFormula)
    {
        using var folder = new ScratchFolder();
        var box = new Box(variables, -2, 2);
        SearchOptions Until(int generations, string file) =>
            Few with { Population = 9, Islands = 2, MigrationInterval = 9, Generations = generations, Checkpoint = folder[file] };
        for (int generations = 1; generations <= 43; generations += 7)
        {
            Minimize(isFormula, Rosenbrock, box, Until(generations, "staged"));
        }

        Minimize(isFormula, Rosenbrock, box, Until(43, "whole"));
        Assert.Equal(File.ReadAllBytes(folder["whole"]), File.ReadAllBytes(folder["staged"]));
    }

    [Fact]
    public void A_checkpoint_of_a_formula_is_refused_for_a_plain_function()
    {
        using var folder = new ScratchFolder();
        var options = new SearchOptions { MaxEvaluations = 200, Checkpoint = folder["run"] };
        Minimize(isFormula: true, Rosenbrock, new Box(20, -2, 2), options);
        InputException refusal = Assert.Throws<InputException>(() => Minimize(false, Rosenbrock, new Box(20, -2, 2), options));
        Assert.Contains("used the derivatives of a formula, and those of this objective use differences", refusal.Message);
    }

    [Fact]
    public void Threads_that_share_the_lanes_change_no_bit()
    {
        SearchResult Run(int threads)
        {
            using BatchEvaluator formula = Formula(60, LennardJones, threads);
            var options = new SearchOptions { Optimizer = "descent", Population = 150, Generations = 60, Threads = threads };
            return Minimizer.Minimize(formula, new Box(60, -2, 2), options);
        }

        Assert.Equal(Run(1).History, Run(4).History);
    }

    [Theory]
    [InlineData(2.0)]
    [InlineData(2.5)]
    public void Threads_that_share_the_rows_of_a_table_change_no_bit(double power)
    {
        double[,] table = new double[40_000, 2];
        for (int row = 0; row < table.GetLength(0); row++)
        {
            (table[row, 0], table[row, 1]) = (row / 1e4, 3 * Math.Exp(-row / 2e4) + 0.1 * Math.Sin(row));
        }

        SearchResult Run(int threads)
        {
            using BatchEvaluator formula = Formula(
                2, x => SumRows(table, row => Pow(Abs(x[0] * Exp(-x[1] * row[0]) - row[1]), power)), threads);
            return Minimizer.Minimize(formula, new Box(2, 0, 5), Few with { Generations = 25, Threads = threads });
        }

        SearchResult shared = Run(4);
        Assert.Equal(Run(1).History, shared.History);
        Assert.Equal([3, 0.5], shared.Best, (a, b) => Math.Abs(a - b) < 0.05);
    }

    [Fact]
    public void Merging_by_descent_reaches_the_exact_optimum()
    {
        var options = new FitOptions { Degree = 6, Splits = Splits.ArcLength };
        double exact = Fit.Merge(Examples.Hook, options).Segment.Report!.Errors.Squared;
        FitResult descended = Fit.Merge(Examples.Hook, options with { Solver = "descent" });
        Assert.Equal(exact, descended.Segment.Report!.Errors.Squared, 1e-9 * exact);
        Assert.Equal(StopReason.Converged, descended.Search!.StopReason);
    }
}
