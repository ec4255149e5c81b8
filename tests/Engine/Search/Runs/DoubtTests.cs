using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Tests.Problems;

namespace CurveSwarm.Tests;

/// <summary>A point that only looks like an answer is not passed off as one, and a true one is not doubted.</summary>
public sealed class DoubtTests
{
    private static readonly SearchOptions Brief = new() { MaxEvaluations = 6000 };

    [Fact]
    public void A_slope_that_runs_to_the_end_of_the_numbers_is_unbounded()
    {
        var line = new Box(1, double.NegativeInfinity, double.PositiveInfinity);
        AssertUnbounded(Minimize(true, x => x[0], line, new() { Start = [1] }), "variable 0 ran away");
    }

    [Theory]
    [InlineData("a logarithm at its bound", "portfolio")]
    [InlineData("a logarithm at its bound", "descent")]
    [InlineData("a logarithm at its bound", "de")]
    [InlineData("a logarithm beside NaN", "portfolio")]
    [InlineData("a pole that no number hits", "portfolio")]
    public void So_is_a_formula_with_a_pole(string kind, string name)
    {
        Term Pole(Term x) => kind switch
        {
            "a logarithm at its bound" => Log(x),
            "a logarithm beside NaN" => Log(4 - x),
            _ => 1 / (x * x - 2),
        };
        AssertUnbounded(Minimize(true, x => Pole(x[0]) + Pow(x[1] - 2, 2), new Box(2, 0, 5), new() { Optimizer = name }));
    }

    [Theory]
    [InlineData("portfolio")]
    [InlineData("descent")]
    public void So_is_a_plain_function_that_is_minus_infinity_beside_the_best_point_even_after_resuming(string name)
    {
        using var folder = new ScratchFolder();
        var options = new SearchOptions { Optimizer = name, Checkpoint = folder["run"] };
        AssertUnbounded(Minimizer.Minimize(x => Math.Log(x[0]), new Box(1, 0, 5), options));
        AssertUnbounded(Minimizer.Minimize(x => Math.Log(x[0]), new Box(1, 0, 5), options));
    }

    [Fact]
    public void A_cusp_a_jump_and_a_pole_that_is_kept_away_are_minima()
    {
        SearchResult[] results =
        [
            Minimize(true, x => Pow(Abs(x[0] - 1), 0.25), new Box(1, -1, 5), Brief),
            Minimize(true, x => Select(x[0] < 1, 9, x[0]), new Box(1, -1, 5), Brief),
            Minimize(true, x => Log(x[0]), new Box(1, 1e-30, 5), Brief),
            Minimize(true, x => Log(1e-16 + x[0] * x[0]), new Box(1, -1, 5), Brief),
            Minimizer.Minimize(x => Math.Log(x[0]), new Box(1, 0, 5), Brief with { Constraints = [x => 1e-3 - x[0]] }),
        ];
        Assert.All(results, result => Assert.Equal((false, 0), (result.IsUnbounded, result.Warnings.Count)));
    }

    [Theory]
    [InlineData("portfolio", 1e-9, 1e-4, true)]
    [InlineData("de", 1e-9, 1e-4, true)]
    [InlineData("portfolio", 1e-9, 1e-13, false)]
    [InlineData("de", 1, 1e-4, false)]
    public void An_equality_that_its_tolerance_swallows_is_named(string name, double scale, double tolerance, bool isDoubted)
    {
        SearchOptions options = Brief with
        {
            Optimizer = name,
            Islands = 2,
            Constraints = [x => 1e-9 * (x[0] - 9)],
            Equalities = [x => x[2] - 1, x => scale * (x[0] + x[1] - 1)],
            EqualityTolerance = tolerance,
        };
        IEnumerable<string> doubts = Minimize(true, Bowl, new Box(3, -5, 5), options).Warnings
            .Where(warning => warning.Contains("hardly enforces"));
        Assert.Equal(isDoubted ? ["equality 1"] : [], doubts.Select(warning => warning[..10]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_point_that_meets_too_tight_a_tolerance_by_luck_has_not_converged(bool isFormula)
    {
        static Term Distance(IReadOnlyList<Term> x) => Pow(x[0] - 1, 2) + 2 * Pow(x[1] - 2, 2) + x[2] * x[2];
        using BatchEvaluator surface = Formula(3, x => 1e9 * x[0] * x[0] + 1e9 * x[1] * 1.1 + 1e9 * x[2] - 1e9);

        // The start is feasible exactly, and rounding is a hundred times the tolerance.
        var options = new SearchOptions { Start = [1, 0, 0], BatchEqualities = [surface], EqualityTolerance = 1e-9 };
        int doubted = 0;
        for (int seed = 0; seed < 3; seed++)
        {
            SearchResult result = Minimize(isFormula, Distance, new Box(3, -5, 5), options with { Seed = seed });
            if (result.BestValue > 1.5105)
            {
                doubted++;
                Assert.False(result.Converged);
                Assert.Contains(result.Warnings, warning => warning.Contains("reached 1.51042, but could not meet"));
            }
        }

        Assert.NotEqual(0, doubted);
    }

    private static void AssertUnbounded(SearchResult result, string words = "fall without limit")
    {
        Assert.Equal((true, false), (result.IsUnbounded, result.Converged));
        Assert.Contains(words, Assert.Single(result.Warnings));
    }
}
