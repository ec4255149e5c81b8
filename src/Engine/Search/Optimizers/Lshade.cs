// R. Tanabe and A. S. Fukunaga, "Improving the search performance of SHADE using linear population size reduction", IEEE Congress
// on Evolutionary Computation (2014) 1658–1665, doi:10.1109/CEC.2014.6900380. The notation is in docs/optimizers.md.
//
// There are n individuals, at first N, an archive, at first empty, and a memory whose slots hold M_F and M_CR, at first 1/2. Each
// individual draws a slot, and a standard normal number z. Halves round up.
//
//   (1) CR_i = M_CR + z / 10, limited to [0, 1],  or 0 if M_CR is terminal
//   (2) F_i = min(1, M_F + tan(π (u − 1/2)) / 10),  with u uniform over the values that make it positive
//   (3) v_i = x_i + F_i (x_e − x_i) + F_i (x_a − x_b).  e is one of the best max(2, round(p n)), a is in the population, b is in
//       the population or the archive, and i, a and b are all different
//   (4) y_i comes from v_i and CR_i, and competes with x_i, by (2) to (4) of DifferentialEvolution.cs
//   (5) If f(y_i) < f_i, the old x_i joins the archive, and has the weight w_i = f_i − f(y_i), or 0 if that is infinite
//   (6) If there is any weight, the next slot in turn takes M_F = Σ w F² / Σ w F and M_CR = Σ w CR² / Σ w CR.
//       If Σ w CR = 0, that M_CR is terminal from then on
//   (7) The worst individuals are dropped, down to n = round(N + (4 − N) τ)
//   (8) Random entries of the archive are dropped, down to round(archive × n)
//
// Departures:
// - The paper starts from 18 D individuals, and shrinks by the evaluations spent. We start from N and shrink by generation,
//   because that is how every optimizer here is paced.
// - It has 6 slots and archive = 2.6. Our 5 and 1.4 are those of the authors' MATLAB code.
// - It redraws F until it is positive. (2) has the same distribution, and takes the same time in every lane.
//
// Symbols: x Individuals, y _trials, F _weights, CR _crossovers, e _leader, a _plus, b _minus, p _topShare, w gain.

using System.Numerics.Tensors;
using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Distributions;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>L-SHADE: differential evolution that learns its rates from their successes, in a shrinking population.</summary>
internal sealed class Lshade : Optimizer
{
    private const int LeastPopulation = 4;

    // The variables of a memory slot. Below the floor of a uniform number, the Cauchy draw of F would not be positive.
    private const int MeanWeight = 0, MeanCrossover = 1, CauchyFloor = 2, SlotVariables = 3;
    private const double Terminal = -1;

    // The scale of the normal distribution in (1), and of the Cauchy distribution in (2).
    private const double Spread = 0.1;

    private readonly double _topShare, _archiveShare;
    private readonly Population _archive, _memory, _nextSlot, _trials, _keys;
    private readonly Column _top, _leader, _plus, _minus, _forced, _weights, _crossovers;
    private readonly Pass _choose, _breed, _select;
    private readonly int[] _chosen;
    private int _topCount;

    public Lshade(Box box, SearchOptions options)
        : base("lshade", box, options)
    {
        _topShare = Constant("p", 0.11, maximum: 1);
        _archiveShare = Constant("archive", 1.4, maximum: 10);

        // Until (8), a full archive may also hold every parent of the generation.
        _archive = NewState((int)Math.Min(int.MaxValue, (1 + _archiveShare) * options.Population + 1), box.Variables);
        _memory = NewState((int)Constant("memory", 5, minimum: 1, maximum: 1000), SlotVariables);
        _nextSlot = NewState(1, 1);
        _trials = NewScratch(options.Population, box.Variables);
        _keys = NewScratch(_archive.Capacity, 1);
        _top = NewColumn();
        _leader = NewColumn();
        _plus = NewColumn();
        _minus = NewColumn();
        _forced = NewColumn();
        _weights = NewColumn();
        _crossovers = NewColumn();
        _choose = PerIndividual(Choose);
        _breed = PerCoordinate(Breed);
        _select = PerCoordinate(step => Moves.KeepBetter(step, Individuals, _trials, acceptsTies: true));
        _chosen = new int[_archive.Capacity];
    }

    private ref double NextSlot => ref _nextSlot[0, 0];

    protected override void Start()
    {
        _archive.Count = 0;
        for (int slot = 0; slot < _memory.Count; slot++)
        {
            Remember(slot, 0.5, 0.5);
        }
    }

