// Judges where a descent has ended, and gives the errors.
//
// It has converged if one more step of Gauss and Newton, with no damping, would gain no more than tells two minima apart. That
// step is then taken. The normal equations that the lane leaves behind serve for this while they are well conditioned. Otherwise
// the Jacobian itself is factorised, which loses half as many digits, and the step is repeated while it helps: that is iterative
// refinement (Å. Björck, Numerical Methods for Least Squares Problems, section 2.9).

using CurveSwarm.Numerics;
using CurveSwarm.Search;

namespace CurveSwarm.Regressions;

internal sealed class Assessment(FitPlan plan, Workbench bench)
{
    // A column of the Jacobian with less than this share that is new tells nothing, and takes this share from those it repeats.
    private const double LeastNewShare = 1e-11, LeastPart = 1e-6;

    // In a nonlinear model, a variance that others inflate so much is meaningless once the error exceeds the value.
    private const double MostInflation = 1e8;

    private const int MostRefinements = 8;

    private static readonly double Epsilon = DescentShape.EpsilonOf(Precision.Double);

    private readonly int _count = plan.Parameters;
    private readonly double[] _step = new double[plan.Parameters], _squares = new double[plan.Parameters];
    private readonly bool[] _moves = new bool[plan.Parameters], _isRepeated = new bool[plan.Parameters];

    // Whether the error exceeds the value.
    private readonly bool[] _isVague = new bool[plan.Parameters];

    /// <summary>Losses within this of each other are the same, given the sum of the squares from which misses are taken.</summary>
    public static double Sameness(double value, double size) => Sameness(value, size, Epsilon);

    [MethodImpl(AggressiveOptimization)]
    public void Run(Attempt attempt, double size, Estimate estimate)
    {
        (estimate.Findings, estimate.Readings) = (Findings.None, attempt.Data.Count);
        Array.Clear(_isRepeated);
        if (!plan.Model.IsRobust && TryNormalEquations(attempt, size, estimate))
        {
            GiveErrors(estimate, plan.KnowsNoise ? 1 : estimate.Deviance / estimate.DegreesOfFreedom, size);
        }
        else if (Refine(attempt, size, estimate) is { } rows)
        {
            // P. Huber's variance, Robust Statistics, section 7.6, for a matrix that has the loss's own weights.
            double factor = rows.Shares * estimate.Readings / (rows.Bends * rows.Bends);
            double spread = plan.Model.IsRobust ? rows.Pulls * factor : rows.Value;
            GiveErrors(estimate, plan.KnowsNoise ? 1 : spread / estimate.DegreesOfFreedom, size);
        }
        else
        {
            estimate.Fail(Findings.NotFinite, attempt.Data.Count);
        }
    }

    private static double Sameness(double value, double size, double epsilon)
    {
        double rounding = 32 * epsilon * Math.Sqrt(size);
        return 1e-8 * value + rounding * (Math.Sqrt(value) + rounding);
    }

    /// <summary>The size of the readings, and of the terms that may cancel in a prediction.</summary>
    private double WithTerms(double size, ReadOnlySpan<double> point)
    {
        for (int j = 0; j < _count; j++)
        {
            size += plan.IsFree[j] ? _squares[j] * point[j] * point[j] : 0;
        }

        return size;
    }

