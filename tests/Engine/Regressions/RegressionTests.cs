using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Tests.Experiments;

namespace CurveSwarm.Tests;

/// <summary>One fit: its numbers beside a textbook's, and its options.</summary>
public class RegressionTests
{
    private static readonly double[] Times = Grid(40), Readings = Decaying(Times);

    private static CancellationToken Never => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(40, false)]
    [InlineData(37, true)]
    [InlineData(5000, true)]
    public void A_fit_is_that_of_plain_Gauss_and_Newton(int rows, bool hasSigma)
    {
        double[] times = Grid(rows), readings = Decaying(times), sigma = [.. times.Select(t => hasSigma ? 0.04 + 0.01 * t : 1)];
        (double[] best, Matrix<double> inverse, double squares) = Textbook(times, readings, _ => sigma);
        Matrix<double> covariance = hasSigma ? inverse : inverse * (squares / (rows - 3));

        RegressionResult fit =
            Regression.Fit(Decay, times, readings, new() { Start = [1, 1, 0], Sigma = hasSigma ? sigma : null }, Never);
        AssertSound(fit);
        Assert.False(fit.Searched);
        AssertClose(best, fit.Parameters, 1e-8);
        AssertClose(covariance.ToRowMajorArray(), fit.Covariance.Cast<double>(), 1e-5);
        AssertClose(covariance.Diagonal().PointwiseSqrt(), fit.StandardErrors, 1e-5);
        AssertClose([squares, Math.Sqrt(squares / (rows - 3))], [fit.SumOfSquares, fit.ResidualDeviation], 1e-10);
        Assert.Equal((rows, 0, rows - 3), (fit.Readings, fit.Skipped, fit.DegreesOfFreedom));
        Assert.Equal(times.Select((t, row) => readings[row] - DecayAt(best, t)), fit.Residuals, (a, b) => Math.Abs(a - b) < 1e-8);

        double quantile = hasSigma ? 1.959963984540054 : 2.026192463029110;
        Vector<double> slopes = Vector<double>.Build.Dense(SlopesAt(best, 2.5));
        double reach = quantile * Math.Sqrt(slopes * covariance * slopes), centre = DecayAt(best, 2.5);
        AssertClose(
            [centre, centre - reach, centre + reach], [fit.Predict(2.5), fit.Band([2.5]).Lower, fit.Band([2.5]).Upper], 1e-7);
        AssertClose([best[1] + quantile * fit.StandardErrors[1]], [fit.Interval(1).Upper], 1e-7);
    }

    [Fact]
    public void The_statistics_of_a_line_are_those_worked_by_hand()
    {
        RegressionResult fit = Regression.Fit(Line, new double[] { 0, 1, 2, 3 }, [1, 3, 2, 6], cancellation: Never);
        AssertSound(fit);
        AssertClose([0.9, 1.4, 4.2, 0.7], [.. fit.Parameters, fit.SumOfSquares, fit.RSquared], 1e-12);
        AssertClose([Math.Sqrt(1.47), Math.Sqrt(0.42)], fit.StandardErrors, 1e-12);
        AssertClose([4 * Math.Log(1.05) + 4, 4 * Math.Log(1.05) + 2 * Math.Log(4)], [fit.Aic, fit.Bic], 1e-12);
        Assert.Equal("b[0] = 0.9 ± 1.2, b[1] = 1.4 ± 0.65", fit.ToString());
    }

    [Fact]
    public void Weights_are_relative_and_sigmas_are_not()
    {
        RegressionResult Fit(RegressionOptions options) => Regression.Fit(Decay, Times, Readings, options, Never);
        RegressionResult plain = Fit(new());
        AssertClose(plain.StandardErrors, Fit(new() { Weights = [400] }).StandardErrors, 1e-6);
        AssertClose(
            plain.StandardErrors.Select(error => error / plain.ResidualDeviation),
            Fit(new() { Sigma = [1] }).StandardErrors,
            1e-6);
        Assert.Contains("times as large as the sigmas", Assert.Single(Fit(new() { Sigma = [0.005] }).Warnings));
    }

    [Fact]
    public void Counts_get_the_maximum_of_their_likelihood()
    {
        var random = new Random(3);
        double[] counts = [.. Times.Select(t => (double)Poisson.Sample(random, DecayAt([30, 0.9, 0.8], t)))];
        Assert.Contains(0, counts);
        (double[] best, Matrix<double> inverse, _) =
            Textbook(Times, counts, b => [.. Times.Select(t => Math.Sqrt(DecayAt(b, t)))]);

        RegressionResult fit = Regression.Fit(Decay, Times, counts, new() { Loss = RegressionLoss.Poisson }, Never);
        AssertSound(fit);
        AssertClose(best, fit.Parameters, 1e-6);
        AssertClose(inverse.Diagonal().PointwiseSqrt(), fit.StandardErrors, 1e-5);
        double Likelihood(Func<int, double> mean) =>
            counts.Select((n, row) => n + mean(row) == 0 ? 0 : Poisson.PMFLn(mean(row), (int)n)).Sum();
        AssertClose([2 * (Likelihood(row => counts[row]) - Likelihood(row => DecayAt(best, Times[row])))], [fit.Deviance], 1e-9);
    }

    [Theory]
    [InlineData(RegressionLoss.Huber)]
    [InlineData(RegressionLoss.Cauchy)]
    public void A_robust_loss_has_its_own_minimum_and_shrugs_off_outliers(RegressionLoss loss)
    {
        double[] readings = [.. Readings.Select((reading, row) => row % 9 == 4 ? reading + 1000 : reading)];
        double[] Sigma(double[] b) => [.. Times.Select((t, row) => Math.Abs(readings[row] - DecayAt(b, t)) / 0.1)
            .Select(z => Math.Sqrt(loss == RegressionLoss.Huber ? Math.Max(z, 1) : 1 + z * z))];
        RegressionResult given = Regression.Fit(Decay, Times, readings, new() { Loss = loss, LossScale = 0.1 }, Never);
        AssertSound(given);
        AssertClose(Textbook(Times, readings, Sigma).Best, given.Parameters, 1e-6);

        foreach (double[]? start in new double[]?[] { null, [1, 1, 1] })
        {
            RegressionResult found = Regression.Fit(Decay, Times, readings, new() { Loss = loss, Start = start }, Never);
            AssertSound(found);
            AssertClose(TrueDecay, found.Parameters, 0.05);
        }
    }

    [Fact]
    public void A_fixed_parameter_stays_and_has_no_error()
    {
        var reduced = RegressionModel.Of(2, (b, x) => b[0] * Exp(-b[1] * x[0]) + 1.01);
        RegressionResult expected = Regression.Fit(reduced, Times, Readings, cancellation: Never);
        RegressionOptions[] ways =
            [new() { Start = [double.NaN, double.NaN, 1.01], Fixed = [2] }, new() { Box = new([0, 0, 1.01], [99, 99, 1.01]) }];
        foreach (RegressionResult fit in ways.Select(way => Regression.Fit(Decay, Times, Readings, way, Never)))
        {
            AssertSound(fit);
            AssertClose(
                [.. expected.Parameters, 1.01, .. expected.StandardErrors, 0], [.. fit.Parameters, .. fit.StandardErrors], 1e-6);
            Assert.Equal(38, fit.DegreesOfFreedom);
        }
    }

    [Fact]
    public void Several_inputs_are_a_row_for_each_reading()
    {
        var spot = RegressionModel.Of(4, (b, x) => b[0] * Exp(-(Pow(x[0] - b[1], 2) + Pow(x[1] - b[2], 2)) / (2 * b[3] * b[3])));
        double[][] pixels = [.. Enumerable.Range(0, 81).Select(k => new double[] { 500 + k / 9, k % 9 })];
        double[] light = [.. pixels.Select(at => 80 * Math.Exp(-(Math.Pow(at[0] - 503.3, 2) + Math.Pow(at[1] - 5.6, 2)) / 4.5))];
        RegressionResult fit = Regression.Fit(spot, Matrix(pixels), light, cancellation: Never);
        AssertSound(fit);
        AssertClose([80, 503.3, 5.6, 1.5], fit.Parameters, 1e-10);
    }

    [Fact]
    public void A_model_may_hold_a_table_or_a_long_sum()
    {
        double[,] blur = { { -0.1, 0.25 }, { 0, 0.5 }, { 0.1, 0.25 } };
        var blurred = RegressionModel.Of(2, (b, x) => b[0] * SumRows(blur, tap => tap[1] * Exp(-b[1] * (x[0] + tap[0]))));
        double[] readings = [.. Times.Select(t => 3 * Math.Exp(-0.8 * t) * (1 + Math.Cosh(0.08)) / 2)];
        AssertClose([3, 0.8], Regression.Fit(blurred, Times, readings, cancellation: Never).Parameters, 1e-10);

        var series = RegressionModel.Of(24, (b, x) => Sum(24, k => b[k] * Cos(k * x[0] / 2)));
        double[] wave = [.. Times.Select(t => Enumerable.Range(0, 24).Sum(k => Math.Cos(k * t / 2) / (k + 1)))];
        AssertClose(
            Enumerable.Range(1, 24).Select(k => 1.0 / k),
            Regression.Fit(series, Times, wave, cancellation: Never).Parameters,
            1e-9);
    }

    [Fact]
    public void A_line_through_Unix_times_keeps_its_digits()
    {
        double[] readings = Noisy(Times, t => 2 + 0.5 * t, 0.1), unix = [.. Times.Select(t => t + 1.7e9)];
        RegressionResult near = Regression.Fit(Line, unix.Select(t => t - 1.7e9).ToArray(), readings, cancellation: Never);
        RegressionResult far = Regression.Fit(Line, unix, readings, cancellation: Never);
        AssertSound(far);
        AssertClose([near.Parameters[1], near.StandardErrors[1]], [far.Parameters[1], far.StandardErrors[1]], 1e-6);
        AssertClose(
            [near.Band([3]).Lower, near.Band([3]).Upper], [far.Band([1.7e9 + 3]).Lower, far.Band([1.7e9 + 3]).Upper], 1e-6);
    }

    [Fact]
    public void A_polynomial_whose_normal_equations_are_singular_keeps_its_digits()
    {
        var polynomial =
            RegressionModel.Of(9, (b, x) => Enumerable.Range(0, 8).Aggregate(b[8], (sum, k) => sum * x[0] + b[7 - k]));
        double[] inputs = Grid(65, 4, 8), truth = [9, -8, 7, -6, 5, -4, 3, -2, 1];
        double[] readings = [.. inputs.Select(x => MathNet.Numerics.Polynomial.Evaluate(x, truth))];
        RegressionResult fit = Regression.Fit(polynomial, inputs, readings, cancellation: Never);
        AssertSound(fit);
        AssertClose(truth, fit.Parameters, 1e-4);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("sigmas")]
    [InlineData("counts")]
    [InlineData("Huber")]
    [InlineData("Cauchy")]
    public void Intervals_hold_the_truth_95_times_in_100(string kind)
    {
        const int Fits = 2000;
        var random = new Random(5);
        double[] times = Grid(kind == "plain" ? 9 : 60), truth = [200, 0.7, 20], sigma = [.. times.Select(t => 4 / (1 + t))];
        double Reading(double t, int row) => kind switch
        {
            "plain" => Normal.Sample(random, DecayAt(truth, t), 2),
            "sigmas" => Normal.Sample(random, DecayAt(truth, t), sigma[row]),
            "counts" => Poisson.Sample(random, DecayAt(truth, t)),
            _ => Normal.Sample(random, DecayAt(truth, t), random.NextDouble() < 0.05 ? 20 : 2),
        };
        var options = new RegressionOptions
        {
            Start = [100, 1, 10],
            Sigma = kind == "sigmas" ? sigma : null,
            Loss = kind == "counts" ? RegressionLoss.Poisson : Enum.TryParse(kind, out RegressionLoss loss) ? loss : default,
        };
        double[,] readings = Matrix(Enumerable.Range(0, Fits).Select(_ => times.Select(Reading).ToArray()));
        IReadOnlyList<RegressionResult> fits = Regression.FitMany(Decay, times, readings, options, Never);
        double Share(Func<RegressionResult, (double Lower, double Upper)> interval, double value) =>
            fits.Select(interval).Count(range => range.Lower <= value && value <= range.Upper) / (double)Fits;
        Assert.All([0, 1, 2], j => Assert.InRange(Share(fit => fit.Interval(j), truth[j]), 0.93, 0.97));
        Assert.InRange(Share(fit => fit.Band([2.0]), DecayAt(truth, 2)), 0.93, 0.97);
    }

    private static double[] SlopesAt(double[] b, double t) => [Math.Exp(-b[1] * t), -b[0] * t * Math.Exp(-b[1] * t), 1];

    /// <summary>Gauss and Newton's steps for a decay, each under the sigmas that the parameters then give.</summary>
    private static (double[] Best, Matrix<double> Inverse, double Squares) Textbook(
        double[] times, double[] readings, Func<double[], double[]> sigmaAt)
    {
        double[] b = [readings[0], 0.8, 1];
        for (int round = 0; ; round++)
        {
            double[] sigma = sigmaAt(b);
            Matrix<double> jacobian =
                Matrix<double>.Build.DenseOfRows(times.Select((t, row) => SlopesAt(b, t).Select(slope => slope / sigma[row])));
            Vector<double> misses =
                Vector<double>.Build.Dense(times.Length, row => (readings[row] - DecayAt(b, times[row])) / sigma[row]);
            Matrix<double> inverse = (jacobian.Transpose() * jacobian).Inverse();
            if (round == 60)
            {
                return (b, inverse, misses * misses);
            }

            b = [.. Vector<double>.Build.Dense(b) + inverse * (jacobian.Transpose() * misses)];
        }
    }
}