    protected override Population? NextBatch(int stage)
    {
        if (stage == 0)
        {
            _topCount = Math.Max(2, Round(_topShare * Individuals.Count));
            TensorPrimitives.ConvertTruncating<int, double>(Least(Individuals.Fitness, _topCount), _top.Span);
            _trials.Count = Individuals.Count;
            _choose.Run(Individuals.Count);
            _breed.Run(Individuals.Count);
            return _trials;
        }

        Learn();
        _select.Run(Individuals.Count);

        // (7)
        Shrink(Individuals, Individuals.Fitness, Round(Options.Population + (LeastPopulation - Options.Population) * Progress));

        // (8). Keeping the least of random keys drops random entries.
        Span<double> keys = _keys.Column(0)[.._archive.Count];
        FillUniform(keys);
        Shrink(_archive, keys, Round(_archiveShare * Individuals.Count));
        return null;
    }

    private static int Round(double value) => (int)Math.Floor(value + 0.5);

    private Span<int> Least(ReadOnlySpan<double> values, int count)
    {
        Ranking.Choose(values, _chosen.AsSpan(0, count), _keys.Fitness);
        return _chosen.AsSpan(0, count);
    }

    private void Shrink(Population population, ReadOnlySpan<double> keys, int count)
    {
        if (count < population.Count)
        {
            Rows.Collect(population, count == 0 ? [] : Least(keys, count), population);
        }
    }

    /// <summary>Fills a slot. The F of (2) is 0 where u = 1/2 − arctan(M_F / Spread) / π.</summary>
    private void Remember(int slot, double weight, double crossover) =>
        _memory.SetCandidate(slot, [weight, crossover, 0.5 - Math.Atan(weight / Spread) / Math.PI]);

    /// <summary>(5) and (6).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Learn()
    {
        ReadOnlySpan<double> parents = Individuals.Fitness, trials = _trials.Fitness, f = _weights.Span, cr = _crossovers.Span;
        int count = 0;
        double largest = 0;
        for (int i = 0; i < parents.Length; i++)
        {
            _chosen[count] = i;
            count += trials[i] < parents[i] ? 1 : 0;
            largest = double.IsFinite(parents[i] - trials[i]) ? Math.Max(largest, parents[i] - trials[i]) : largest;
        }

        // Weights are taken relative to the largest, so that their sums cannot overflow.
        double sumF = 0, sumFF = 0, sumCr = 0, sumCrCr = 0;
        foreach (int i in _chosen.AsSpan(0, count))
        {
            double gain = double.IsFinite(parents[i] - trials[i]) ? (parents[i] - trials[i]) / largest : 0;
            sumF += gain * f[i];
            sumFF += gain * f[i] * f[i];
            sumCr += gain * cr[i];
            sumCrCr += gain * cr[i] * cr[i];
        }

        Rows.Collect(Individuals, _chosen.AsSpan(0, count), _archive, _archive.Count);
        if (sumF > 0)
        {
            int slot = (int)NextSlot;
            bool isTerminal = sumCr == 0 || _memory[slot, MeanCrossover] == Terminal;
            Remember(slot, sumFF / sumF, isTerminal ? Terminal : sumCrCr / sumCr);
            NextSlot = (slot + 1) % _memory.Count;
        }
    }

    /// <summary>All that is drawn once an individual.</summary>
    private void Choose(Step step)
    {
        Term normal = Normal(step), slot = Pick(step.Uniform(), step.Number(() => _memory.Count));
        Term Remembered(int variable) => step.At(new Column(_memory, variable), slot);

        // (1)
        Term meanCrossover = Remembered(MeanCrossover);
        step[_crossovers] = Select(meanCrossover > Terminal, Clamp(MulAdd(normal, Spread, meanCrossover), 0, 1), 0);

        // (2)
        Term floor = Remembered(CauchyFloor);
        Term angle = Math.PI * (MulAdd(step.Uniform() + HalfStep, 1 - floor, floor) - 0.5);
        step[_weights] = Lesser(MulAdd(Sin(angle) / Cos(angle), Spread, Remembered(MeanWeight)), 1);

        // e, a and b of (3), where the archive is numbered after the population.
        Term self = step.Individual, count = step.Number(() => Individuals.Count);
        step[_leader] = step.At(_top, Pick(step.Uniform(), step.Number(() => _topCount)));
        Term plus = Skip(Pick(step.Uniform(), count - 1), self);
        Term other = Pick(step.Uniform(), count + step.Number(() => _archive.Count) - 2);
        step[_plus] = plus;
        step[_minus] = Skip(Skip(other, Lesser(self, plus)), Greater(self, plus));
        step[_forced] = Pick(step.Uniform(), step.Number(() => Box.Variables));
    }

    /// <summary>(3), and the trials of (4).</summary>
    private void Breed(Step step)
    {
        Term X(Term who) => step.At(Individuals, who);
        Term x = step[Individuals], b = step[_minus], count = step.Number(() => Individuals.Count);
        Term other = Select(b < count, X(Lesser(b, count - 1)), step.At(_archive, Greater(b - count, 0)));
        Term mutant = MulAdd(step[_weights], X(step[_leader]) - x + (X(step[_plus]) - other), x);
        step[_trials] = DifferentialEvolution.Cross(step, mutant, x, step[_crossovers], step[_forced]);
    }
}
