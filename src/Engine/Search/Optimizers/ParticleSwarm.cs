// J. Kennedy and R. Eberhart, "Particle swarm optimization", Proceedings of ICNN'95, International Conference on Neural Networks,
// vol. 4 (1995) 1942–1948, doi:10.1109/ICNN.1995.488968. The notation is in README.md.
//
// Each particle has a velocity v_i, at first 0, and a personal best p_i, at first x_i.
//
//   (1) p_i ← x_i if f_i < f(p_i)
//   (2) w = w₀ + (w₁ − w₀) τ
//   (3) v_ij ← w v_ij + c₁ u_j (p_ij − x_ij) + c₂ u′_j (g_j − x_ij),  limited to ± speed-limit × (h_j − l_j)
//   (4) x_i ← clip(x_i + v_i),  and v_ij ← 0 in each coordinate that was clipped
//
// Departure: inertia is a later addition, by Y. Shi and R. Eberhart, "A modified particle swarm optimizer" (1998),
// doi:10.1109/ICEC.1998.699146. Nordin 2024 holds it at 0.9 with no speed limit, but that swarm never settles; w1 = 0.9 and a
// huge speed-limit restore it.
//
// Symbols: x Individuals, v _velocities, p _personalBests, c₁ _cognitive, c₂ _social, w₀ _firstInertia, w₁ _lastInertia.

using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>Particle swarm optimization, with falling inertia and a speed limit.</summary>
internal sealed class ParticleSwarm : Optimizer
{
    private readonly double _cognitive, _social, _firstInertia, _lastInertia, _speedLimit;
    private readonly Population _velocities, _personalBests;
    private readonly Pass _move;

    public ParticleSwarm(Box box, SearchOptions options)
        : base("pso", box, options)
    {
        _cognitive = Constant("c1", 2);
        _social = Constant("c2", 2);
        _firstInertia = Constant("w0", 0.9);
        _lastInertia = Constant("w1", 0.4);
        _speedLimit = Constant("speed-limit", 0.2, maximum: double.PositiveInfinity);
        _velocities = NewState(options.Population, box.Variables);
        _personalBests = NewState(options.Population, box.Variables);
        _move = PerCoordinate(Move);
    }

    internal override bool CanReside => true;

    protected override void Start() =>
        Bookkeeping(step => Moves.Copy(step, Individuals, _personalBests), isPerCoordinate: true).Run(Individuals.Count);

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            return null;
        }

        _move.Run(Individuals.Count);
        return Individuals;
    }

    /// <summary>(1) to (4). Taking up the last generation's results here saves a pass through memory.</summary>
    private void Move(Step step)
    {
        Term towardOwn = step.Uniform(), towardBest = step.Uniform();
        Term x = step[Individuals], fx = step.Fitness(Individuals), fp = step.Fitness(_personalBests);

        // (1)
        Term p = Select(fx < fp, x, step[_personalBests]);
        step[_personalBests] = p;
        step.SetFitness(_personalBests, Lesser(fx, fp));

        // (2)
        Term inertia = step.Number(() => _firstInertia + (_lastInertia - _firstInertia) * Progress);

        // (3). An infinite limit times a width of 0 would be NaN.
        Term limit = Math.Min(_speedLimit, double.MaxValue) * (step.High - step.Low);
        Term v = MulAdd(_cognitive * towardOwn, p - x, inertia * step[_velocities]);
        v = Clamp(MulAdd(_social * towardBest, step.Best - x, v), -limit, limit);

        // (4)
        step[Individuals] = step.Clip(x + v);
        step[_velocities] = Select(step.IsInside(x + v), v, 0);
    }
}