    [MethodImpl(AggressiveOptimization)]
    private bool TryNormalEquations(Attempt attempt, double size, Estimate estimate)
    {
        double[] slopes = attempt.Slopes, point = attempt.Point;
        bool isPressed = false;
        for (int j = 0; j < _count; j++)
        {
            _moves[j] = plan.IsFree[j] && !(slopes[j] == 0 && (point[j] == plan.Low[j] || point[j] == plan.High[j]));
            _squares[j] = slopes[SumOfSquares.ColumnOf(_count, j, j)] / 2;
            _step[j] = slopes[j] / 2;
            isPressed |= _moves[j] != plan.IsFree[j];
        }

        if (!double.IsFinite(attempt.Value) || !Factorise(attempt, _moves))
        {
            return false;
        }

        bench.Normal.Solve(_step);
        double gain = Matrix.Dot(_step, slopes) / 2, sameness = Sameness(attempt.Value, WithTerms(size, point), attempt.Epsilon);
        bool isBlurred = attempt.Epsilon > Epsilon && sameness > 0.01 * attempt.Value;
        if (!(gain <= sameness) || isBlurred || (isPressed && !Factorise(attempt, plan.IsFree)))
        {
            return false;
        }

        (estimate.Findings, estimate.Deviance) = (Findings.Converged, Math.Max(0, attempt.Value - gain));
        estimate.DegreesOfFreedom = attempt.Data.Count - plan.Free;
        for (int k = 0; k < _count; k++)
        {
            estimate.Point[k] = plan.Clamp(k, point[k] - _step[k]);
            Invert(estimate, k);
        }

        return true;
    }

