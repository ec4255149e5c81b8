// A. A. Heidari, S. Mirjalili, H. Faris, I. Aljarah, M. Mafarja and H. Chen, "Harris hawks optimization: Algorithm and
// applications", Future Generation Computer Systems 97 (2019) 849–872, doi:10.1016/j.future.2019.02.028. The notation is in
// README.md.
//
// x̄ is the mean of the hawks. Each hawk draws the prey's energy E and jump J, and with even chances one of two tactics:
//
//   (1) E = E₀ (1 − τ′) (2u − 1),  J = 2 (1 − u′)
//
//                                   First tactic                          Second tactic
//   (2) Perch, |E| ≥ 1:             y_i = x_r − u |x_r − 2u′ x_i|         y_i = g − x̄ − u (l + u′ (h − l))
//   (3) Soft besiege, |E| ≥ 1/2:    y_i = g − E |J g − x_i|, diving       y_i = g − x_i − E |J g − x_i|
//   (4) Hard besiege, otherwise:    y_i = g − E |J g − x̄|, diving         y_i = g − E |g − x_i|
//
// r is a random hawk, and absolute values are taken of each coordinate.
//
//   (5) x_i ← clip(y_i), for better or worse, except that a diving hawk moves only to a better place
//   (6) One that did not move tries z_ij = clip(y_ij + levy × u_j Λ_j), from the unclipped y_i, and x_i ← z_i if f(z_i) < f_i
//
// Departures:
// - The paper has levy = 0.01. We take the 1 of the authors' code, which converges far better. Λ is not scaled to the box.
// - That code moves one hawk at a time, so x̄ and x_r include earlier moves. Ours move at once, so that they are one batch.
// - It also scores dives before clipping them, and scores x_i again. We never score outside the box, and reuse values.
//
// Symbols: x Individuals, x̄ _mean, y _aims, E₀ _firstEnergy (the constant `energy`). _batch holds clip(y), and then z.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Distributions;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>Harris hawks optimization.</summary>
internal sealed class HarrisHawks : Optimizer
{
    private readonly double _firstEnergy, _levyScale;
    private readonly Population _aims, _batch, _mean;
    private readonly Variates<Draw> _variates;
    private readonly Column _shares, _moves, _diverColumn;
    private readonly Pass _aim, _move, _dive;
    private readonly int[] _divers;

    public HarrisHawks(Box box, SearchOptions options)
        : base("hho", box, options)
    {
        _firstEnergy = Constant("energy", 2);
        _levyScale = Constant("levy", 1);
        _aims = NewScratch(options.Population, box.Variables);
        _batch = NewScratch(options.Population, box.Variables);
        _variates = NewVariates<Draw>();
        _shares = NewColumn();
        _shares.Span.Fill(1.0 / options.Population);
        _moves = NewColumn();
        _diverColumn = NewColumn();
        _aim = PerCoordinate(Aim);
        _move = PerCoordinate(Move);
        _dive = PerCoordinate(Dive);
        _mean = NewScratch(1, box.Variables);
        _divers = new int[options.Population];
    }

    private enum Draw
    {
        Energy,
        Jump,
        Tactic,
        Other,
        PerchStep,
        PerchPlace,
    }

    /// <summary>E₀ (1 − τ′), of (1).</summary>
    private double MostEnergy => _firstEnergy * (1 - ProgressBefore);

    protected override Population? NextBatch(int stage) => stage switch
    {
        0 => Trials(),
        1 => Dives(),
        _ => KeepBetterDives(),
    };

    private Population Trials()
    {
        for (int j = 0; j < Box.Variables; j++)
        {
            _mean[0, j] = Pack.Dot(Individuals.Column(j), _shares.Span);
        }

        _batch.Count = Individuals.Count;
        _variates.Draw(Individuals.Count);
        _aim.Run(Individuals.Count);
        return _batch;
    }

    /// <summary>Decides who moves by (5), and makes the batch of (6) for the rest.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Population Dives()
    {
        Span<double> fitness = Individuals.Fitness, trial = _batch.Fitness, moves = _moves.Span, diverColumn = _diverColumn.Span;
        ReadOnlySpan<double> strength = _variates[Draw.Energy].Span, tactic = _variates[Draw.Tactic].Span;
        int count = 0;
        for (int i = 0; i < fitness.Length; i++)
        {
            // These tests are unpredictable, so & joins them without branches.
            double energy = MostEnergy * (2 * strength[i] - 1);
            bool isDiving = tactic[i] < 0.5 & Math.Abs(energy) < 1;
            bool stays = isDiving & trial[i] >= fitness[i];
            if (stays)
            {
                moves[i] = 0;
            }
            else
            {
                moves[i] = 1;
                fitness[i] = trial[i];
            }

            // The next hawk overwrites this entry unless the count moves on.
            _divers[count] = i;
            diverColumn[count] = i;
            count += stays ? 1 : 0;
        }

        _move.Run(Individuals.Count);
        _batch.Count = count;
        _dive.Run(count);
        return _batch;
    }

    /// <summary>The selection of (6).</summary>
    [MethodImpl(AggressiveOptimization)]
    private Population? KeepBetterDives()
    {
        ReadOnlySpan<double> fitness = Individuals.Fitness, dive = _batch.Fitness;
        for (int k = 0; k < dive.Length; k++)
        {
            _divers[k] = dive[k] < fitness[_divers[k]] ? _divers[k] : -1;
        }

        Rows.Scatter(_batch, Individuals, _divers);
        return null;
    }

    /// <summary>(1) to (4).</summary>
    private void Aim(Step step)
    {
        Term U(Draw name) => step[_variates[name]];
        Term x = step[Individuals], best = step.Best, mean = step.At(_mean, 0);

        // (1)
        Term energy = step.Number(() => MostEnergy) * (2 * U(Draw.Energy) - 1);
        Term jumpedBest = 2 * (1 - U(Draw.Jump)) * best;
        Condition isFirstTactic = U(Draw.Tactic) < 0.5;

        // (2)
        Term other = step.At(Individuals, Pick(U(Draw.Other), step.Number(() => Individuals.Count)));
        Term byOther = other - U(Draw.PerchStep) * Abs(other - 2 * U(Draw.PerchPlace) * x);
        Term perch = Select(isFirstTactic, byOther, best - mean - U(Draw.PerchStep) * step.Place(U(Draw.PerchPlace)));

        // (3) and (4)
        Term soft = Select(isFirstTactic, best, best - x) - energy * Abs(jumpedBest - x);
        Term hard = best - energy * Abs(Select(isFirstTactic, jumpedBest - mean, best - x));
        Term y = Select(Abs(energy) >= 1, perch, Select(Abs(energy) >= 0.5, soft, hard));
        step[_aims] = y;
        step[_batch] = step.Clip(y);
    }

    /// <summary>(5).</summary>
    private void Move(Step step) => step[Individuals] = Select(step[_moves] > 0, step[_batch], step[Individuals]);

    /// <summary>z of (6).</summary>
    private void Dive(Step step)
    {
        Term levy = Levy(step), size = step.Uniform();
        step[_batch] = step.Clip(MulAdd(_levyScale * size, levy, step.At(_aims, step[_diverColumn])));
    }
}
