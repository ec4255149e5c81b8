// M. S. Braik, "Chameleon Swarm Algorithm: A bio-inspired optimizer for solving engineering design problems", Expert Systems with
// Applications 174 (2021) 114685, doi:10.1016/j.eswa.2021.114685. The notation is in README.md.
//
// Each chameleon has a personal best p_i, at first x_i, and the velocity of its tongue v_i, at first x_i / 10. v°_i is the
// velocity that the generation before gave it, or 0 in the first.
//
//   (1) α = 2 exp(−2τ²),  β = 2 / (1 + exp((K/2 − k) / 100)),  μ = 2 exp(−(4τ)³),  w = (1 − τ)^√τ
//   (2) a = acceleration × (1 − 1 / max(k, 2))
//   (3) With the chance `search`, x_i ← x_i + α u (p_r − x_i) + β u′ (g − x_i),  for a random r
//   (4) Otherwise x_ij ← g_j + μ s_j B_j
//   (5) v_i ← w v_i + α u″ (p_i − x_i) + β u‴ (g − x_i),  from the new x_i
//   (6) x_ij ← clip(x_ij + (v_ij² − v°_ij²) / 2a),  for better or worse
//   (7) p_i ← x_i if f(x_i) < f(p_i)
//
// Departures: this is the form of the author's code, which leaves out the paper's eye rotation and has α and β for its fixed
// weights. There a is 0 when k = 1, and (6) throws the swarm into a corner; max(k, 2) is our guard.
//
// Symbols: x Individuals, p _personalBests, v _velocities, w inertia, a acceleration.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>The chameleon swarm algorithm.</summary>
internal sealed class Chameleon : Optimizer
{
    private readonly double _searchChance, _fullAcceleration;
    private readonly Population _personalBests, _velocities;
    private readonly Variates<Draw> _variates;
    private readonly Pass _move, _select;

    public Chameleon(Box box, SearchOptions options)
        : base("csa", box, options)
    {
        _searchChance = Constant("search", 0.9, maximum: 1);
        _fullAcceleration = Constant("acceleration", 2590, minimum: 1e-9);
        _personalBests = NewState(options.Population, box.Variables);
        _velocities = NewState(options.Population, box.Variables);
        _variates = NewVariates<Draw>();
        _move = PerCoordinate(Move);
        _select = PerCoordinate(step => Moves.KeepBetter(step, _personalBests, Individuals));
    }

    private enum Draw
    {
        Searches,
        Other,
        SearchOther,
        SearchBest,
        TongueOwn,
        TongueBest,
    }

    internal override bool CanReside => true;

    protected override void Start() => Bookkeeping(Begin, isPerCoordinate: true).Run(Individuals.Count);

    protected override void AdoptBest() => ReplaceWorst(_personalBests);

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            // (7)
            _select.Run(Individuals.Count);
            return null;
        }

        _variates.Draw(Individuals.Count);
        _move.Run(Individuals.Count);
        return Individuals;
    }

    private void Begin(Step step)
    {
        Moves.Copy(step, Individuals, _personalBests);
        step[_velocities] = 0.1 * step[Individuals];
    }

    private void Move(Step step)
    {
        Term side = step.Uniform(), place = step.Uniform();
        Term U(Draw name) => step[_variates[name]];
        Term x = step[Individuals], v = step[_velocities], best = step.Best;

        // (1) and (2). The limit of 700 keeps the exponential finite.
        Term alpha = step.Number(() => 2 * Math.Exp(-2 * Progress * Progress));
        Term beta = step.Number(() => 2 / (1 + Math.Exp(Math.Min(700, (Length / 2 - (Generation + 1)) / 100))));
        Term mu = step.Number(() => 2 * Math.Exp(-Math.Pow(4 * Progress, 3)));
        Term inertia = step.Number(() => Math.Pow(1 - Progress, Math.Sqrt(Progress)));
        Term acceleration = step.Number(() => _fullAcceleration * (1 - 1.0 / Math.Max(Generation + 1, 2)));

        // (3) or (4)
        Term other = step.At(_personalBests, Pick(U(Draw.Other), step.Number(() => Individuals.Count)));
        Term searched = MulAdd(beta * U(Draw.SearchBest), best - x, MulAdd(alpha * U(Draw.SearchOther), other - x, x));
        Term jumped = MulAdd(mu * Sign(side), step.Place(place), best);
        Term here = Select(U(Draw.Searches) < _searchChance, searched, jumped);

        // (5)
        Term now = MulAdd(alpha * U(Draw.TongueOwn), step[_personalBests] - here, inertia * v);
        now = MulAdd(beta * U(Draw.TongueBest), best - here, now);
        step[_velocities] = now;

        // (6). v° is the stored velocity, except in the first generation.
        Term before = step.Number(() => Generation == 0 ? 0 : 1) * v;
        step[Individuals] = step.Clip(MulAdd((now - before) * (now + before), 1 / (2 * acceleration), here));
    }
}
