using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Tests.Experiments;

namespace CurveSwarm.Tests;

/// <summary>Many fits at once are the single fits, whatever runs them.</summary>
public class ManyFitsTests
{
    private static readonly double[] Times = Grid(35);
    private static readonly RegressionOptions Guess = new() { Start = [1, 1, 0.5] };

    private static CancellationToken Never => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(RegressionLoss.Squares)]
    [InlineData(RegressionLoss.Poisson)]
    [InlineData(RegressionLoss.Cauchy)]
    public void Each_has_the_bits_of_a_single_fit_on_any_threads(RegressionLoss loss)
    {
        double[][] sets = Sets(300);
        sets[70][3] = double.NaN;
        RegressionOptions options = Guess with { Loss = loss };
        long[][] expected = [.. sets.Select(set => Bits(Regression.Fit(Decay, Times, set, options, Never)))];
        Assert.Equal(expected, Regression.FitMany(Decay, Times, Matrix(sets), options with { Threads = 1 }, Never).Select(Bits));
        Assert.Equal(expected, Regression.FitMany(Decay, Times, Matrix(sets), options, Never).Select(Bits));
    }

    [Fact]
    public void Inputs_starts_and_sigmas_may_be_separate()
    {
        double[][] times = [.. Enumerable.Range(0, 80).Select(fit => Grid(35, 0, 3 + fit / 10.0))];
        double[][] sets = [.. times.Select((each, fit) => Decaying(each, seed: fit))];
        double[][] starts = [.. sets.Select(set => new[] { set[0], 1, set[^1] })];
        double[][] sigmas = [.. sets.Select(set => set.Select(reading => 0.05 * Math.Sqrt(reading)).ToArray())];
        var options = new RegressionOptions { Starts = Matrix(starts), Sigma = [.. sigmas.SelectMany(row => row)] };
        Assert.Equal(
            sets.Select((set, k) =>
                Bits(Regression.Fit(Decay, times[k], set, new() { Start = starts[k], Sigma = sigmas[k] }, Never))),
            Regression.FitMany(Decay, Matrix(times), Matrix(sets), options, Never).Select(Bits));
    }

    [Fact]
    public void Several_inputs_and_their_sigmas_may_be_shared()
    {
        var model = RegressionModel.Of(3, (b, x) => b[0] * Exp(-b[1] * x[0]) + b[2] * x[1]);
        double[,] inputs = Matrix(Times.Select(t => new[] { t, 1 + t / 100 }));
        double[][] sets = Sets(150);
        RegressionOptions options = Guess with { Sigma = [.. Times.Select(t => 0.05 + t / 100)] };
        Assert.Equal(
            sets.Select(set => Bits(Regression.Fit(model, inputs, set, options, Never))),
            Regression.FitMany(model, inputs, Matrix(sets), options, Never).Select(Bits));
    }

    [Theory]
    [InlineData(0.1, 1)]
    [InlineData(0.5, 0)]
    public void With_no_start_each_finds_its_own_peak_though_the_baseline_or_the_noise_is_large(double deviation, double slope)
    {
        var model = RegressionModel.Of(4, (b, x) => Bell(b[0], b[1], b[2], x[0]) + b[3] * x[0]);
        double[] places = Grid(200, 0, 100), centres = Grid(40, 10, 90);
        IEnumerable<double[]> sets = centres.Select((centre, fit) =>
            Noisy(places, x => 3 * Math.Exp(-Math.Pow((x - centre) / 3, 2)) + slope * x, deviation, seed: fit));
        IReadOnlyList<RegressionResult> fits = Regression.FitMany(model, places, Matrix(sets), null, Never);
        Assert.Equal(centres, fits.Select(fit => fit.Parameters[1]), (centre, found) => Math.Abs(centre - found) < 1);
    }

    [Fact]
    public void A_start_far_from_a_peak_does_not_lose_it_on_a_steep_baseline()
    {
        var model = RegressionModel.Of(4, (b, x) => Bell(b[0], b[1], b[2], x[0]) + b[3] * x[0]);
        double[] places = Grid(200, 0, 100), centres = Grid(40, 10, 90);
        IEnumerable<double[]> sets = centres.Select((centre, fit) =>
            Noisy(places, x => 3 * Math.Exp(-Math.Pow((x - centre) / 3, 2)) + x, deviation: 0.1, seed: fit));
        IReadOnlyList<RegressionResult> fits =
            Regression.FitMany(model, places, Matrix(sets), new() { Start = [1, 50, 2, 1] }, Never);
        Assert.Equal(centres, fits.Select(fit => fit.Parameters[1]), (centre, found) => Math.Abs(centre - found) < 1);
    }

    [Fact]
    public void Groups_may_have_any_lengths_and_order()
    {
        var random = new Random(2);
        int[] lengths = [5, 0, 1500, 33, 1100, 64];
        int[] groups = [.. lengths.SelectMany((length, group) => Enumerable.Repeat(group, length)).OrderBy(_ => random.Next())];
        double[] times = [.. groups.Select(_ => 6 * random.NextDouble())], readings = Decaying(times, 0.001);
        IReadOnlyList<RegressionResult> fits = Regression.FitGroups(Decay, times, readings, groups, Guess, Never);
        Assert.Equal(lengths, fits.Select(fit => fit.Readings));
        foreach (int group in Enumerable.Range(0, lengths.Length).Except([1]))
        {
            double[] Own(double[] all) => [.. all.Where((_, row) => groups[row] == group)];
            RegressionResult expected = Regression.Fit(Decay, Own(times), Own(readings), Guess, Never);
            Assert.Equal(Bits(expected), Bits(fits[group]));
            Assert.Equal(expected.Residuals, fits[group].Residuals);
        }
    }

    [Fact]
    public void A_bad_data_set_costs_only_itself()
    {
        double[][] sets = Sets(200);
        IReadOnlyList<RegressionResult> clean = Regression.FitMany(Decay, Times, Matrix(sets), Guess, Never);
        Array.Fill(sets[0], double.NaN);
        Array.Fill(sets[1], 0);
        Array.Fill(sets[2], 1e300);
        sets[3][9] = double.PositiveInfinity;
        IReadOnlyList<RegressionResult> fits = Regression.FitMany(Decay, Times, Matrix(sets), Guess, Never);
        Assert.Equal(clean.Skip(4).Select(Bits), fits.Skip(4).Select(Bits));
        Assert.All(fits.Take(4), fit => Assert.NotEmpty(fit.Warnings));
        Assert.Contains("0 usable readings", fits[0].Warnings[0]);
        Assert.Contains("reading 10 (counting from 1) is infinite", fits[3].Warnings[0]);
        Assert.All(
            [.. fits[3].Parameters, fits[3].RSquared, fits[3].Predict(1), fits[3].Residuals[0]],
            x => Assert.True(double.IsNaN(x)));
    }

    [Fact]
    public void With_no_start_fits_of_quite_different_scales_are_all_found()
    {
        double[] places = Grid(60);
        double[][] truths = [.. Enumerable.Range(0, 40).Select(fit => new[] { Math.Pow(3, fit - 20), 0.5 + fit / 8.0, 0.2, 0 })];
        double[,] readings =
            Matrix(truths.Select(b => Noisy(places, x => b[0] * Math.Exp(-Math.Pow((x - b[1]) / b[2], 2) / 2), b[0] / 100)));
        Assert.All(Regression.FitMany(Peak, places, readings, null, Never), (fit, k) =>
        {
            AssertSound(fit);
            AssertClose(truths[k][..3], fit.Parameters.Take(3), 0.05);
        });
    }

    [Fact]
    public void Memory_beyond_the_results_does_not_grow_with_the_fits()
    {
        // Other tests would borrow the memory that a shared model keeps.
        var model = RegressionModel.Of(3, (b, x) => b[0] * Exp(-b[1] * x[0]) + b[2]);
        long Allocated(int fits)
        {
            double[,] readings = Matrix(Enumerable.Repeat(Decaying(Times), fits));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Regression.FitMany(model, Times, readings, Guess with { Threads = 1 }, Never);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // So much work has the model's kernels compiled, once.
        Allocated(21_000);
        const int BytesOfAResult = 16 * sizeof(double);
        Assert.InRange((Allocated(21_000) - Allocated(1000)) / 20_000, 0, BytesOfAResult + 8);
    }

    [Fact]
    public void Progress_ends_at_1_and_cancelling_keeps_what_is_done()
    {
        using var stop = new CancellationTokenSource();
        List<double> shares = [];
        void Note(double share)
        {
            shares.Add(share);
            stop.Cancel();
        }

        IReadOnlyList<RegressionResult> fits =
            Regression.FitMany(Decay, Times, Matrix(Sets(600)), Guess with { Threads = 1, Progress = Note }, stop.Token);
        Assert.Equal(1, shares[^1]);
        AssertSound(fits[0]);
        Assert.Contains("stopped before this fit began", Assert.Single(fits[^1].Warnings));
        Assert.Empty(Regression.FitMany(Decay, Times, new double[0, 35], Guess, Never));
    }

    [Theory]
    [InlineData(Backend.Opencl)]
    [InlineData(Backend.Cuda)]
    public void A_device_gives_the_same_bits(Backend backend)
    {
        Optional.Require(backend);
        double[][] sets = Sets(140);
        sets[9][3] = double.NaN;
        RegressionOptions options = Guess with { Box = new([0, 0, 0.5], [99, double.PositiveInfinity, 1]) };
        Assert.Equal(
            Regression.FitMany(Decay, Times, Matrix(sets), options, Never).Select(Bits),
            Regression.FitMany(Decay, Times, Matrix(sets), options with { Backend = backend }, Never).Select(Bits));

        double[] times = Grid(1100), readings = Decaying(times);
        options = options with { Loss = RegressionLoss.Huber, LossScale = 0.1 };
        Assert.Equal(
            Bits(Regression.Fit(Decay, times, readings, options, Never)),
            Bits(Regression.Fit(Decay, times, readings, options with { Backend = backend }, Never)));
    }

    [Fact]
    public void Single_precision_is_well_within_the_errors_even_for_Unix_times()
    {
        Optional.Require(Backend.Cuda);
        var late = RegressionModel.Of(3, (b, x) => b[0] * Exp(-b[1] * (x[0] - 1.7e9)) + b[2]);
        foreach ((RegressionModel model, double origin) in new[] { (Decay, 0), (late, 1.7e9) })
        {
            double[] times = [.. Times.Select(t => t + origin)];
            IReadOnlyList<RegressionResult> Fits(RegressionOptions options) =>
                Regression.FitMany(model, times, Matrix(Sets(20)), options, Never);
            Assert.All(Fits(Guess).Zip(Fits(Guess with { Backend = Backend.Cuda, Precision = Precision.Single })), pair =>
            {
                AssertSound(pair.Second);
                Assert.Equal(pair.First.Parameters[1], pair.Second.Parameters[1], 0.01 * pair.First.StandardErrors[1]);
                AssertClose(pair.First.StandardErrors, pair.Second.StandardErrors, 0.01);
            });
        }
    }

    [Fact]
    public void On_a_device_nothing_crosses_the_link_between_iterations()
    {
        using var driver = CudaStandIn.Watch();
        Regression.FitMany(Decay, Times, Matrix(Sets(128)), Guess with { Backend = Backend.Cuda, Threads = 1 }, Never);
        List<CudaLaunch> launches = driver.Launches();
        Assert.Equal(2 * 21 + 1, launches.Count);

        // The readings go there once, and the state of each lane comes back once.
        CudaCounters counters = driver.Counters();
        Assert.InRange(counters.BytesToDevice / (128 * sizeof(double)), Times.Length, Times.Length + 30);
        Assert.InRange(counters.BytesToHost / (128 * sizeof(double)), 3, 40);
    }

    [Fact]
    public void A_device_that_computes_nothing_or_a_model_too_large_for_one_is_an_error()
    {
        using var driver = CudaStandIn.Watch();
        driver.SkipKernels();
        var large = RegressionModel.Of(41, (b, x) => Sum(41, k => b[k] * Cos(k * x[0])));
        string Failure(RegressionModel model, RegressionOptions options) => Assert.Throws<DeviceException>(
            () => Regression.FitMany(model, Times, Matrix(Sets(2)), options with { Backend = Backend.Cuda }, Never)).Message;
        Assert.Contains("do not end", Failure(Decay, Guess));
        Assert.Contains("up to 40 parameters", Failure(large, new()));
    }

    private static double[][] Sets(int count) => [.. Enumerable.Range(0, count).Select(fit => Decaying(Times, seed: fit))];
}
