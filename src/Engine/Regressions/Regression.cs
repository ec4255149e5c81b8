using CurveSwarm.Regressions;

namespace CurveSwarm;

/// <summary>
/// Fits a model to readings, once or a million times. NaN stands for a missing number, whose row is skipped and counted. A fit
/// that is cancelled returns what it has, with a warning.
/// </summary>
public static class Regression
{
    /// <summary>Fits a model of one input.</summary>
    /// <param name="model">The model.</param>
    /// <param name="inputs">The input of each reading.</param>
    /// <param name="readings">What was measured.</param>
    /// <param name="options">Any start, bounds, weights and so on.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">
    /// The lengths or the options do not suit the model, a number is infinite, or there are fewer readings than parameters.
    /// </exception>
    /// <exception cref="DeviceException">The back end that was asked for cannot run it.</exception>
    /// <example><code>
    /// RegressionModel decay = RegressionModel.Of(2, (b, x) => b[0] * Term.Exp(-b[1] * x[0]));
    /// double[] times = [0, 1, 2, 3, 4], readings = [3.02, 1.81, 1.11, 0.66, 0.41];
    /// RegressionResult fit = Regression.Fit(decay, times, readings);
    /// Console.WriteLine($"rate {fit.Parameters[1]:F3} ± {fit.StandardErrors[1]:F3}");   // rate 0.504 ± 0.003
    /// </code></example>
    public static RegressionResult Fit(
        RegressionModel model, double[] inputs, double[] readings, RegressionOptions? options = null,
        CancellationToken cancellation = default) => One(model, inputs, readings, options, cancellation);

    /// <summary>Fits a model of several inputs, which have a row for each reading.</summary>
    /// <inheritdoc cref="Fit(RegressionModel, double[], double[], RegressionOptions, CancellationToken)"/>
    /// <example><code>
    /// RegressionModel plane = RegressionModel.Of(2, (b, x) => b[0] * x[0] + b[1] * x[1]);
    /// double[,] inputs = { { 1, 0 }, { 0, 1 }, { 1, 1 } };
    /// Console.WriteLine(Regression.Fit(plane, inputs, [2.0, 3.1, 4.9]));
    /// </code></example>
    public static RegressionResult Fit(
        RegressionModel model, double[,] inputs, double[] readings, RegressionOptions? options = null,
        CancellationToken cancellation = default) => One(model, inputs, readings, options, cancellation);

    /// <summary>
    /// Fits each row of the readings, with a fit in each vector lane or device thread. A row that cannot be fitted gets NaN and a
    /// warning. Where there is no start, the first row that a search fits well gives one to the rest.
    /// </summary>
    /// <remarks>The results work out their residuals from your arrays when they are asked, so leave those unchanged.</remarks>
    /// <param name="model">The model.</param>
    /// <param name="inputs">The input of each column of the readings.</param>
    /// <param name="readings">A row for each fit.</param>
    /// <param name="options">Any starts, bounds, weights and so on.</param>
    /// <param name="cancellation">Stops the work. Fits that were not begun get NaN.</param>
    /// <exception cref="InputException">The lengths or the options do not suit the model.</exception>
    /// <exception cref="DeviceException">The back end that was asked for cannot run it.</exception>
    /// <example><code>
    /// RegressionModel line = RegressionModel.Of(2, (b, x) => b[0] + b[1] * x[0]);
    /// double[] doses = [1, 2, 3];
    /// double[,] wells = { { 2.1, 3.9, 6.1 }, { 0.9, 0.5, 0.0 } };
    /// foreach (RegressionResult fit in Regression.FitMany(line, doses, wells))
    /// {
    ///     Console.WriteLine($"{fit.Parameters[1]:F2}");   // 2.00, and then -0.45
    /// }
    /// </code></example>
    public static IReadOnlyList<RegressionResult> FitMany(
        RegressionModel model, double[] inputs, double[,] readings, RegressionOptions? options = null,
        CancellationToken cancellation = default) => Many(model, inputs, readings, null, options, cancellation);

