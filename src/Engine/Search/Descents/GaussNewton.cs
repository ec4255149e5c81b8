// Levenberg and Marquardt's direction for a sum of squares: (A + λ diag A) d = g, where A is Gauss and Newton's matrix. So it
// does not depend on the scales of the variables. λ follows H. B. Nielsen, "Damping parameter in Marquardt's method", report
// IMM-REP-1999-05: with ρ the gain over the gain that was predicted, a step multiplies it by 1 − (2ρ − 1)³.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.DescentMemory;

namespace CurveSwarm.Search;

internal sealed class GaussNewton(int variables) : ICurvature
{
    // A check is for what the damping may have hidden, so it has next to none.
    private const double FirstDamping = 1e-3, CheckDamping = 1e-12, LeastDamping = 1e-20, LeastFactor = 0.1, FactorOnFailure = 4;

    /// <summary>λ, and from the columns that A has among the slopes, A where the lane is.</summary>
    public long Columns => SumOfSquares.Columns(variables);

    public bool IsKnownAtOnce => true;

    /// <summary>The λ of the step to the trial.</summary>
    public static Term LastDamping => At(DescentArray.Model, 0);

    /// <summary>An entry of A where the lane is.</summary>
    public static Term Kept(int variables, int i, int j) => At(DescentArray.Model, SumOfSquares.ColumnOf(variables, i, j));

    public void Direct(LaneCode code, Verdict trial)
    {
        Term damping = Damping(trial);
        code.Set(LastDamping, damping);

        // A variable with no slope is pressed against a bound, or cannot move. It is left out.
        Term[] g = [.. Enumerable.Range(0, variables).Select(j => trial.WithoutFactor(At(DescentArray.Gradient, j)))];
        Term[] scales = [.. g.Select((slope, j) => Select(slope == 0, 0, Scale(j)))];
        var matrix = new Term[variables, variables];
        for (int i = 0; i < variables; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                int column = SumOfSquares.ColumnOf(variables, i, j);
                Term entry = Select(trial.IsTaken, At(DescentArray.Slopes, column), Kept(i, j));
                code.Set(Kept(i, j), entry);
                matrix[i, j] = entry * scales[i] * scales[j];
            }

            matrix[i, i] = MulAdd(damping, matrix[i, i], matrix[i, i]);
        }

        foreach ((int j, Term entry) in new LdlFactors(matrix).Solve(g).Index())
        {
            code.Store(At(DescentArray.Direction, j), entry);
        }
    }

    private Term Kept(int i, int j) => Kept(variables, i, j);

    private Term Damping(Verdict trial)
    {
        Term[] s = [.. Enumerable.Range(0, variables).Select(j => At(DescentArray.Step, j) * Scale(j))];
        Term curvature = Sum(variables, i => s[i] * MulAdd(0.5 * Kept(i, i), s[i], Sum(i, j => Kept(i, j) * s[j])));
        Term excess = MulAdd(2, trial.Gain / -(trial.Slope + curvature), -1);

        // Where the gain is only rounding, its ratio means nothing.
        Term factor = Select(trial.Gain > 0, Clamp(MulAdd(-excess * excess, excess, 1), LeastFactor, 2), LeastFactor);
        Term next = Greater(LastDamping * Select(trial.IsTaken, factor, FactorOnFailure), LeastDamping);
        return Select(trial.Forgets, Select(Of(Lane.Phase) == (int)Phase.Checking, CheckDamping, FirstDamping), next);
    }
}
