// S. Mirjalili, S. M. Mirjalili and A. Lewis, "Grey Wolf Optimizer", Advances in Engineering Software 69 (2014) 46–61,
// doi:10.1016/j.advengsoft.2013.12.007. The notation is in README.md.
//
// The leaders α, β and δ are the three best points so far. Each leader L proposes a place for every wolf, with draws of its own:
//
//   (1) a = a₀ (1 − τ′)
//   (2) w_ij(L) = L_j − a (2u_j − 1) |2u′_j L_j − x_ij|
//   (3) x_i ← clip((w_i(α) + w_i(β) + w_i(δ)) / 3),  for better or worse
//   (4) α, β, δ ← the best three of the old leaders and the wolves. An old leader wins a tie
//
// Departure: the authors' code drops a beaten leader. (4) moves it down a rank, so that the leaders are the best three, as the
// paper describes them. Hu 2019 prints "=" for the minus inside the absolute value of (2).
//
// Symbols: x Individuals, a₀ _firstReach (the constant `a`), α, β and δ the rows of _leaders, u_j a stride, u′_j a weight.

using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>The grey wolf optimizer.</summary>
internal sealed class GreyWolf : Optimizer
{
    private const int Alpha = 0, Beta = 1, Delta = 2, Leaders = 3;

    private readonly double _firstReach;
    private readonly Population _leaders;
    private readonly Pass _hunt;

    public GreyWolf(Box box, SearchOptions options)
        : base("gwo", box, options)
    {
        _firstReach = Constant("a", 2);
        _leaders = NewState(Leaders, box.Variables);
        _hunt = PerCoordinate(Hunt);
    }

    internal override bool CanReside => true;

    protected override void Start() => Workspace.KeepBest(Individuals, _leaders, isFirst: true);

    protected override void AdoptBest()
    {
        Workspace.CopyRow(_leaders, Beta, _leaders, Delta);
        Workspace.CopyRow(_leaders, Alpha, _leaders, Beta);
        PutBest(_leaders, Alpha);
    }

    protected override Population? NextBatch(int stage)
    {
        if (stage == 0)
        {
            _hunt.Run(Individuals.Count);
            return Individuals;
        }

        // (4)
        Workspace.KeepBest(Individuals, _leaders, isFirst: false);
        return null;
    }

    /// <summary>(3), as the leaders' mean less a/3 times the sum of the three offsets of (2).</summary>
    private void Hunt(Step step)
    {
        Term x = step[Individuals];
        Term alpha = step.At(_leaders, Alpha), beta = step.At(_leaders, Beta), delta = step.At(_leaders, Delta);

        // What a multiplies in (2).
        Term Offset(Term leader)
        {
            Term stride = step.Uniform(), weight = step.Uniform();
            return MulAdd(stride, 2, -1) * Abs(MulAdd(weight + weight, leader, -x));
        }

        // −a/3, by (1).
        Term reach = step.Number(() => -_firstReach * (1 - ProgressBefore) / Leaders);
        Term offsets = Offset(alpha) + Offset(beta) + Offset(delta);
        step[Individuals] = step.Clip(MulAdd(reach, offsets, (alpha + beta + delta) / Leaders));
    }
}
