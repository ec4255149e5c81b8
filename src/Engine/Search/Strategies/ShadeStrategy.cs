// R. Tanabe and A. S. Fukunaga, "Improving the search performance of SHADE using linear population size reduction", IEEE Congress
// on Evolutionary Computation (2014) 1658–1665, doi:10.1109/CEC.2014.6900380. The notation is in Optimizers/README.md.
//
// There are n individuals, at first n₀, an archive of round(archive × n), and a memory whose slots hold M_F and M_CR. Each
// individual draws a slot, and a standard normal number z. τ is the share of the run that is done, and halves round up.
// ShadeRules has the constants, of which L-SHADE takes CR_min = 0, F_max = 1, γ = 1 and β = 0.
//
//   (1) The worst individuals are dropped, down to n = round(n₀ + (4 − n₀) τ), and the last entries of the archive
//   (2) CR_i = M_CR + z / 10, limited to [CR_min, 1],  or 0 if M_CR is terminal
//   (3) F_i = min(F_max, M_F + tan θ / 10),  with θ uniform over the angles below π/2 that make it positive
//   (4) v_i = x_i + γ F_i (x_e − x_i) + F_i (x_a − x_b).  e is one of the best max(2, round(p n)), a is in the population, b is
//       in the population or the archive, and i, a and b are all different
//   (5) y_i comes from v_i and CR_i, and competes with x_i, by (2) to (4) of DifferentialEvolution.cs
//   (6) If f(y_i) < f_i, it has the weight w_i = f_i − f(y_i), or 0 if that is infinite. The old x_i takes place i + S of the
//       archive, if there is one. S is drawn for the generation. There are as many places as entries and such winners
//       together, or n if that is more, and they wrap round
//   (7) If there is any weight, the next slot in turn keeps a share β of itself, and takes the rest from Σ w F² / Σ w F and
//       Σ w CR² / Σ w CR. If Σ w CR = 0, that M_CR is terminal from then on
//
// Departures:
// - The paper's archive starts empty and drops random entries. Ours starts as copies of the population, and by (6) an
//   entry lasts as long. So its size is known without asking a device, and no two parents want one place.
// - It redraws F until it is positive. (3) has the same distribution, and takes the same time in every lane.
//
// Symbols: x the first individuals of _pool, where the archive follows them, y Trials, the rest the names of _choices.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Distributions;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>Differential evolution with a history of successes, which <c>lshade</c> and the portfolio both run.</summary>
internal sealed partial class ShadeStrategy
{
    private const int LeastPopulation = 4;
    private const double Terminal = -1;

    // Weights are scaled by this, which changes no mean, so that their sums cannot overflow.
    private const double GainScale = 1.0 / (1L << 32);

    // The scale of the normal distribution in (2), and of the Cauchy distribution in (3).
    private const double Spread = 0.1;

    private readonly Optimizer _owner;
    private readonly Region _region;
    private readonly ShadeRules _rules;
    private readonly Population _pool;
    private readonly Fields<Slot> _memory;
    private readonly Fields<Choice> _choices;
    private readonly Ranks _ranks;
    private readonly Column _sums, _winners, _partials;
    private readonly Pass _fill, _choose, _breed, _judge, _seat, _contest, _remember;
    private ShadeRules.Rates _rates;
    private int _first, _count;
    private double _shift;

    /// <param name="owner">Gives it memory and random numbers.</param>
    /// <param name="region">Where it searches.</param>
    /// <param name="trials">Its batch, with room for the largest n₀.</param>
    /// <param name="rules">Its constants.</param>
    public ShadeStrategy(Optimizer owner, Region region, Population trials, ShadeRules rules)
    {
        (_owner, _region, Trials, _rules) = (owner, region, trials, rules);
        int capacity = trials.Capacity;
        _pool = owner.NewPart(
            Population.Padded(capacity) + (long)(rules.ArchiveShare * capacity + 0.5), trials.Variables, Keeping.State);
        _pool.Count = 0;
        _memory = owner.NewFields<Slot>(rules.Slots, Keeping.State);
        _choices = owner.NewFields<Choice>(capacity, Keeping.Scratch);
        _ranks = owner.NewRanks(capacity);
        _sums = new(owner.NewPart(Rates, 0, Keeping.Scratch));
        _winners = new(owner.NewPart(1, 0, Keeping.Scratch));
        _partials = new(owner.NewPart(WeightedSum.Room(capacity, 1, Rates), 0, Keeping.Scratch));
        _fill = owner.Bookkeeping(Fill, isPerCoordinate: true);
        _choose = owner.PerIndividual(Choose);
        _breed = owner.PerCoordinate(Breed);
        _judge = owner.Bookkeeping(Judge);
        _seat = owner.Bookkeeping(Seat);
        _contest = owner.Bookkeeping(Contest, isPerCoordinate: true);
        _remember = owner.Bookkeeping(Remember);
    }

    /// <summary>M_F, M_CR, and in every slot the index of the one that learns next.</summary>
    private enum Slot { Weight, Crossover, Turn }

