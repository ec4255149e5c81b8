using System.Numerics.Tensors;
using CurveSwarm.Numerics;

namespace CurveSwarm.Regressions;

/// <summary>Puts what is doubtful about a result into words.</summary>
internal static class FitWarnings
{
    public static IEnumerable<string> Of(FitRecords records, int fit)
    {
        FitPlan plan = records.Plan;
        Estimate estimate = records.EstimateOf(fit);
        if (estimate.Has(Findings.Interrupted))
        {
            yield return double.IsNaN(estimate.Deviance)
                ? "the work was stopped before this fit began."
                : "the work was stopped, so this is only the best so far.";
        }

        if (estimate.Has(Findings.BadData))
        {
            yield return $"these data cannot be fitted: {plan.Read(fit, new(), new double[plan.Parameters])}";
        }
        else if (estimate.Has(Findings.NotFinite))
        {
            yield return "the model is not a finite number for every reading, at any parameters that were tried. Look for a "
                + "logarithm, a root or a division that some input does not allow, or give another start.";
        }
        else if (!double.IsNaN(estimate.Deviance))
        {
            foreach (string doubt in Doubts(plan, estimate, plan.Source.RowsOf(fit) - estimate.Readings))
            {
                yield return doubt;
            }

            if (plan.Loss == RegressionLoss.Poisson && plan.Model.With(bench => RestsOnZero(plan, fit, estimate, bench.Rows)))
            {
                yield return "a predicted count has been driven to 0, which acts as a bound, so the errors are too small.";
            }
        }
    }

    /// <summary>The tail of a peak is near 0 too, but there the variance of the prediction is far below the prediction.</summary>
    private static bool RestsOnZero(FitPlan plan, int fit, Estimate estimate, RowProgram rows)
    {
        const double NextToNothing = 1e-5;
        var data = new DataSet();
        _ = plan.Source.Read(fit, data);
        double[] counts = rows.Predictions(data, estimate.Point);
        int row = TensorPrimitives.IndexOfMin(counts);
        double error = estimate.ErrorOf(rows.PredictionAndSlopes([.. data.Design.Row(row)], estimate.Point).AsSpan(1));
        return counts[row] < NextToNothing && error * error > 0.1 * Math.Max(counts[row], RowLoss.LeastMean);
    }

    /// <summary>A descent stops where the square of the slope in a minute or vast factor would be out of range.</summary>
    private static string Remedy(FitPlan plan, Estimate estimate)
    {
        const double Minute = 1e-130, Vast = 1e130;
        for (int j = 0; j < plan.Parameters; j++)
        {
            double size = Math.Abs(estimate.Point[j]);
            if (plan.IsFree[j] && plan.Model.Structure.IsLinear[j] && size is (> 0 and < Minute) or > Vast)
            {
                return $"{plan.Name(j)} is {Words.Number(estimate.Point[j], 3)}, which is too extreme to work with. "
                    + "Centre an input that is far from 0, as in exp(k*(year - 2000)).";
            }
        }

        return "Give another start or bounds, or try a simpler model.";
    }

    private static IEnumerable<string> Doubts(FitPlan plan, Estimate estimate, int skipped)
    {
        // In standard deviations of χ² itself, and as a factor on the sigmas.
        const double MostExcess = 5, MostFactor = 2;
        if (!estimate.Has(Findings.Converged))
        {
            yield return "the fit has not converged, so the parameters and their errors may be far off. "
                + Remedy(plan, estimate);
        }

        if (estimate.Has(Findings.Misfit))
        {
            yield return "the residuals are far larger than the scatter between neighbouring readings. Either the model does not "
                + "suit the data, or it needs a better start.";
        }

        if (estimate.Has(Findings.SmallScale))
        {
            yield return "the scale of the loss is far below many residuals, so the errors may be far too small. That happens "
                + "if most readings tie. Give a scale of about the size of the noise.";
        }

        int[] free = [.. Enumerable.Range(0, plan.Parameters).Where(j => plan.IsFree[j])];
        foreach (int j in free.Where(j => estimate.Point[j] == plan.Low[j] || estimate.Point[j] == plan.High[j]))
        {
            yield return $"{plan.Name(j)} is on its {(estimate.Point[j] == plan.Low[j] ? "lower" : "upper")} bound, "
                + $"{Words.Number(estimate.Point[j])}, so the errors are only a rough guide.";
        }

        int freedom = estimate.DegreesOfFreedom;
        string[] unknown = [.. free.Where(j => double.IsNaN(estimate.Errors[j])).Select(plan.Name)];
        if (freedom == 0 && !plan.KnowsNoise)
        {
            yield return "there are no more readings than parameters, so nothing shows the noise, and no errors are given.";
        }
        else if (unknown.Length > 0)
        {
            yield return unknown.Length == 1
                ? $"the data do not determine {unknown[0]}, so it has no error. Fix it, or take it out of the model."
                : $"the data cannot tell {string.Join(", ", unknown[..^1])} and {unknown[^1]} apart, or do not determine them, "
                    + "so they have no errors. Fix some of them, take them out of the model, or centre an input that is far "
                    + "from 0.";
        }

        double factor = Math.Sqrt(estimate.Deviance / freedom);
        bool isUnlikely = freedom > 0 && estimate.Deviance > freedom + MostExcess * Math.Sqrt(2.0 * freedom);
        if (plan.KnowsNoise && isUnlikely && factor > MostFactor)
        {
            yield return $"the residuals are {Words.Number(factor, 3)} times as large as "
                + $"{(plan.Loss == RegressionLoss.Poisson ? "the noise of counts" : "the sigmas")}, so the errors are too small.";
        }

        if (skipped > 0)
        {
            yield return $"{Words.Count(skipped, "reading")} of {skipped + estimate.Readings} {(skipped == 1 ? "was" : "were")} "
                + "skipped, for a missing number or a weight of 0.";
        }
    }
}
