using CurveSwarm.Numerics;

namespace CurveSwarm.Regressions;

/// <summary>
/// Appraises a point by factorising the Jacobian itself, which loses half as many digits as its normal equations. It takes the
/// step that this gives while that helps: iterative refinement, as in Å. Björck, Numerical Methods for Least Squares Problems.
/// </summary>
internal sealed class QrRefinement
{
    // A column of the Jacobian tells nothing if less than the first share of it is new. It repeats those that give the second.
    private const double LeastNewShare = 1e-11, LeastPart = 1e-6;

    // As a share of what tells two minima apart.
    private const double LeastGain = 1e-8;

    private const int MostSteps = 8;

    private readonly FitPlan _plan;
    private readonly int[] _all;

    /// <param name="plan">The call.</param>
    /// <param name="program">Runs its model.</param>
    /// <param name="attempt">Where to begin.</param>
    /// <param name="size">That of its <see cref="DataSummary"/>.</param>
    public QrRefinement(FitPlan plan, RowProgram program, Attempt attempt, double size)
    {
        (_plan, _all) = (plan, [.. Enumerable.Range(0, plan.Parameters)]);
        (Appraisal, IsRepeated) = (Appraisal.Blank(plan.Parameters), new bool[plan.Parameters]);
        double[] point = attempt.Point;
        Rows = program.Linearise(attempt.Data, point);
        double before = double.PositiveInfinity;
        for (int round = 0; double.IsFinite(Rows.Value); round++)
        {
            point.AsSpan(0, plan.Parameters).CopyTo(Appraisal.Point);
            bool[] moves = Array.ConvertAll(_all, Moves);
            QR factors = Factorise(moves);
            double[] next = Step(factors, point);
            double gain = Appraisal.Gain, sameness = Assessment.Sameness(Rows.Value, Assessment.WithTerms(size, Appraisal, plan));
            bool mayHelp = round < MostSteps && gain > LeastGain * sameness && gain < before;
            if (mayHelp && program.Linearise(attempt.Data, next) is var there && there.Value <= Rows.Value + sameness)
            {
                (point, Rows, before) = (next, there, gain);
                continue;
            }

            HasConverged = gain <= sameness && Array.TrueForAll(_all, j => !moves[j] || double.IsFinite(Appraisal.Squares[j]));
            Invert(moves.SequenceEqual(plan.IsFree) ? factors : Factorise(plan.IsFree));
            break;
        }
    }

    /// <summary>At the last point. The rest means nothing unless the loss is finite there.</summary>
    public Linearisation Rows { get; }

    public Appraisal Appraisal { get; }

    public bool HasConverged { get; }

    /// <summary>How many parameters the data determine.</summary>
    public int Rank { get; private set; }

    /// <summary>For each parameter, whether others can make up for any change in it.</summary>
    public bool[] IsRepeated { get; }

    /// <summary>Whether it is free, and not pressed against a bound.</summary>
    private bool Moves(int j) => _plan.IsFree[j]
        && Appraisal.Point[j] != (Matrix.Dot(Rows.Slopes.Row(j), Rows.Misses) > 0 ? _plan.Low[j] : _plan.High[j]);

    private QR Factorise(bool[] isIn)
    {
        Matrix columns = Rows.Slopes.Clone();
        foreach (int j in _all)
        {
            Appraisal.Squares[j] = Matrix.Dot(columns.Row(j), columns.Row(j));
            if (!isIn[j] || !double.IsFinite(Appraisal.Squares[j]))
            {
                columns.Row(j).Clear();
            }
        }

        return QR.OfColumns(columns, LeastNewShare);
    }

    /// <summary>Notes the gain of Gauss and Newton's step, and returns where it leads.</summary>
    private double[] Step(QR factors, double[] point)
    {
        double[] reflected = [.. Rows.Misses], next = [.. point];
        factors.Reflect(reflected);
        Appraisal.Gain = Matrix.Dot(reflected.AsSpan(0, factors.Rank), reflected);
        foreach ((int j, double step) in factors.SolveTriangle(reflected).Index())
        {
            next[j] = _plan.Clamp(j, point[j] - step);
        }

        return next;
    }

    /// <summary>F is the inverse of R.</summary>
    private void Invert(QR factors)
    {
        Rank = factors.Rank;
        foreach (int j in _all)
        {
            double[] unit = new double[Rank];
            if (factors.Kept.IndexOf(j) is >= 0 and int k)
            {
                unit[k] = 1;
            }
            else if (_plan.IsFree[j])
            {
                MarkRepeated(j, factors.SolveTriangle(factors.Triangle().Transposed().Row(j)));
            }

            factors.SolveTriangle(unit).AsSpan(0, j + 1).CopyTo(Appraisal.Factor[(j * (j + 1) / 2)..]);
        }
    }

    /// <summary>Marks a parameter whose slopes are a sum of parts of the others', and those others.</summary>
    private void MarkRepeated(int j, double[] parts)
    {
        Span<double> squares = Appraisal.Squares;
        IsRepeated[j] = true;
        for (int other = 0; other < j; other++)
        {
            IsRepeated[other] |= parts[other] * parts[other] * squares[other] > LeastPart * LeastPart * squares[j];
        }
    }
}