    /// <summary>
    /// F, F², CR and CR², which (7) sums; e, a, b and the forced coordinate; 1 for a winner, w and the place in the archive.
    /// </summary>
    private enum Choice { Weight, WeightSquared, Crossover, CrossoverSquared, Leader, Plus, Minus, Forced, Wins, Gain, Place }

    public Population Trials { get; }

    /// <summary>The values of the individuals, and then of others.</summary>
    public Column Values => Column.FitnessOf(_pool);

    /// <summary>n.</summary>
    public int Count => _count;

    private static int Rates => (int)Choice.CrossoverSquared + 1;

    /// <summary>Steps also write the padding after the individuals, so the archive starts beyond it.</summary>
    private int ArchiveStart => Population.Padded(_first);

    private int ArchiveCount => Round(_rules.ArchiveShare * _count);

    /// <summary>Begins a run from what its batch holds now, which has been scored.</summary>
    public void Begin()
    {
        Resize(Trials.Count, Trials.Count);
        _fill.Run(_pool.Count);
        for (int slot = 0; slot < _rules.Slots; slot++)
        {
            double? held = slot == _rules.Slots - 1 ? _rules.LastSlot : null;
            _memory.Numbers.SetCandidate(slot, [held ?? _rules.First.Weight, held ?? _rules.First.Crossover, 0]);
        }

        _owner.Workspace.Send(_memory.Numbers);
    }

    /// <summary>(1) to (4), and the trials of (5).</summary>
    public Population Propose(double tau)
    {
        int kept = Math.Clamp(Round(_first + (LeastPopulation - _first) * tau), LeastPopulation, _count);
        _owner.Workspace.Rank(Values, Segments.Whole(_count), _ranks);
        if (kept < _count)
        {
            _owner.Workspace.DropWorst(_pool, _ranks, _count, kept);
        }

        Resize(_first, kept);
        _rates = _rules.At(tau);
        _choose.Run(_count);
        _breed.Run(_count);
        Trials.Count = _count;
        return Trials;
    }

    /// <summary>The contest of (5), then (6) and (7), once the trials have been scored.</summary>
    public void Learn()
    {
        WeightedSum SumOf(Choice weights, Choice first, int count, Column sums) =>
            new(_choices[weights], _choices[first], count, Segments.Whole(_count), sums, _partials);
        _shift = _owner.Draws.Uniform();
        _judge.Run(_count);
        if (!_rules.ArchivesEveryParent)
        {
            _owner.Workspace.Sum(SumOf(Choice.Wins, Choice.Wins, 1, _winners));
        }

        _seat.Run(_count);
        _owner.Workspace.Scatter(_pool, _choices[Choice.Place], _count);
        _contest.Run(_count);
        _owner.Workspace.Sum(SumOf(Choice.Gain, Choice.Weight, Rates, _sums));
        _remember.Run(_rules.Slots);
    }

    /// <summary>Puts the owner's best candidate in place of the worst individual.</summary>
    public void AdoptBest() => _owner.ReplaceWorst(_pool, _count);

    private static int Round(double value) => (int)Math.Floor(value + 0.5);

    private void Resize(int first, int count)
    {
        (_first, _count) = (first, count);
        _pool.Count = ArchiveStart + ArchiveCount;
    }

    /// <summary>The batch is copied to the individuals, and round and round to the archive.</summary>
    private void Fill(Step step)
    {
        Term start = step.Number(() => ArchiveStart), count = step.Number(() => _count);
        Term place = Select(step.Individual < start, step.Individual, step.Individual - start);
        Term source = place - count * Floor((place + 0.5) / count);
        step[_pool] = step.At(Trials, source);
        step.SetFitness(_pool, step.FitnessAt(Trials, source));
    }

    /// <summary>All that is drawn once an individual.</summary>
    private void Choose(Step step)
    {
        Term normal = Normal(step), slot = Pick(step.Uniform(), step.Number(() => _rules.Slots));
        Term meanCrossover = step.At(_memory[Slot.Crossover], slot), meanWeight = step.At(_memory[Slot.Weight], slot);

        // (2)
        Term crossover = Clamp(MulAdd(normal, Spread, meanCrossover), step.Number(() => _rates.LeastCrossover), 1);
        crossover = Select(meanCrossover > Terminal, crossover, 0);
        step[_choices[Choice.Crossover]] = crossover;
        step[_choices[Choice.CrossoverSquared]] = crossover * crossover;

        // (3). In single precision, an angle can be rounded past either end.
        Term least = -Atan(meanWeight / Spread), angle = MulAdd(step.Uniform() + HalfStep, Math.PI / 2 - least, least);
        Term weight = Lesser(Abs(MulAdd(Tan(angle), Spread, meanWeight)), step.Number(() => _rates.MostWeight));
        step[_choices[Choice.Weight]] = weight;
        step[_choices[Choice.WeightSquared]] = weight * weight;

        // e, a and b of (4), where the archive is numbered after the population.
        Term self = step.Individual, count = step.Number(() => _count);
        Term top = step.Number(() => Math.Max(2, Round(_rates.TopShare * _count)));
        step[_choices[Choice.Leader]] = step.At(_ranks.Order, Pick(step.Uniform(), top));
        Term plus = Skip(Pick(step.Uniform(), count - 1), self);
        Term other = Pick(step.Uniform(), step.Number(() => _count + ArchiveCount - 2));
        Term minus = Skip(Skip(other, Lesser(self, plus)), Greater(self, plus));
        step[_choices[Choice.Plus]] = plus;
        step[_choices[Choice.Minus]] = Select(minus < count, minus, minus + step.Number(() => ArchiveStart - _count));
        step[_choices[Choice.Forced]] = Pick(step.Uniform(), step.Number(() => Trials.Variables));
    }

