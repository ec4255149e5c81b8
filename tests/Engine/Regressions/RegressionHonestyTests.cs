using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Tests.Experiments;

namespace CurveSwarm.Tests;

/// <summary>What a fit says when it is doubtful, or cannot be made.</summary>
public class RegressionHonestyTests
{
    private static readonly double[] Times = Grid(40), Readings = Decaying(Times);

    private static CancellationToken Never => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.5)]
    [InlineData(-0.3)]
    public void An_exponential_out_of_range_is_told_to_centre_its_years_which_cures_it(double rate)
    {
        double[] years = Grid(25, 2000, 2024), counts = Noisy(years, year => 50 * Math.Exp(rate * (year - 2000)), 0.01);
        RegressionResult From(double origin) =>
            Regression.Fit(RegressionModel.Of(2, (b, x) => b[0] * Exp(b[1] * (x[0] - origin))), years, counts);
        Assert.Contains(From(0).Warnings, warning => warning.Contains("too extreme to work with. Centre an input"));
        Assert.Empty(From(2000).Warnings);
        Assert.Equal(rate, From(2000).Parameters[1], 1e-3);
    }

    [Fact]
    public void Missing_numbers_are_skipped_and_counted()
    {
        double[] times = [.. Times], readings = [.. Readings], weights = [.. Times.Select(_ => 1.0)];
        (readings[0], times[7], weights[20], weights[39]) = (double.NaN, double.NaN, 0, double.NaN);
        double[] Rest(double[] all) => [.. all.Where((_, row) => row is not (0 or 7 or 20 or 39))];
        RegressionResult expected = Regression.Fit(Decay, Rest(Times), Rest(Readings), new() { Start = [1, 1, 1] }, Never);

        RegressionResult fit = Regression.Fit(Decay, times, readings, new() { Start = [1, 1, 1], Weights = weights }, Never);
        Assert.Equal(Bits(expected), Bits(fit));
        Assert.Equal((36, 4, expected.RSquared), (fit.Readings, fit.Skipped, fit.RSquared));
        Assert.StartsWith("4 readings of 40 were skipped", Assert.Single(fit.Warnings));
        Assert.Equal([0, 7], Enumerable.Range(0, 40).Where(row => double.IsNaN(fit.Residuals[row])));
    }

    [Fact]
    public void A_parameter_on_its_bound_is_named_and_the_rest_are_fitted()
    {
        var box = new Box([0, 0, 1.2], [double.PositiveInfinity, 9, double.PositiveInfinity]);
        RegressionResult held = Regression.Fit(Decay, Times, Readings, new() { Start = [5, 1, 1.2], Fixed = [2] }, Never);
        RegressionResult fit = Regression.Fit(Decay, Times, Readings, new() { Box = box }, Never);
        Assert.True(fit.Converged);
        AssertClose(held.Parameters, fit.Parameters, 1e-7);
        Assert.StartsWith("b[2] is on its lower bound, 1.2", Assert.Single(fit.Warnings));
    }

    [Fact]
    public void Parameters_that_cannot_be_told_apart_get_no_errors_and_the_others_keep_theirs()
    {
        var model = RegressionModel.Of(["a", "k", "c", "shift"], 1, (b, x) => b[0] * Exp(b[3] - b[1] * x[0]) + b[2]);
        RegressionResult plain = Regression.Fit(Decay, Times, Readings, cancellation: Never);
        RegressionResult fit = Regression.Fit(model, Times, Readings, new() { Start = [4, 1, 1, 0.1] }, Never);
        Assert.Contains("cannot tell a and shift apart", Assert.Single(fit.Warnings));
        Assert.Equal([true, false, false, true], fit.StandardErrors.Select(double.IsNaN));
        Assert.True(double.IsNaN(fit.Covariance[0, 1]));
        AssertClose(plain.StandardErrors.Skip(1), [fit.StandardErrors[1], fit.StandardErrors[2]], 1e-5);
        AssertClose([plain.Band([1.0]).Upper], [fit.Band([1.0]).Upper], 1e-7);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void The_rate_of_a_decay_that_is_not_there_gets_no_error(double deviation)
    {
        RegressionResult fit = Regression.Fit(Decay, Times, Noisy(Times, _ => 2, deviation), new() { Start = [1, 1, 1] }, Never);
        Assert.True(double.IsNaN(fit.StandardErrors[1]));
        Assert.Contains(fit.Warnings, warning => warning.Contains("b[1]"));
    }

    [Fact]
    public void A_centre_that_is_merely_near_zero_keeps_its_error()
    {
        double[] places = Grid(41, -3, 3), half = Noisy(places, x => Math.Exp(-x * x), 0.01);
        double[] readings = [.. half.Select((reading, row) => reading + half[40 - row])];
        RegressionResult fit = Regression.Fit(Peak, places, readings, new() { Start = [1, 0.2, 1, 0] }, Never);
        AssertSound(fit);
        Assert.InRange(fit.StandardErrors[1], 1e3 * Math.Abs(fit.Parameters[1]), 0.01);
    }

    [Fact]
    public void A_fit_whose_best_is_at_infinity_warns()
    {
        var rise = RegressionModel.Of(2, (b, x) => b[0] * x[0] / (b[1] + x[0]));
        double[] readings = [.. Times.Select(t => t + 0.02 * t * t)];
        var box = new Box(2, 0, double.PositiveInfinity);
        RegressionResult fit = Regression.Fit(rise, Times, readings, new() { Start = [1, 1], Box = box }, Never);
        Assert.NotEmpty(fit.Warnings);
        Assert.All(fit.StandardErrors, error => Assert.True(double.IsNaN(error)));
    }

    [Fact]
    public void A_poor_start_with_no_search_warns()
    {
        double[] readings = Noisy(Times, x => Math.Exp(-8 * (x - 5) * (x - 5)), 0.01);
        RegressionResult fit = Regression.Fit(Peak, Times, readings, new() { Start = [1, 1, 0.1, 0], Search = false }, Never);
        Assert.False(fit.Searched);
        Assert.Contains(fit.Warnings, warning => warning.Contains("needs a better start"));
    }

    [Theory]
    [InlineData(RegressionLoss.Huber)]
    [InlineData(RegressionLoss.Cauchy)]
    public void A_robust_loss_whose_scale_is_far_too_small_warns(RegressionLoss loss)
    {
        double[] scores = [5, 5, 5, 5, 5, 5, 5, 4, 6, 5];
        RegressionResult tied = Regression.Fit(Line, Grid(10), scores, new() { Loss = loss }, Never);
        RegressionResult narrow = Regression.Fit(Decay, Times, Readings, new() { Loss = loss, LossScale = 0.004 }, Never);
        Assert.All([tied, narrow], fit => Assert.Contains(fit.Warnings, warning => warning.Contains("scale of the loss")));
    }

    [Fact]
    public void An_overloaded_reading_does_not_set_the_scale_of_a_robust_loss()
    {
        var options = new RegressionOptions { Loss = RegressionLoss.Cauchy };
        RegressionResult With(double outlier) =>
            Regression.Fit(Decay, Times, [.. Readings[..9], outlier, .. Readings[10..]], options, Never);
        AssertClose(With(1e3).StandardErrors, With(9.9e37).StandardErrors, 0.02);
    }

    [Fact]
    public void Counts_that_drive_a_prediction_to_zero_warn_and_the_tails_of_a_peak_do_not()
    {
        var options = new RegressionOptions { Loss = RegressionLoss.Poisson };
        RegressionResult line = Regression.Fit(Line, Grid(10), [9, 7, 6, 3, 2, 1, 0, 0, 0, 0], options, Never);
        Assert.Contains(line.Warnings, warning => warning.Contains("driven to 0"));

        var bell = RegressionModel.Of(3, (b, x) => Bell(b[0], b[1], b[2], x[0]));
        double[] counts = [.. Times.Select(t => Math.Round(40 * Math.Exp(-4 * (t - 3) * (t - 3))))];
        AssertSound(Regression.Fit(bell, Times, counts, options, Never));
    }

    [Fact]
    public void As_many_readings_as_parameters_give_no_errors()
    {
        RegressionResult fit = Regression.Fit(Line, new double[] { 1, 2 }, [3, 5], cancellation: Never);
        AssertClose([1, 2], fit.Parameters, 1e-12);
        Assert.All(fit.StandardErrors, error => Assert.True(double.IsNaN(error)));
        Assert.Contains("no more readings than parameters", Assert.Single(fit.Warnings));
    }

    [Fact]
    public void A_model_that_is_not_finite_at_some_reading_says_so()
    {
        var model = RegressionModel.Of(2, (b, x) => b[0] * Log(x[0]) + Exp(b[1]));
        RegressionResult fit = Regression.Fit(model, Times, Readings, cancellation: Never);
        Assert.False(fit.Converged);
        Assert.Contains("not a finite number", Assert.Single(fit.Warnings));
    }

    [Fact]
    public void A_cancelled_fit_says_so()
    {
        RegressionResult fit = Regression.Fit(Decay, Times, Readings, null, new CancellationToken(canceled: true));
        Assert.Contains(fit.Warnings, warning => warning.Contains("stopped"));
    }

    [Fact]
    public void A_result_does_not_change_with_the_arrays()
    {
        double[] readings = [.. Readings];
        RegressionResult fit = Regression.Fit(Decay, Times, readings, cancellation: Never);
        Array.Clear(readings);
        AssertClose([fit.SumOfSquares], [fit.Residuals.Sum(residual => residual * residual)], 1e-10);
    }

    [Fact]
    public void Bad_input_is_refused_with_its_place_and_cause()
    {
        static void Refused(string cause, RegressionOptions options, double[]? readings = null, double[]? times = null) =>
            Throws<InputException>(cause, () => Regression.Fit(Decay, times ?? Times, readings ?? Readings, options, Never));
        double[] With(double bad) => [.. Readings[..2], bad, .. Readings[3..]];
        Refused("40 inputs for 39 readings", new(), Readings[1..]);
        Refused("0 usable readings cannot determine 3", new(), [], []);
        Refused("2 usable readings cannot determine 3", new(), [1, double.NaN, 2], [1, 2, 3]);
        Refused("reading 3 (counting from 1) is infinite", new(), With(double.PositiveInfinity));
        Refused("reading 3 (counting from 1) has an input that is infinite", new(), times: With(double.NegativeInfinity));
        Refused("reading 3 (counting from 1) has the sigma 0", new() { Sigma = With(0) });
        Refused("reading 3 (counting from 1) has the weight -1", new() { Weights = With(-1) });
        Refused("a count cannot be negative", new() { Loss = RegressionLoss.Poisson }, With(-1));
        Refused("2 sigmas for 40 readings", new() { Sigma = [1, 2] });
        Refused("the start has 2 parameters, but the model has 3", new() { Start = [1, 1] });
        Refused("the box has bounds for 2 parameters", new() { Box = new(2, 0, 1) });
        Refused("the start of b[1], 2, is not between 0 and 1", new() { Box = new(3, 0, 1), Start = [1, 2, 1] });
        Refused("b[2] is fixed, so it needs a start", new() { Fixed = [2] });
        Refused("parameter 3 cannot be fixed", new() { Fixed = [3] });
        Refused("b[1] needs a start", new() { Search = false });
        Refused("not both", new() { Sigma = [1], Weights = [1] });
        Refused("only Huber's and Cauchy's", new() { LossScale = 1 });
        Refused("above 0", new() { Loss = RegressionLoss.Huber, LossScale = 0 });
    }

    [Fact]
    public void A_bad_model_is_refused()
    {
        Throws<ArgumentException>("parameter 2", () => RegressionModel.Of(2, (b, _) => b[2]));
        Throws<ArgumentException>("nothing to fit", () => RegressionModel.Of(1, (_, x) => x[0]));
        Throws<ArgumentException>("how many", () => RegressionModel.Of(1, (b, x) => b[0] * x.Count));
        var plane = RegressionModel.Of(2, (b, x) => b[0] * x[0] + b[1] * x[1]);
        Throws<InputException>("reads 2 inputs", () => Regression.Fit(plane, Times, Readings, null, Never));
    }

    private static void Throws<T>(string cause, Action call)
        where T : Exception => Assert.Contains(cause, Assert.ThrowsAny<T>(call).Message);
}
