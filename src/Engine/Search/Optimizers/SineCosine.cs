// S. Mirjalili, "SCA: A Sine Cosine Algorithm for solving optimization problems", Knowledge-Based Systems 96 (2016) 120–133,
// doi:10.1016/j.knosys.2015.12.022. The notation is in README.md.
//
//   (1) a = a₀ (1 − τ)
//   (2) x_ij ← clip(x_ij + a cos(2πu_j) |2u′_j g_j − x_ij|),  for better or worse
//
// Departure: the author chooses at random between the sine and the cosine. For a uniform angle they have one distribution, so we
// save that draw.
//
// Symbols: x Individuals, a₀ _firstReach (the constant `a`), a reach, u_j turn, u′_j weight.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Distributions;

namespace CurveSwarm.Search;

/// <summary>The sine cosine algorithm.</summary>
internal sealed class SineCosine : Optimizer
{
    private readonly double _firstReach;
    private readonly Pass _move;

    public SineCosine(Box box, SearchOptions options)
        : base("sca", box, options)
    {
        _firstReach = Constant("a", 2);
        _move = PerCoordinate(Move);
    }

    internal override bool CanReside => true;

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            return null;
        }

        _move.Run(Individuals.Count);
        return Individuals;
    }

    /// <summary>(1) and (2).</summary>
    private void Move(Step step)
    {
        Term turn = step.Uniform(), weight = step.Uniform();
        Term x = step[Individuals];
        Term reach = step.Number(() => _firstReach * (1 - Progress));
        Term distance = Abs(MulAdd(weight, 2 * step.Best, -x));
        step[Individuals] = step.Clip(MulAdd(reach * CosTurns(turn), distance, x));
    }
}