    /// <summary>(4), and the trials of (5).</summary>
    private void Breed(Step step)
    {
        Term Own(Choice choice) => step[_choices[choice]];
        Term X(Choice who) => step.At(_pool, Own(who));
        Term x = step[_pool], difference = X(Choice.Plus) - X(Choice.Minus);
        Term direction = MulAdd(step.Number(() => _rates.Pull), X(Choice.Leader) - x, difference);
        Term mutant = MulAdd(Own(Choice.Weight), direction, x);
        step[Trials] =
            DifferentialEvolution.Cross(step, mutant, _region.Clip(step, mutant), x, Own(Choice.Crossover), Own(Choice.Forced));
    }

    /// <summary>w of (6).</summary>
    private void Judge(Step step)
    {
        Condition wins = step.Fitness(Trials) < step.Fitness(_pool);
        Term gain = _rules.WeighsByDistance ? Distance(step) : step.Fitness(_pool) - step.Fitness(Trials);
        step[_choices[Choice.Gain]] = Select(wins & gain < double.PositiveInfinity, gain * GainScale, 0);
        step[_choices[Choice.Wins]] = Flag(wins);
    }

    /// <summary>The places of (6).</summary>
    private void Seat(Step step)
    {
        Term entries = step.Number(() => ArchiveCount), winners = _rules.ArchivesEveryParent ? 0 : step[_winners[0]];
        Term places = Greater(entries + winners, step.Number(() => _count));
        Term shifted = step.Individual + Pick(step.Number(() => _shift), places);
        Term place = Select(shifted < places, shifted, shifted - places);
        step[_choices[Choice.Place]] =
            Select(step[_choices[Choice.Wins]] == 1 & place < entries, place + step.Number(() => ArchiveStart), -1);
    }

    private Term Distance(Step step)
    {
        var variables = new Loop(Trials.Variables);
        Term perWidth = step.At(_region[Axis.PerWidth], step.VariableIn(variables));
        Term gap = (step.In(variables, Trials) - step.In(variables, _pool)) * perWidth;
        return Sqrt(variables.Fold(0, sum => MulAdd(gap, gap, sum)));
    }

    /// <summary>The contest of (5). What lies past the individuals is saved with them, and so is left as it is.</summary>
    private void Contest(Step step)
    {
        Condition wins = step.Individual < step.Number(() => _count) & step.Fitness(Trials) <= step.Fitness(_pool);
        step[_pool] = Select(wins, step[Trials], step[_pool]);
        step.SetFitness(_pool, Select(wins, step.Fitness(Trials), step.Fitness(_pool)));
    }

    /// <summary>(7), in a step on the slots.</summary>
    private void Remember(Step step)
    {
        Term Sum(Choice rate) => step[_sums[(int)rate]];
        Term Blended(Slot slot, Term mean) => MulAdd(_rules.Inertia, step[_memory[slot]], (1 - _rules.Inertia) * mean);
        Term turn = step[_memory[Slot.Turn]], weight = step[_memory[Slot.Weight]], crossover = step[_memory[Slot.Crossover]];
        Condition hasWeight = Sum(Choice.Weight) > 0, hasCrossed = Sum(Choice.Crossover) > 0;
        Term nextWeight = Blended(Slot.Weight, Sum(Choice.WeightSquared) / Sum(Choice.Weight));
        Term nextCrossover =
            Blended(Slot.Crossover, Select(hasCrossed, Sum(Choice.CrossoverSquared) / Sum(Choice.Crossover), 0));
        if (_rules.Inertia == 0)
        {
            nextCrossover = Select(hasCrossed & crossover > Terminal, nextCrossover, Terminal);
        }

        Term learning = step.Number(() => _rules.LastSlot is null ? _rules.Slots : _rules.Slots - 1);
        step[_memory[Slot.Weight]] = Select(hasWeight & turn == step.Individual, nextWeight, weight);
        step[_memory[Slot.Crossover]] = Select(hasWeight & turn == step.Individual, nextCrossover, crossover);
        step[_memory[Slot.Turn]] = Select(hasWeight, Select(turn + 1 < learning, turn + 1, 0), turn);
    }
}
