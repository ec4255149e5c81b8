using CurveSwarm.Numerics;
using CurveSwarm.Regressions;

namespace CurveSwarm;

/// <summary>A fitted model, and how far to trust it. Safe to share between threads.</summary>
public sealed class RegressionResult
{
    private readonly FitRecords _records;
    private readonly int _fit;

    internal RegressionResult(FitRecords records, int fit) => (_records, _fit) = (records, fit);

    /// <summary>The best parameters. They are NaN if the data could not be fitted.</summary>
    public IReadOnlyList<double> Parameters => field ??= [.. Estimate.Point];

    /// <summary>
    /// The standard error of each. It is 0 for one that is fixed, and NaN for one that the data do not determine.
    /// </summary>
    public IReadOnlyList<double> StandardErrors => field ??= [.. Estimate.Errors];

    /// <summary>The covariance of each pair of parameters, from the model's slopes at the best ones.</summary>
#pragma warning disable CA1819 // It is a matrix, and this result's own copy.
    public double[,] Covariance => field ??= Estimate.Covariance();
#pragma warning restore CA1819

    /// <summary>Whether the parameters are a minimum of the loss, to a small fraction of their errors.</summary>
    public bool Converged => Estimate.Has(Findings.Converged);

    /// <summary>Reasons to doubt the fit, as sentences for a person. There are usually none.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. FitWarnings.Of(_records, _fit)];

    /// <summary>How many readings were used.</summary>
    public int Readings => Estimate.Readings;

    /// <summary>How many were not.</summary>
    public int Skipped => Plan.Source.RowsOf(_fit) - Readings;

    /// <summary>The readings, less the parameters that they determine.</summary>
    public int DegreesOfFreedom => Estimate.DegreesOfFreedom;

    /// <summary>Each reading less its prediction, without its weight. It is NaN where a number is missing.</summary>
    public IReadOnlyList<double> Residuals => field ??= Plan.Source.Residuals(_fit, Predictions).AsReadOnly();

    /// <summary>The sum of the squared residuals, each times its weight. Given sigmas, that is χ².</summary>
    public double SumOfSquares =>
        Plan.Loss == RegressionLoss.Squares || double.IsNaN(Deviance) ? Deviance : Plan.Source.SumOfSquares(_fit, Residuals);

    /// <summary>The loss that was minimised. For least squares it is <see cref="SumOfSquares"/>.</summary>
    public double Deviance => Estimate.Deviance;

    /// <summary>
    /// √(<see cref="SumOfSquares"/> / <see cref="DegreesOfFreedom"/>): the size of a typical weighted residual.
    /// </summary>
    public double ResidualDeviation => DegreesOfFreedom > 0 ? Math.Sqrt(SumOfSquares / DegreesOfFreedom) : double.NaN;

    /// <summary>The share of the readings' weighted variance that the model explains. It is NaN if they do not vary.</summary>
    public double RSquared => Plan.Source.Variation(_fit) is > 0 and double all ? 1 - SumOfSquares / all : double.NaN;

    /// <summary>
    /// Akaike's criterion, by which to compare models of the same readings under the same options: the lower the better. It is
    /// 2k for k parameters, plus the deviance given sigmas or counts, and otherwise n ln(deviance / n) for n readings.
    /// </summary>
    public double Aic => Criterion(2);

    /// <summary>The Bayesian criterion, which has k ln n in place of 2k.</summary>
    public double Bic => Criterion(Math.Log(Readings));

    /// <summary>Whether it searched beyond the minimum that the start led to.</summary>
    internal bool Searched => Estimate.Has(Findings.Searched);

    private FitPlan Plan => _records.Plan;

    private Estimate Estimate => _records.EstimateOf(_fit);

    /// <summary>
    /// The interval that holds a parameter's true value with some confidence, if the model is nearly linear there.
    /// </summary>
    /// <param name="parameter">Its index.</param>
    /// <param name="confidence">Between 0 and 1.</param>
    public (double Lower, double Upper) Interval(int parameter, double confidence = 0.95) =>
        Around(Parameters[parameter], Quantile(confidence) * StandardErrors[parameter]);

    /// <summary>The model's prediction for one row of inputs. It is NaN where the model is not defined.</summary>
    public double Predict(params ReadOnlySpan<double> inputs) => Linearise(inputs)[0];

    /// <summary>The interval that holds the true curve at one row of inputs. A new reading has its own noise on top.</summary>
    /// <param name="inputs">The row.</param>
    /// <param name="confidence">Between 0 and 1.</param>
    public (double Lower, double Upper) Band(ReadOnlySpan<double> inputs, double confidence = 0.95)
    {
        double[] row = Linearise(inputs);
        return Around(row[0], Quantile(confidence) * Estimate.ErrorOf(row.AsSpan(1)));
    }

    /// <summary>Each parameter with its error, as in <c>b[0] = 3.0161 ± 0.0077, b[1] = 0.504 ± 0.003</c>.</summary>
    public override string ToString() => string.Join(
        ", ",
        Plan.Names.Select((name, j) => $"{name} = {Words.Number(Parameters[j])} ± {Words.Number(StandardErrors[j], 2)}"));

    private static (double Lower, double Upper) Around(double centre, double reach) => (centre - reach, centre + reach);

    private double Quantile(double confidence) => confidence is > 0 and < 1
        ? _records.Quantile(DegreesOfFreedom, confidence)
        : throw new ArgumentOutOfRangeException(nameof(confidence), confidence, "It must lie between 0 and 1, as 0.95 does.");

    private double Criterion(double costOfEach) =>
        (Plan.KnowsNoise ? Deviance : Readings * Math.Log(Deviance / Readings)) + costOfEach * (Readings - DegreesOfFreedom);

    private double[] Predictions(DataSet rows) => Plan.Model.With(bench => bench.Rows.Predictions(rows, Estimate.Point));

    /// <summary>The prediction, and its slope in each parameter.</summary>
    private double[] Linearise(ReadOnlySpan<double> inputs)
    {
        int count = Plan.Model.Structure.Inputs;
        if (inputs.Length < count)
        {
            throw new ArgumentException($"The model has {Words.Count(count, "input")}, not {inputs.Length}.", nameof(inputs));
        }

        double[] row = [.. inputs[..count]];
        return Plan.Model.With(bench => bench.Rows.PredictionAndSlopes(row, Estimate.Point));
    }
}
