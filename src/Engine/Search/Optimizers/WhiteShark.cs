// M. Braik, A. Hammouri, J. Atwan, M. A. Al-Betar and M. A. Awadallah, "White Shark Optimizer: A novel bio-inspired
// meta-heuristic algorithm for global optimization problems", Knowledge-Based Systems 243 (2022) 108457,
// doi:10.1016/j.knosys.2022.108457. The notation is in README.md.
//
// Each shark has a velocity v_i, at first 0, and a personal best p_i, at first x_i. It may leave the box.
//
//   (1) v_i ← μ v_i + ω (p_r − x_i),  for a random r, where ω = |2u − u′ − u″| / (1 + 2u‴)
//   (2) P = 1 / (6.25 + exp((K/2 − k) / 100))
//   (3) With the chance P it rests, x_i ← clip(x_i). Otherwise x_i ← x_i + v_i / ν
//   (4) In index order, each coordinate schools with the chance 1 − exp(−school × τ). With z = g_j + s_j u_j u′_j |g_j − x_ij|,
//       x_ij ← u″_j (z + x_(i−1)j) / 2,  or z for the first shark
//   (5) Only the sharks inside the box are scored, and p_i ← x_i if f(x_i) < f(p_i)
//
// Departures: this is the form of the authors' code. The paper has c = 4.125 in μ, also pulls (1) towards g, and divides by 2u in
// (4). That code refreshes g from the shark that was best at the start, whichever one improved; ours is the true best.
//
// Symbols: x Individuals, v _velocities, p _personalBests, μ _constriction, ν _frequency, P restChance, ω pull, z near.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>The white shark optimizer.</summary>
internal sealed class WhiteShark : Optimizer
{
    // The authors' wave frequency f_min + (f_max − f_min) / (f_max + f_min), for f_min = 0.07 and f_max = 0.75. Seeded results
    // depend on its being rounded to these 15 digits.
    private const double WaveFrequency = 0.899268292682927;

    private readonly double _constriction, _frequency, _schooling;
    private readonly Population _personalBests, _velocities, _batch;
    private readonly Variates<Draw> _variates;
    private readonly Column _isOutside;
    private readonly Pass _swim, _select;
    private readonly int[] _inside;

    public WhiteShark(Box box, SearchOptions options)
        : base("wso", box, options)
    {
        _constriction = Constant("mu", ConstrictionFactor(4.11), maximum: 1);
        _frequency = Constant("frequency", WaveFrequency, minimum: 1e-9);
        _schooling = Constant("school", 0.0005);
        _personalBests = NewState(options.Population, box.Variables);
        _velocities = NewState(options.Population, box.Variables);
        _batch = NewScratch(options.Population, box.Variables);
        _variates = NewVariates<Draw>();
        _isOutside = NewColumn();
        _swim = PerCoordinate(Swim);
        _select = PerCoordinate(step => Moves.KeepBetter(step, _personalBests, Individuals));
        _inside = new int[options.Population];
    }

    private enum Draw
    {
        Other,
        Rests,
        Push,
        Drag,
        SecondDrag,
        Damping,
    }

    protected override void Start() =>
        Bookkeeping(step => Moves.Copy(step, Individuals, _personalBests), isPerCoordinate: true).Run(Individuals.Count);

    protected override void AdoptBest() => ReplaceWorst(_personalBests);

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            KeepPersonalBests();
            return null;
        }

        _variates.Draw(Individuals.Count);
        _swim.Run(Individuals.Count);
        School(_schooling * Progress);
        return SharksInside();
    }

    /// <summary>Clerc's factor, which damps a swarm whose pulls sum to c, above 4. The authors' 4.11 gives 0.7188.</summary>
    private static double ConstrictionFactor(double c) => 2 / Math.Abs(2 - c - Math.Sqrt(c * c - 4 * c));

    /// <summary>(5), where a shark that was not scored counts as +∞.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void KeepPersonalBests()
    {
        Span<double> fitness = Individuals.Fitness, scored = _batch.Fitness;
        fitness.Fill(double.PositiveInfinity);
        for (int k = 0; k < scored.Length; k++)
        {
            fitness[_inside[k]] = scored[k];
        }

        _select.Run(Individuals.Count);
    }

    /// <summary>The batch of (5).</summary>
    [MethodImpl(AggressiveOptimization)]
    private Population SharksInside()
    {
        Span<double> isOutside = _isOutside.Span;
        isOutside.Clear();
        for (int j = 0; j < Box.Variables; j++)
        {
            MarkStrays(j, isOutside);
        }

        int count = 0;
        for (int i = 0; i < _inside.Length; i++)
        {
            _inside[count] = i;
            count += isOutside[i] == 0 ? 1 : 0;
        }

        Rows.Gather(Individuals, _inside.AsSpan(0, count), _batch);
        return _batch;
    }

    /// <summary>(1) to (3).</summary>
    private void Swim(Step step)
    {
        Term U(Draw name) => step[_variates[name]];
        Term x = step[Individuals];

        // (1)
        Term pull = Abs(U(Draw.Push) + U(Draw.Push) - U(Draw.Drag) - U(Draw.SecondDrag)) / MulAdd(U(Draw.Damping), 2, 1);
        Term other = step.At(_personalBests, Pick(U(Draw.Other), step.Number(() => Individuals.Count)));
        Term v = MulAdd(pull, other - x, _constriction * step[_velocities]);
        step[_velocities] = v;

        // (2) and (3). The limit of 700 keeps the exponential finite.
        Term restChance =
            step.Number(() => 1 / (6.25 + Math.Exp(Math.Min(700, (Length / 2 - (Generation + 1)) / 100))));
        step[Individuals] = Select(U(Draw.Rests) < restChance, step.Clip(x), MulAdd(v, 1 / _frequency, x));
    }

    /// <summary>
    /// (4). Its chance, 1 − e^−rate, is tiny, so this jumps from one coordinate that schools to the next, a variable at a time.
    /// The number skipped is geometric: ⌊−ln(1 − u) / rate⌋.
    /// </summary>
    private void School(double rate)
    {
        double Skipped() => Math.Floor(-Math.Log(1 - Draws.Uniform()) / rate);
        for (double at = Skipped(); at < (double)Individuals.Count * Box.Variables; at += 1 + Skipped())
        {
            int j = (int)((long)at / Individuals.Count);
            int i = (int)((long)at % Individuals.Count);
            Span<double> x = Individuals.Column(j);
            double side = Draws.Uniform() < 0.5 ? 1 : -1;
            double reach = Draws.Uniform() * Draws.Uniform();
            double near = Best[j] + side * reach * Math.Abs(Best[j] - x[i]);
            x[i] = i == 0 ? near : Draws.Uniform() * (near + x[i - 1]) / 2;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void MarkStrays(int variable, Span<double> isOutside)
    {
        Span<double> column = Individuals.PaddedColumn(variable);
        Pack low = Box.Lower[variable], high = Box.Upper[variable];
        for (int i = 0; i < Individuals.Count; i += Pack.Count)
        {
            Pack x = Pack.Load(column[i..]);
            Pack.Select(x >= low & x <= high, Pack.Load(isOutside[i..]), 1).Store(isOutside[i..]);
        }
    }
}
