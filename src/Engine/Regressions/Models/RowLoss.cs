using static CurveSwarm.Kernels.Algebra;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Regressions;

/// <summary>What one row adds to a loss.</summary>
/// <param name="Value">That, which for a small miss is its weighted square.</param>
/// <param name="Weight">The weight with which the square of the miss has the same slope.</param>
/// <param name="Bend">For a robust loss, its second derivative over that of the square.</param>
internal readonly record struct RowLoss(Term Value, Term Weight, Term Bend)
{
    // Below this mean, the deviance goes on as a parabola. So a model that dips below 0 is pushed back, and is not just refused.
    public const double LeastMean = 1e-9;

    /// <summary>The scale, in standard deviations, at which a robust loss has 95% of the efficiency of least squares.</summary>
    public static double Tuning(RegressionLoss loss) => loss == RegressionLoss.Huber ? 1.345 : 2.385;

    public static RowLoss Of(RegressionLoss loss, Term prediction, Term reading, Term weight, Term scale)
    {
        Term miss = prediction - reading, square = Times(weight, miss) * miss, scale2 = scale * scale;
        Term z2 = square * (1 / scale2), z = Sqrt(z2), mean = Greater(prediction, LeastMean);
        switch (loss)
        {
            case RegressionLoss.Huber:
                return new(Select(z <= 1, square, scale2 * (2 * z - 1)), Times(weight, 1 / Greater(z, 1)), Flag(z <= 1));
            case RegressionLoss.Cauchy:
                Term share = 1 / (1 + z2);
                return new(scale2 * Log1p(z2), Times(weight, share), (1 - z2) * share * share);
            case RegressionLoss.Poisson:
                Term perMean = 1 / mean, excess = (reading - mean) * perMean, below = prediction - mean;
                Term deviance = 2 * (mean - reading + Select(reading == 0, 0, reading * Log1p(excess)));
                return new(Times(weight, deviance + below * (below * perMean - 2 * excess)), Times(weight, perMean), 1);
            default:
                return new(square, weight, 1);
        }
    }
}
