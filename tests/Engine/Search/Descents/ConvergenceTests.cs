using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Tests.Problems;

namespace CurveSwarm.Tests;

/// <summary>When a search stops, and what it says of its answer.</summary>
public sealed class ConvergenceTests
{
    private static readonly Box Ten = new(10, -5, 5);

    [Theory]
    [InlineData(1, true)]
    [InlineData(1, false)]
    [InlineData(10, true)]
    [InlineData(10, false)]
    public void With_no_budget_a_bowl_soon_stops_and_has_converged(int variables, bool isFormula)
    {
        SearchResult result = Minimize(isFormula, x => 7 + Bowl(x), new Box(variables, -5, 5), new());
        Assert.Equal((StopReason.Converged, true), (result.StopReason, result.Converged));
        Assert.InRange(result.Evaluations, 1, 10_000);
        Assert.Equal(7, result.BestValue, 1e-12);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Ever_more_digits_of_a_minimum_of_0_do_not_keep_a_search_going()
    {
        static double Powell(ReadOnlySpan<double> x) => Math.Pow(x[0] + 10 * x[1], 2) + 5 * Math.Pow(x[2] - x[3], 2)
            + Math.Pow(x[1] - 2 * x[2], 4) + 10 * Math.Pow(x[0] - x[3], 4);
        for (int seed = 0; seed < 2; seed++)
        {
            SearchResult result = Minimizer.Minimize(Powell, new Box(4, -4, 5), new() { Seed = seed });
            Assert.Equal((StopReason.Converged, true), (result.StopReason, result.Converged));
            Assert.InRange(result.BestValue, 0, 1e-25);
            Assert.Empty(result.Warnings);
        }
    }

    [Fact]
    public void A_budget_is_spent_in_full_unless_it_may_stop_early()
    {
        var options = new SearchOptions { MaxEvaluations = 30_000 };
        SearchResult spent = Minimize(true, Bowl, Ten, options), unbudgeted = Minimize(true, Bowl, Ten, new());
        Assert.Equal((StopReason.Evaluations, true), (spent.StopReason, spent.Converged));
        Assert.Equal(unbudgeted.History, Minimize(true, Bowl, Ten, options with { StopWhenConverged = true }).History);
    }

    [Theory]
    [InlineData("portfolio", true)]
    [InlineData("portfolio", false)]
    [InlineData("descent", true)]
    [InlineData("descent", false)]
    [InlineData("pso", true)]
    [InlineData("de", true)]
    public void An_unfinished_search_has_not_converged(string optimizer, bool isFormula)
    {
        var options = new SearchOptions { Optimizer = optimizer, MaxEvaluations = 800 };
        Assert.False(Minimize(isFormula, Rosenbrock, new Box(50, -5, 5), options).Converged);
    }

    [Fact]
    public void A_formula_is_checked_under_any_optimizer_even_once_its_evaluator_is_gone()
    {
        Assert.True(Minimize(true, Bowl, Ten, new() { Optimizer = "de", Generations = 900 }).Converged);

        // This swarm has collapsed short of the minimum.
        SearchResult stalled = Minimize(true, Rosenbrock, Ten, new() { Optimizer = "pso", Population = 5 });
        Assert.InRange(stalled.BestValue, 1e-3, 1e9);
        Assert.False(stalled.Converged);
    }

    [Fact]
    public void A_plain_function_is_not_called_to_tell()
    {
        int calls = 0;
        SearchResult result = Minimizer.Minimize(x => ++calls * 0 + x[0] * x[0], new Box(1, -1, 1), new() { Optimizer = "de" });
        Assert.False(result.Converged);
        Assert.Equal(result.Evaluations, calls);
    }

    [Fact]
    public void A_minimum_at_a_kink_is_told_by_the_portfolio_and_descent_says_that_it_cannot()
    {
        static Term Cone(IReadOnlyList<Term> x) => 1 + Abs(x[0] - 0.3 * x[1] - 1) + Abs(x[1] - Math.PI);
        SearchResult told = Minimize(true, Cone, new Box(2, -5, 5), new());
        Assert.Equal(StopReason.Converged, told.StopReason);
        Assert.Equal(1, told.BestValue, 1e-12);

        static Term Ridge(IReadOnlyList<Term> x) => 1 + Max(x[0] - 0.3, 0.6 - 2 * x[0]);
        SearchResult capped = Minimize(true, Ridge, new Box(1, -5, 5), new() { Optimizer = "descent" });
        Assert.Equal((StopReason.Evaluations, false), (capped.StopReason, capped.Converged));
        Assert.Contains("cap of 50,000 evaluations before it had converged", Assert.Single(capped.Warnings));
    }

    [Fact]
    public void A_function_that_keeps_falling_meets_the_cap_and_is_warned_of()
    {
        int calls = 0;
        SearchResult result = Minimizer.Minimize(x => x[0] * x[1] - calls++, new Box(2, -1, 1));
        Assert.InRange(result.Evaluations, 100_000, 102_000);
        Assert.Contains("met its cap of 100,000 evaluations", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_plateau_does_not_pass_for_one_basin()
    {
        static Term Well(IReadOnlyList<Term> x) => Min(Pow(x[0] - 3, 2) + Pow(x[1] + 2, 2) - 0.02, 0);
        Assert.Equal(-0.02, Minimize(true, Well, new Box(2, -5, 5), new()).BestValue, 1e-12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_large_offset_does_not_make_all_basins_one(bool isFormula)
    {
        static Term Ripples(IReadOnlyList<Term> x) => 1e10 + Sum(3, j => 0.02 * x[j] * x[j] - Cos(3 * x[j] + x[(j + 1) % 3]));
        Assert.Equal(1e10 - 3, Minimize(isFormula, Ripples, new Box(3, -9, 11), new()).BestValue, 1e-2);
    }

    [Fact]
    public void A_step_of_a_staircase_is_not_taken_for_its_foot()
    {
        static Term Stairs(IReadOnlyList<Term> x) => Sum(10, j => Pow(Floor(30 * (x[j] + x[(j + 1) % 10] / 2)), 2));
        SearchResult early = Minimize(isFormula: false, Stairs, Ten, new() { MaxEvaluations = 300 });
        Assert.True(early.BestValue > 0 && !early.Converged);
    }

    [Fact]
    public void A_finished_checkpoint_repeats_its_result_and_a_budget_carries_it_on()
    {
        using var folder = new ScratchFolder();
        var options = new SearchOptions { Islands = 2, Checkpoint = folder["run"] };
        SearchResult first = Minimize(true, Bowl, Ten, options), again = Minimize(true, Bowl, Ten, options);
        Assert.Equal(first.History, again.History);
        Assert.Equal((StopReason.Converged, true), (again.StopReason, again.Converged));
        Assert.InRange(Minimize(true, Bowl, Ten, options with { MaxEvaluations = 20_000 }).Evaluations, 20_000, 21_000);
    }

    [Theory]
    [InlineData("portfolio", true, 1)]
    [InlineData("portfolio", false, 1)]
    [InlineData("descent", true, 3)]
    public void Distinct_minima_are_listed_once_each(string optimizer, bool isFormula, int islands)
    {
        var options = new SearchOptions { Optimizer = optimizer, Minima = 10, Islands = islands };
        SearchResult result = Minimize(isFormula, x => Himmelblau(x) + 0.01 * x[0], new Box(2, -5, 5), options);
        Assert.Equal([-3.78, -2.81, 3, 3.58], result.Minima.Select(minimum => Math.Round(minimum.Point[0], 2)));
        Assert.Equal(result.Best, result.Minima[0].Point);
        Assert.Equal(2, Minimize(isFormula, Himmelblau, new Box(2, -5, 5), options with { Minima = 2 }).Minima.Count);
    }

    [Fact]
    public void Each_improvement_is_reported_with_its_point()
    {
        using BatchEvaluator formula = Formula(4, Rosenbrock);
        List<SearchPoint> reported = [];
        void Check(SearchPoint point, IReadOnlyList<double> best)
        {
            Assert.Equal(point.BestValue, formula.Score([.. best])[0]);
            reported.Add(point);
        }

        SearchResult result = Minimizer.Minimize(formula, new Box(4, -5, 5), new() { Improved = Check, Islands = 2 });
        Assert.Equal(result.History.DistinctBy(point => point.BestValue), reported);
    }

    [Fact]
    public void Options_that_need_descents_are_refused_without_them()
    {
        Assert.Equal(
            "only portfolio and descent can list minima.",
            Assert.Throws<InputException>(() => Minimize(true, Bowl, Ten, new() { Optimizer = "de", Minima = 1 })).Message);
        Assert.Throws<InputException>(() => Minimize(true, Bowl, Ten, new() { Optimizer = "pso", StopWhenConverged = true }));
    }
}
