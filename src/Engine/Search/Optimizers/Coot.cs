// I. Naruei and F. Keynia, "A new optimization method based on COOT bird natural life model", Expert Systems with Applications
// 183 (2021) 115352, doi:10.1016/j.eswa.2021.115352. The notation is in README.md.
//
// The last n = ⌈N/10⌉ initial points are the leaders L_q, and the rest are the followers x_i. Follower i has the leader
// q = (i + 1) mod n. The guide G is at first the best point. Every move draws uniform ρ and θ: with even chances, once for all
// its coordinates or once for each. The followers move in index order, and are clipped:
//
//   (1) With the chance `follow`,                     x_ij ← L_qj + 2ρ cos(2πθ) (L_qj − x_ij)
//   (2) Otherwise, with the chance `chain` if i > 0,  x_i ← (x_i + x_(i−1)) / 2
//   (3) Otherwise it wanders,                         x_ij ← x_ij + (1 − τ) ρ (B_j − x_ij)
//   (4) In index order, a follower that is better than its leader changes places with it
//
// Then every leader sends out a scout:
//
//   (5) y_qj = clip((2 − τ) ρ cos(2πθ) (G_j − L_qj) + s G_j)
//   (6) In index order, if f(y_q) < f(G), then L_q ← G and G ← y_q
//
// The sign on G in (5) is as published. Followers never change G, so it can be worse than g.
//
// Departures from the authors' code:
// - It scores each scout at once, so that later leaders see a newer G. Ours are one batch, all made from the same G.
// - Its θ is on [−1, 1), which has the same cosines as ours on [0, 1).
// - It counts the initial population as generation 1.
//
// Symbols: x Individuals, which holds only the followers after the start, L _leaders, G _guide, y _scouts.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Distributions;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>The COOT algorithm.</summary>
internal sealed class Coot : Optimizer
{
    private readonly double _followChance;

    // A follower whose move is drawn between the chance of following and this limit joins the chain.
    private readonly double _chainLimit;
    private readonly Population _leaders, _guide, _scouts;
    private readonly Variates<Draw> _variates;
    private readonly Pass _follow, _lead;
    private readonly int[] _chained;

    public Coot(Box box, SearchOptions options)
        : base("coot", box, options)
    {
        _followChance = Constant("follow", 0.5, maximum: 1);
        _chainLimit = _followChance + (1 - _followChance) * Constant("chain", 0.5, maximum: 1);
        int leaders = (options.Population + 9) / 10;
        _leaders = NewState(leaders, box.Variables);
        _guide = NewState(1, box.Variables);
        _scouts = NewScratch(leaders, box.Variables);
        _variates = NewVariates<Draw>();
        _follow = PerCoordinate(Follow);
        _lead = PerCoordinate(Lead);
        _chained = new int[options.Population];
    }

    private enum Draw
    {
        /// <summary>Which move a follower makes, or a leader's sign s.</summary>
        Move,

        /// <summary>Whether all coordinates share the next two.</summary>
        IsShared,
        Rho,
        Theta,
    }

    protected override void Start()
    {
        int followers = Individuals.Count - _leaders.Count;
        for (int q = 0; q < _leaders.Count; q++)
        {
            Rows.Copy(Individuals, followers + q, _leaders, q);
        }

        Individuals.Count = followers;
        AdoptBest();
    }

    protected override void AdoptBest() => PutBest(_guide, 0);

    protected override Population? NextBatch(int stage)
    {
        switch (stage)
        {
            case 0:
                _variates.Draw(Individuals.Count);
                _follow.Run(Individuals.Count);
                Chain();
                return Individuals;
            case 1:
                PromoteFollowers();
                _variates.Draw(_leaders.Count);
                _lead.Run(_leaders.Count);
                return _scouts;
            default:
                PromoteScouts();
                return null;
        }
    }

    /// <summary>(4).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void PromoteFollowers()
    {
        Span<double> followers = Individuals.Fitness, leaders = _leaders.Fitness;
        for (int i = 0; i < followers.Length; i++)
        {
            int q = (i + 1) % leaders.Length;
            if (followers[i] < leaders[q])
            {
                Rows.Swap(Individuals, i, _leaders, q);
            }
        }
    }

    /// <summary>(6).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void PromoteScouts()
    {
        for (int q = 0; q < _leaders.Count; q++)
        {
            if (_scouts.Fitness[q] < _guide.Fitness[0])
            {
                Rows.Copy(_guide, 0, _leaders, q);
                Rows.Copy(_scouts, q, _guide, 0);
            }
        }
    }

    /// <summary>ρ and cos 2πθ.</summary>
    private (Term Rho, Term Cosine) DrawPair(Step step)
    {
        Condition isShared = step[_variates[Draw.IsShared]] < 0.5;
        Term rho = Select(isShared, step[_variates[Draw.Rho]], step.Uniform());
        return (rho, CosTurns(Select(isShared, step[_variates[Draw.Theta]], step.Uniform())));
    }

    /// <summary>(1) and (3). Those in the chain stay where they are.</summary>
    private void Follow(Step step)
    {
        (Term rho, Term cosine) = DrawPair(step);
        Term x = step[Individuals], move = step[_variates[Draw.Move]];
        Term next = step.Individual + 1, count = step.Number(() => _leaders.Count);
        Term leader = step.At(_leaders, next - count * Floor(next / count));
        Term followed = MulAdd(2 * rho * cosine, leader - x, leader);
        Term wandered = MulAdd(step.Number(() => 1 - Progress) * rho, step.Place(step.Uniform()) - x, x);
        Condition isChained = move < _chainLimit & next > 1;
        step[Individuals] = step.Clip(Select(move < _followChance, followed, Select(isChained, x, wandered)));
    }

    /// <summary>(2). Each needs its neighbour's new place, so this runs in index order.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Chain()
    {
        ReadOnlySpan<double> move = _variates[Draw.Move].Span;
        int count = 0;
        for (int i = 1; i < Individuals.Count; i++)
        {
            _chained[count] = i;
            count += move[i] >= _followChance & move[i] < _chainLimit ? 1 : 0;
        }

        for (int j = 0; j < Box.Variables; j++)
        {
            Span<double> x = Individuals.Column(j);
            foreach (int i in _chained.AsSpan(0, count))
            {
                x[i] += (x[i - 1] - x[i]) / 2;
            }
        }
    }

    /// <summary>(5).</summary>
    private void Lead(Step step)
    {
        (Term rho, Term cosine) = DrawPair(step);
        Term guide = step.At(_guide, 0), stride = step.Number(() => 2 - Progress) * rho * cosine;
        step[_scouts] = step.Clip(MulAdd(stride, guide - step[_leaders], Sign(step[_variates[Draw.Move]]) * guide));
    }
}
