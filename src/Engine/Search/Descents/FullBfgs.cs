// The BFGS update of a whole inverse Hessian: J. Nocedal and S. Wright, Numerical Optimization, 2nd ed. (2006), (6.17).
//
//   H ← τ H + (1 + τ y·u / s·y) s sᵀ / s·y − τ (u sᵀ + s uᵀ) / s·y,   where u = H y
//
// H is kept as c I + E. The first step sets c. After it τ = max(1, s·y / y·u), since BFGS is quick to mend an H that is too
// large and slow to mend one that is too small: M. Al-Baali, J. Optim. Theory Appl. 96 (1998) 533–553.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.DescentMemory;

namespace CurveSwarm.Search;

internal sealed class FullBfgs(int variables, bool areRefusalsCheap) : ICurvature
{
    public long Columns => variables * variables + 1;

    public bool IsKnownAtOnce => false;

    /// <summary>
    /// The first c, over s·y / y·y. That step meets mostly the stiffest directions, and the others may be far softer. A c that is
    /// too large costs trials that are refused, and digits of the gradient, so only the descent from the best point risks it.
    /// </summary>
    private Term Boldness => Select(Of(Lane.IsFinishing) == 1, areRefusalsCheap ? 1e6 : 1e3, 1);

    public void Direct(LaneCode code, Verdict trial)
    {
        Term Learnt(Term value) => Select(trial.IsLearnt, value, 0);
        Term[] Whole(DescentArray vector) => [.. Enumerable.Range(0, variables).Select(j => At(vector, j))];
        var row = new Loop(variables);
        Term[] entries = [.. Enumerable.Range(0, variables).Select(j => In(row, DescentArray.Model, j, variables))];
        Term diagonal = At(DescentArray.Model, variables * variables);
        Term c = Select(trial.IsLearnt & Of(Lane.HasModel) == 0, Boldness * trial.Sy / trial.Yy, diagonal);

        // u takes the place of the direction, until that is known.
        Term y = In(row, DescentArray.Change), u = Dot(entries, Whole(DescentArray.Change), c * y);
        Term yu = code.Run(row, [(In(row, DescentArray.Direction), Learnt(u))], (y, u))[0];

        Term tau = Select(trial.IsLearnt, Greater(trial.Sy / yu, 1), 1), onU = Learnt(-tau / trial.Sy);
        Term onS = Learnt(MulAdd(tau, yu / trial.Sy, 1) / trial.Sy);
        Term[] steps = Whole(DescentArray.Step), us = Whole(DescentArray.Direction);
        Term s = In(row, DescentArray.Step);
        Term timesS = MulAdd(onS, s, onU * In(row, DescentArray.Direction)), timesU = onU * s;
        Term[] updated = [.. entries.Select((entry, j) => LaneCode.Replace(
            entry, Select(trial.Forgets, 0, MulAdd(timesU, us[j], MulAdd(timesS, steps[j], tau * entry)))))];
        c = Select(trial.Forgets, 1, tau * c);
        Term direction = Dot(updated, Whole(DescentArray.Gradient), c * In(row, DescentArray.Gradient));
        code.Run(row, [(In(row, DescentArray.Direction), direction)]);
        code.Set(diagonal, c);
    }

    private static Term Dot(Term[] a, Term[] b, Term start) =>
        a.Zip(b).Aggregate(start, (sum, x) => MulAdd(x.First, x.Second, sum));
}
