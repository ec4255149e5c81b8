using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Tests.Experiments;

namespace CurveSwarm.Tests;

/// <summary>The search for a start, and the choice among equally good answers.</summary>
public class RegressionStartTests
{
    /// <summary>
    /// Each with its true parameters, for inputs that run over a width from an origin, and readings of some height.
    /// </summary>
    private static readonly Dictionary<string, (RegressionModel Model, Func<double, double, double, double[]> Truth)> Ordinary =
        new()
    {
        ["decay"] = (Decay, (_, w, h) => [h, 4 / w, 2 * h]),
        ["peak"] = (Peak, (o, w, h) => [-h, o + 0.7 * w, 0.02 * w, 3 * h]),
        ["two peaks"] = (
            RegressionModel.Of(6, (b, x) => Bell(b[0], b[1], b[2], x[0]) + Bell(b[3], b[4], b[5], x[0])),
            (o, w, h) => [h, o + 0.3 * w, 0.08 * w, 0.4 * h, o + 0.6 * w, 0.03 * w]),
        ["Lorentz"] = (
            RegressionModel.Of(3, (b, x) => b[0] / (Pow(x[0] - b[1], 2) + b[2] * b[2])),
            (o, w, h) => [h * w * w, o + 0.4 * w, 0.03 * w]),
        ["logistic"] =
            (RegressionModel.Of(3, (b, x) => b[0] / (1 + Exp(b[1] - b[2] * x[0]))), (o, w, h) => [h, 20 * o / w + 9, 20 / w]),
        ["Hill"] = (
            RegressionModel.Of(3, (b, x) => b[0] * Pow(x[0], b[2]) / (Pow(b[1], b[2]) + Pow(x[0], b[2]))),
            (_, w, h) => [h, 0.2 * w, 2.5]),
        ["power"] = (RegressionModel.Of(2, (b, x) => b[0] * Pow(x[0], b[1])), (_, w, h) => [h / Math.Pow(w, 1.7), 1.7]),
        ["ringing"] = (
            RegressionModel.Of(4, (b, x) => b[0] * Exp(-x[0] / b[1]) * Sin(b[2] * x[0] + b[3])),
            (_, w, h) => [h, 0.5 * w, 110 / w, -2]),
        ["two decays"] = (
            RegressionModel.Of(4, (b, x) => b[0] * Exp(-b[1] * x[0]) + b[2] * Exp(-b[3] * x[0])),
            (_, w, h) => [h, 2 / w, 2 * h, 20 / w]),
    };

    public static TheoryData<string> Names => [.. Ordinary.Keys];

    private static CancellationToken Never => TestContext.Current.CancellationToken;

    [Theory]
    [MemberData(nameof(Names))]
    public void An_ordinary_model_needs_no_start_in_any_units(string name)
    {
        var random = new Random(4);
        for (int round = 0; round < 4; round++)
        {
            double width = Math.Pow(10, random.Next(-9, 10)), height = Math.Pow(10, random.Next(-15, 16));
            double origin = name is "peak" or "two peaks" or "Lorentz" or "logistic" ? round * 30 * width : 0;
            (RegressionModel model, double[] truth) = (Ordinary[name].Model, Ordinary[name].Truth(origin, width, height));
            double[] inputs = Grid(100, origin + width / 100, origin + width);
            var held = new RegressionOptions { Start = truth, Fixed = [.. Enumerable.Range(0, truth.Length)] };
            RegressionResult exact = Regression.Fit(model, inputs, inputs, held, Never);
            double[] readings = Noisy(inputs, x => exact.Predict(x), 0.01 * inputs.Max(x => Math.Abs(exact.Predict(x))), round);

            RegressionResult expected = Regression.Fit(model, inputs, readings, new() { Start = truth, Search = false }, Never);
            RegressionResult fit = Regression.Fit(model, inputs, readings, cancellation: Never);
            AssertSound(fit);
            Assert.True(fit.Searched);
            AssertClose(expected.Parameters, fit.Parameters, 1e-5);
        }
    }