    /// <summary>Of JᵀJ, with the identity for the other parameters. Returns whether that is well conditioned.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool Factorise(Attempt attempt, bool[] isIn)
    {
        Skyline normal = bench.Normal;
        double[] slopes = attempt.Slopes;
        for (int i = 0, at = _count; i < _count; i++)
        {
            for (int j = 0; j <= i; j++, at++)
            {
                normal[i, j] = isIn[i] && isIn[j] ? slopes[at] / 2 : i == j ? 1 : 0;
            }
        }

        normal.Factorise([]);
        double leastPivot = attempt.Epsilon > Epsilon ? 1e-3 : 1e-6;
        for (int j = 0; j < _count; j++)
        {
            double inverse = normal.FactorRow(j)[j];
            if (!(inverse > 0 && leastPivot * inverse * inverse * normal[j, j] < 1))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Column k of the inverse of the transposed factor, from those before it.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Invert(Estimate estimate, int k)
    {
        ReadOnlySpan<double> row = bench.Normal.FactorRow(k);
        Span<double> column = estimate.Factor(k);
        column[k] = plan.IsFree[k] ? row[k] : 0;
        for (int m = 0; m < k; m++)
        {
            Span<double> earlier = estimate.Factor(m);
            double factor = -row[m] * row[k];
            column[m] = 0;
            for (int j = 0; j < earlier.Length; j++)
            {
                column[j] += factor * earlier[j];
            }
        }
    }

    /// <summary>Returns the rows at the refined point, or null if the loss is not finite.</summary>
    private Linearisation? Refine(Attempt attempt, double size, Estimate estimate)
    {
        double[] point = [.. attempt.Point];
        Linearisation rows = bench.Rows.Linearise(attempt.Data, point);
        if (!double.IsFinite(rows.Value))
        {
            return null;
        }

        double before = double.PositiveInfinity;
        for (int round = 0; ; round++)
        {
            QR factors = FactoriseMoving(rows, point);
            double[] reflected = [.. rows.Misses];
            factors.Reflect(reflected);
            double gain = Matrix.Dot(reflected.AsSpan(0, factors.Rank), reflected), sameness = Sameness(rows.Value, WithTerms(size, point));
            double[] step = factors.SolveTriangle(reflected), next = [.. point];
            for (int j = 0; j < _count; j++)
            {
                next[j] = plan.Clamp(j, point[j] - step[j]);
            }

            bool mayHelp = round < MostRefinements && gain > 1e-8 * sameness && gain < before;
            if (mayHelp && bench.Rows.Linearise(attempt.Data, next) is var there && there.Value <= rows.Value + sameness)
            {
                (point, rows, before) = (next, there, gain);
                continue;
            }

            bool hasSlopes = Enumerable.Range(0, _count).All(j => !_moves[j] || double.IsFinite(_squares[j]));
            estimate.Findings = gain <= sameness && hasSlopes ? Findings.Converged : Findings.None;
            estimate.Deviance = rows.Value;
            point.AsSpan(0, _count).CopyTo(estimate.Point);
            Invert(_moves.SequenceEqual(plan.IsFree) ? factors : Factorise(rows, plan.IsFree), estimate);
            return rows;
        }
    }

    private QR FactoriseMoving(Linearisation rows, double[] point)
    {
        for (int j = 0; j < _count; j++)
        {
            double slope = Matrix.Dot(rows.Slopes.Row(j), rows.Misses);
            _moves[j] = plan.IsFree[j] && point[j] != (slope > 0 ? plan.Low[j] : plan.High[j]);
            _squares[j] = Matrix.Dot(rows.Slopes.Row(j), rows.Slopes.Row(j));
        }

        return Factorise(rows, _moves);
    }

    private QR Factorise(Linearisation rows, bool[] isIn)
    {
        Matrix columns = rows.Slopes.Clone();
        for (int j = 0; j < _count; j++)
        {
            if (!isIn[j] || !double.IsFinite(_squares[j]))
            {
                columns.Row(j).Clear();
            }
        }

        return QR.OfColumns(columns, LeastNewShare);
    }

    /// <summary>Writes R⁻¹, and marks each parameter whose slopes are made up of others', with those others.</summary>
    private void Invert(QR factors, Estimate estimate)
    {
        estimate.DegreesOfFreedom = estimate.Readings - factors.Rank;
        Matrix? triangle = factors.Rank < plan.Free ? factors.Triangle().Transposed() : null;
        for (int j = 0; j < _count; j++)
        {
            double[] unit = new double[factors.Rank];
            if (factors.Kept.IndexOf(j) is >= 0 and int k)
            {
                unit[k] = 1;
            }
            else if (plan.IsFree[j])
            {
                double[] parts = factors.SolveTriangle(triangle!.Row(j));
                _isRepeated[j] = true;
                for (int other = 0; other < j; other++)
                {
                    _isRepeated[other] |= parts[other] * parts[other] * _squares[other] > LeastPart * LeastPart * _squares[j];
                }
            }

            factors.SolveTriangle(unit).AsSpan(0, j + 1).CopyTo(estimate.Factor(j));
        }
    }

    /// <summary>Scales the factor by the deviation of a reading, and withholds each error that would mislead.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void GiveErrors(Estimate estimate, double variance, double size)
    {
        // Until the end, this holds the errors that a variance of 1 would give.
        Span<double> errors = estimate.Errors, point = estimate.Point;
        double deviation = double.IsFinite(variance) ? Math.Sqrt(variance) : double.NaN;
        errors.Clear();
        for (int k = 0; k < _count; k++)
        {
            Span<double> column = estimate.Factor(k);
            for (int j = 0; j < column.Length; j++)
            {
                errors[j] += column[j] * column[j];
                column[j] = column[j] == 0 ? 0 : column[j] * deviation;
            }
        }

        // Exact readings still have their rounding.
        double noise = Math.Max(variance, 1e-28 * size);
        for (int j = 0; j < _count; j++)
        {
            _isVague[j] = noise * errors[j] > point[j] * point[j];
        }

        for (int j = 0; j < _count; j++)
        {
            bool isLost = _isRepeated[j] || (_isVague[j] && !plan.IsLinear && IsMeaningless(j, errors[j], estimate));
            errors[j] = !plan.IsFree[j] ? 0 : isLost ? double.NaN : deviation * Math.Sqrt(errors[j]);
        }
    }

    /// <summary>For a parameter whose error exceeds its value: whether it is merely near 0, or the linear estimate fails.</summary>
    private bool IsMeaningless(int j, double unitVariance, Estimate estimate)
    {
        if (unitVariance * _squares[j] > MostInflation)
        {
            return true;
        }

        // The shape of a peak that may not be there at all, or a parameter that is running away.
        bool isShape = false, isSeen = false;
        foreach (Component component in plan.Model.Structure.Components)
        {
            if (component.Shapes.Contains(j))
            {
                isShape = true;
                isSeen |= Array.Exists(component.Amplitudes, amplitude => !_isVague[amplitude]);
            }
        }

        return (isShape && !isSeen) || (!estimate.Has(Findings.Converged) && !plan.Model.Structure.IsLinear[j]);
    }
}