    /// <summary>
    /// The same for inputs in two dimensions. A model of one input takes one for each reading, laid out like the readings. A
    /// model of several takes a row for each column of the readings, which all fits share.
    /// </summary>
    /// <inheritdoc cref="FitMany(RegressionModel, double[], double[,], RegressionOptions, CancellationToken)"/>
    /// <example><code>
    /// RegressionModel slope = RegressionModel.Of(1, (b, x) => b[0] * x[0]);
    /// double[,] times = { { 1, 2, 3 }, { 2, 4, 8 } }, places = { { 2.1, 3.9, 6.1 }, { 1.1, 2.0, 3.9 } };
    /// Console.WriteLine(Regression.FitMany(slope, times, places)[1]);
    /// </code></example>
    public static IReadOnlyList<RegressionResult> FitMany(
        RegressionModel model, double[,] inputs, double[,] readings, RegressionOptions? options = null,
        CancellationToken cancellation = default) => Many(model, inputs, readings, null, options, cancellation);

    /// <summary>Like <c>FitMany</c>, for data sets of any lengths that stand in one table, in any order.</summary>
    /// <param name="model">The model.</param>
    /// <param name="inputs">The input of each reading.</param>
    /// <param name="readings">The readings of all the fits.</param>
    /// <param name="groups">For each reading, the number of its fit, from 0.</param>
    /// <param name="options">Any starts, bounds, weights and so on.</param>
    /// <param name="cancellation">Stops the work. Fits that were not begun get NaN.</param>
    /// <exception cref="InputException">The lengths or the options do not suit the model.</exception>
    /// <exception cref="DeviceException">The back end that was asked for cannot run it.</exception>
    /// <example><code>
    /// RegressionModel slope = RegressionModel.Of(1, (b, x) => b[0] * x[0]);
    /// double[] doses = [1, 1, 2, 2, 3], responses = [2.1, 0.5, 3.9, 1.1, 6.1];
    /// Console.WriteLine(Regression.FitGroups(slope, doses, responses, groups: [0, 1, 0, 1, 0])[1]);
    /// </code></example>
    public static IReadOnlyList<RegressionResult> FitGroups(
        RegressionModel model, double[] inputs, double[] readings, IReadOnlyList<int> groups, RegressionOptions? options = null,
        CancellationToken cancellation = default) =>
        Many(model, inputs, readings, groups ?? throw new ArgumentNullException(nameof(groups)), options, cancellation);

    /// <summary>The same for a model of several inputs, which have a row for each reading.</summary>
    /// <inheritdoc
    ///     cref="FitGroups(RegressionModel, double[], double[], IReadOnlyList{int}, RegressionOptions, CancellationToken)"/>
    /// <example><code>
    /// RegressionModel area = RegressionModel.Of(1, (b, x) => b[0] * x[0] * x[1]);
    /// double[,] sides = { { 1, 2 }, { 2, 2 }, { 1, 3 }, { 2, 4 } };
    /// Console.WriteLine(Regression.FitGroups(area, sides, [2.1, 3.9, 9.1, 23.8], groups: [0, 0, 1, 1])[1]);
    /// </code></example>
    public static IReadOnlyList<RegressionResult> FitGroups(
        RegressionModel model, double[,] inputs, double[] readings, IReadOnlyList<int> groups, RegressionOptions? options = null,
        CancellationToken cancellation = default) =>
        Many(model, inputs, readings, groups ?? throw new ArgumentNullException(nameof(groups)), options, cancellation);

    private static RegressionResult One(
        RegressionModel model, Array inputs, Array readings, RegressionOptions? options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentNullException.ThrowIfNull(readings);

        // They are copied, so that the result does not change with them.
        var plan = new FitPlan(model, (Array)inputs.Clone(), (Array)readings.Clone(), null, options ?? new(), cancellation);
        return FitRun.Of(plan)[0];
    }

    private static FitRecords Many(
        RegressionModel model, Array inputs, Array readings, IReadOnlyList<int>? groups, RegressionOptions? options,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentNullException.ThrowIfNull(readings);
        return FitRun.Of(new(model, inputs, readings, groups, options ?? new(), cancellation));
    }
}