    [Theory]
    [InlineData(201)]
    [InlineData(20_001)]
    public void A_start_that_is_wrong_by_powers_of_ten_is_left(int rows)
    {
        var model = RegressionModel.Of(3, (b, x) => b[0] * Exp(-Pow((x[0] - b[1]) / b[2], 2)));
        double[] times = Grid(rows, 0, 1e6), readings = [.. times.Select(t => 2 * Math.Exp(-Math.Pow((t - 6e5) / 1.5e5, 2)))];
        RegressionResult fit = Regression.Fit(model, times, readings, new() { Start = [1, 0, 1] }, Never);
        AssertSound(fit);
        AssertClose([2, 6e5, 1.5e5], fit.Parameters, 1e-9);
    }

    [Fact]
    public void Uneven_times_show_a_wave_that_is_quicker_than_their_mean_step()
    {
        var wave = RegressionModel.Of(3, (b, x) => b[0] * Sin(b[1] * x[0] + b[2]));
        var random = new Random(5);
        double[] times = [.. Enumerable.Range(0, 120).Select(_ => 200 * random.NextDouble())];
        RegressionResult fit = Regression.Fit(wave, times, Noisy(times, t => 2 * Math.Sin(4 * t + 1), 0.1), null, Never);
        AssertSound(fit);
        AssertClose([2, 4, 1], fit.Parameters, 0.05);
    }

    [Fact]
    public void A_start_may_leave_out_the_linear_parameters()
    {
        double[] times = Grid(30), readings = [.. Decaying(times, 0).Select(reading => 1e20 * reading)];
        RegressionResult fit =
            Regression.Fit(Decay, times, readings, new() { Start = [double.NaN, 1, double.NaN], Search = false }, Never);
        AssertClose([5e20, 0.7, 1e20], fit.Parameters, 1e-10);
    }

    [Theory]
    [InlineData(new[] { 1, 0.01, 1, 100 }, new[] { 1, 0.5, 2, 3 })]
    [InlineData(new[] { 1, 100, 1, 0.01 }, new[] { 2, 3, 1, 0.5 })]
    [InlineData(new[] { 1.0, 900, 1, 800 }, new[] { 2, 3, 1, 0.5 })]
    public void Two_rates_keep_the_order_of_their_starts(double[] start, double[] expected)
    {
        double[] times = Grid(50), readings = [.. times.Select(t => Math.Exp(-0.5 * t) + 2 * Math.Exp(-3 * t))];
        RegressionResult fit = Regression.Fit(Ordinary["two decays"].Model, times, readings, new() { Start = start }, Never);
        AssertClose(expected, fit.Parameters, 1e-8);
    }

    [Theory]
    [InlineData(new[] { 1, 1, 7, 0.0 }, new[] { 2, 4, 3, 1.0 })]
    [InlineData(new[] { 1, 1, 7, 14.0 }, new[] { 2, 4, 3, 1 + 4 * Math.PI })]
    [InlineData(new[] { -1, 1, -7, 0.0 }, new[] { -2, 4, -3, -1.0 })]
    public void Signs_and_phases_are_those_nearest_the_start(double[] start, double[] expected)
    {
        double[] times = Grid(80), readings = [.. times.Select(t => 2 * Math.Exp(-t / 4) * Math.Sin(3 * t + 1))];
        RegressionResult fit = Regression.Fit(Ordinary["ringing"].Model, times, readings, new() { Start = start }, Never);
        AssertClose(expected, fit.Parameters, 1e-8);
    }

    [Fact]
    public void A_search_keeps_within_its_box()
    {
        double[] places =
            Grid(90), readings = [.. places.Select(x => 3 * Math.Exp(-9 * (x - 1) * (x - 1)) + Math.Exp(-9 * (x - 5) * (x - 5)))];
        var box = new Box([0, 3, -1, 0], [9, 1e6, -0.01, 0]);
        AssertClose(
            [1, 5, -1 / Math.Sqrt(18), 0], Regression.Fit(Peak, places, readings, new() { Box = box }, Never).Parameters, 1e-6);
    }
}
