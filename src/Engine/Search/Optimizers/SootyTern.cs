// G. Dhiman and A. Kaur, "STOA: A bio-inspired based optimization algorithm for industrial engineering problems", Engineering
// Applications of Artificial Intelligence 82 (2019) 148–174, doi:10.1016/j.engappai.2019.03.021. The notation is in
// README.md.
//
//   (1) a = a₀ (1 − τ′)
//   (2) d_ij = a x_ij + a (u_j − 1) (g_j − x_ij)
//   (3) z_ij = 1 + (a − 1) u′_j
//   (4) x_ij ← clip(g_j + d_ij exp(z_ij) cos(2πz_ij)),  for better or worse
//
// Departure: this is the form of the authors' code. The paper has u/2 for a (u_j − 1) and a spiral of three terms, and multiplies
// by g where (4) adds it, which does not search near g.
//
// Symbols: x Individuals, a₀ _firstReach (the constant `a`), a reach, d distance, z spiral, u_j pull, u′_j turn.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Distributions;

namespace CurveSwarm.Search;

/// <summary>The sooty tern optimization algorithm.</summary>
internal sealed class SootyTern : Optimizer
{
    private readonly double _firstReach;
    private readonly Pass _dive;

    public SootyTern(Box box, SearchOptions options)
        : base("stoa", box, options)
    {
        _firstReach = Constant("a", 2);
        _dive = PerCoordinate(Dive);
    }

    internal override bool CanReside => true;

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            return null;
        }

        _dive.Run(Individuals.Count);
        return Individuals;
    }

    /// <summary>(1) to (4).</summary>
    private void Dive(Step step)
    {
        Term pull = step.Uniform(), turn = step.Uniform();
        Term x = step[Individuals];
        Term reach = step.Number(() => _firstReach * (1 - ProgressBefore));
        Term distance = reach * MulAdd(pull - 1, step.Best - x, x);
        Term spiral = MulAdd(reach - 1, turn, 1);
        step[Individuals] = step.Clip(MulAdd(distance, Exp(spiral) * CosTurns(spiral), step.Best));
    }
}
