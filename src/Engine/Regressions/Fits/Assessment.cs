using CurveSwarm.Search;

namespace CurveSwarm.Regressions;

/// <summary>
/// Makes an <see cref="Estimate"/> of the end of a descent. That has converged if one more step would gain no more than tells two
/// minima apart. The lane's own <see cref="Appraisal"/> serves if it says so, and otherwise a <see cref="QrRefinement"/> decides.
/// </summary>
internal sealed class Assessment(FitPlan plan, Workbench bench)
{
    // In a nonlinear model, an error that exceeds its value means nothing if other parameters inflate its variance so much.
    private const double MostInflation = 1e8;

    private static readonly double Epsilon = DescentShape.EpsilonOf(Precision.Double);

    // For each parameter: its variance if that of a reading were 1, and whether its error exceeds its value.
    private readonly double[] _variances = new double[plan.Parameters];
    private readonly bool[] _isVague = new bool[plan.Parameters];

    /// <summary>
    /// Losses within this of each other are the same, given the sum of the squares from which misses are taken.
    /// </summary>
    public static double Sameness(double value, double size) => Sameness(value, size, Epsilon);

    /// <summary>For a robust loss: the rounding of a reading that is no outlier.</summary>
    public static double LeastDeviation(DataSet data, double size) => 1e-13 * Math.Sqrt(size / data.Count);

    /// <summary>Adds to the size of the readings that of the terms which may cancel in a prediction.</summary>
    public static double WithTerms(double size, Appraisal appraisal, FitPlan plan)
    {
        Span<double> squares = appraisal.Squares, point = appraisal.Point;
        for (int j = 0; j < point.Length; j++)
        {
            size += plan.IsFree[j] ? squares[j] * point[j] * point[j] : 0;
        }

        return size;
    }

    [MethodImpl(AggressiveOptimization)]
    public void Run(Attempt attempt, double size, Estimate estimate)
    {
        int readings = attempt.Data.Count;
        if (IsSettled(attempt, size))
        {
            estimate.Begin(Findings.Converged, Math.Max(0, attempt.Value - attempt.Appraisal.Gain), readings, plan.Free);
            Give(estimate, attempt.Appraisal, estimate.Deviance, size, isRepeated: null);
            return;
        }

        var refined = new QrRefinement(plan, bench.Rows, attempt, size);
        Linearisation rows = refined.Rows;
        if (!double.IsFinite(rows.Value))
        {
            estimate.Fail(Findings.NotFinite, readings);
            return;
        }

        // The variance is that of P. Huber, Robust Statistics, section 7.6, for a matrix with the loss's own weights.
        double spread = plan.Model.IsRobust ? rows.Pulls * rows.Shares * readings / (rows.Bends * rows.Bends) : rows.Value;
        estimate.Begin(refined.HasConverged ? Findings.Converged : Findings.None, rows.Value, readings, refined.Rank);
        estimate.Findings |= plan.Model.IsRobust && HasSmallScale(attempt, rows, size) ? Findings.SmallScale : 0;
        Give(estimate, refined.Appraisal, spread, size, refined.IsRepeated);
    }

    private static double Sameness(double value, double size, double epsilon)
    {
        double rounding = 32 * epsilon * Math.Sqrt(size);
        return 1e-8 * value + rounding * (Math.Sqrt(value) + rounding);
    }

    /// <summary>Few readings are within it, or it has shrunk to nothing because most readings tie.</summary>
    private static bool HasSmallScale(Attempt attempt, Linearisation rows, double size) =>
        rows.Bends < 0.3 * attempt.Data.Count
        || (attempt.Point[^1] < 1e3 * LeastDeviation(attempt.Data, size) && rows.Shares < attempt.Data.Count - 0.5);

    private bool IsSettled(Attempt attempt, double size)
    {
        const double MostBlurInSingle = 0.01;
        if (!plan.Model.IsAppraisedInLanes || !double.IsFinite(attempt.Value))
        {
            return false;
        }

        double sameness = Sameness(attempt.Value, WithTerms(size, attempt.Appraisal, plan), attempt.Epsilon);
        double mostBlur = attempt.Epsilon > Epsilon ? MostBlurInSingle * attempt.Value : double.PositiveInfinity;
        return attempt.Appraisal.Gain <= sameness && sameness < mostBlur;
    }

    /// <summary>Writes the parameters and their covariance, and each error that would not mislead.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Give(Estimate estimate, Appraisal appraisal, double spread, double size, bool[]? isRepeated)
    {
        double variance = plan.KnowsNoise ? 1 : estimate.DegreesOfFreedom > 0 ? spread / estimate.DegreesOfFreedom : double.NaN;
        double deviation = Math.Sqrt(variance);
        Span<double> point = estimate.Point, errors = estimate.Errors, unit = appraisal.Factor, factor = estimate.Factor;
        appraisal.Point.CopyTo(point);
        for (int column = 0, at = 0; column < point.Length; column++)
        {
            _variances[column] = 0;
            for (int j = 0; j <= column; j++, at++)
            {
                _variances[j] += unit[at] * unit[at];
                factor[at] = unit[at] == 0 ? 0 : unit[at] * deviation;
            }
        }

        // Exact readings still have their rounding.
        double noise = Math.Max(variance, 1e-28 * size);
        for (int j = 0; j < point.Length; j++)
        {
            _isVague[j] = noise * _variances[j] > point[j] * point[j];
        }

        for (int j = 0; j < point.Length; j++)
        {
            bool isLost = isRepeated?[j] == true || (_isVague[j] && !plan.IsLinear && IsMeaningless(j, appraisal, estimate));
            errors[j] = !plan.IsFree[j] ? 0 : isLost ? double.NaN : deviation * Math.Sqrt(_variances[j]);
        }
    }

    /// <summary>For a parameter whose error exceeds its value: whether that is more than its being near 0.</summary>
    private bool IsMeaningless(int j, Appraisal appraisal, Estimate estimate)
    {
        // It may be the shape of a peak that is not there at all, or be running away.
        bool isShape = false, isSeen = false;
        foreach (Component component in plan.Model.Structure.Components)
        {
            foreach (int amplitude in component.Shapes.Contains(j) ? component.Amplitudes : [])
            {
                (isShape, isSeen) = (true, isSeen || !_isVague[amplitude]);
            }
        }

        bool runsAway = !estimate.Has(Findings.Converged) && !plan.Model.Structure.IsLinear[j];
        return (isShape && !isSeen) || runsAway || _variances[j] * appraisal.Squares[j] > MostInflation;
    }
}
