// F. A. Hashim and A. G. Hussien, "Snake Optimizer: A novel meta-heuristic optimization algorithm", Knowledge-Based Systems 242
// (2022) 108320, doi:10.1016/j.knosys.2022.108320. The notation is in README.md.
//
// The first M = ⌈N/2⌉ snakes are male, and the rest female. The food z is the best snake. The n-th male and the n-th female are
// mates, and a male left over takes the first female. With m = min(0, f(z)),
//
//   (1) T = exp(−τ),  Q = c₁ exp(τ − 1)
//   (2) A(r, i) = exp(−(f_r − m) / (f_i − m + 2^−52)),  or 1/e if both values are infinite
//
// Every snake makes a trial y_i, clipped, by the first case that holds:
//
//   (3) Explore, if Q < food-threshold:      y_ij = x_rj + s_j c₂ A(r, i) B_j,  r of i's sex, drawn for each coordinate
//   (4) Feed, if T > temperature-threshold:  y_ij = z_j + s c₃ T u_j (z_j − x_ij)
//   (5) Fight or mate:                       y_ij = x_ij + c₃ A(p, i) u_j (Q x_pj − x_ij)
//       One draw decides for all: with the chance `fight`, p is the best of the other sex, and otherwise it is i's mate
//   (6) After mating, one draw hatches the eggs with the chance `hatch`: y_ij = B_j for the worst male and the worst female
//   (7) x_i ← y_i if f(y_i) < f_i
//
// Departures from the authors' code:
// - The shift m is ours. Without it, values of mixed sign overflow (2); it is 0 when none is negative.
// - (6) draws every coordinate. One draw for them all would confine the hatchling to the box's diagonal.
// - That code has no mate for a male left over.
// Lu 2024 prints c₂ = 0.5, and (5) with a random sign and no Q in a fight. We follow the authors' code.
//
// Symbols: x Individuals, y Trials, z Food, M Males, T _temperature, Q _quantity, m shift, A Ability, p _partners,
// c₁ _foodScale, c₂ _exploreScale, c₃ _stepScale. _pulls holds the factor before u_j in (4) or (5).

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>The snake optimizer.</summary>
internal class Snake : Optimizer
{
    protected const int Male = 0, Female = 1, Sexes = 2;

    private readonly double _foodScale, _exploreScale, _stepScale, _foodThreshold, _temperatureThreshold, _fightChance,
        _hatchChance;
    private readonly Population _eggs;
    private readonly Column _partners, _pulls;
    private readonly Pass _explore, _turn, _feed, _pairRivals, _pairMates, _approach, _hatch, _select;
    private double _temperature, _quantity;

    public Snake(Box box, SearchOptions options, string name = "so")
        : base(name, box, options)
    {
        _foodScale = Constant("c1", 0.5);
        _exploreScale = Constant("c2", 0.05);
        _stepScale = Constant("c3", 2);
        _foodThreshold = Constant("food-threshold", 0.25);
        _temperatureThreshold = Constant("temperature-threshold", 0.6);
        _fightChance = Constant("fight", 0.4, maximum: 1);
        _hatchChance = Constant("hatch", 0.5, maximum: 1);
        Males = (options.Population + 1) / 2;
        Trials = NewScratch(options.Population, box.Variables);
        _eggs = NewScratch(Sexes, box.Variables);
        _partners = NewColumn();
        _pulls = NewColumn();
        BestOfSex = NewCells(Sexes);
        WorstOfSex = NewCells(Sexes);
        _explore = PerCoordinate(Explore);
        _turn = PerIndividual(Turn);
        _feed = PerCoordinate(Feed);
        _pairRivals = PerIndividual(step => Pair(step, Rival(step)));
        _pairMates = PerIndividual(step => Pair(step, Mate(step)));
        _approach = PerCoordinate(Approach);
        _hatch = PerCoordinate(step => Scatter(step, _eggs));
        _select = PerCoordinate(step => Moves.KeepBetter(step, Individuals, Trials));
    }

    internal override bool CanReside => true;

    protected int Males { get; }

    protected Population Trials { get; }

    /// <summary>Where the trials of (3) go.</summary>
    protected virtual Population Explored => Trials;

    /// <summary>An index for each sex, as of the start of the generation.</summary>
    protected Column BestOfSex { get; }

    /// <summary>The same, once <see cref="FindWorst"/> has run.</summary>
    protected Column WorstOfSex { get; }

    protected bool IsExploring => _quantity < _foodThreshold;

    protected bool Hatched { get; private set; }

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            // (7)
            _select.Run(Individuals.Count);
            return null;
        }

        Propose();
        if (Hatched)
        {
            // (6)
            FindWorst();
            _hatch.Run(Sexes);
            Workspace.CopyRow(_eggs, Male, Trials, WorstOfSex[Male]);
            Workspace.CopyRow(_eggs, Female, Trials, WorstOfSex[Female]);
        }

        return Trials;
    }

    /// <summary>Makes every trial by (3), (4) or (5), and decides whether the eggs hatch.</summary>
    protected void Propose()
    {
        // (1)
        _temperature = Math.Exp(-Progress);
        _quantity = _foodScale * Math.Exp(Progress - 1);

        Workspace.FindBest(Column.FitnessOf(Individuals), Sex(Male), BestOfSex[Male]);
        Workspace.FindBest(Column.FitnessOf(Individuals), Sex(Female), BestOfSex[Female]);
        Hatched = false;
        if (IsExploring)
        {
            _explore.Run(Individuals.Count);
        }
        else if (_temperature > _temperatureThreshold)
        {
            _turn.Run(Individuals.Count);
            _feed.Run(Individuals.Count);
        }
        else
        {
            bool isFighting = Draws.Uniform() < _fightChance;
            Hatched = !isFighting && Draws.Uniform() < _hatchChance;
            (isFighting ? _pairRivals : _pairMates).Run(Individuals.Count);
            _approach.Run(Individuals.Count);
        }
    }

    protected void FindWorst()
    {
        Workspace.FindWorst(Column.FitnessOf(Individuals), Sex(Male), WorstOfSex[Male]);
        Workspace.FindWorst(Column.FitnessOf(Individuals), Sex(Female), WorstOfSex[Female]);
    }

    protected Range Sex(int sex) => sex == Male ? 0..Males : Males..Individuals.Count;

    /// <summary>The value for the individual's own sex.</summary>
    protected Term BySex(Step step, Func<int, Term> value) =>
        Select(step.Individual < step.Number(() => Males), value(Male), value(Female));

    /// <summary>The index of z.</summary>
    protected Term Food(Step step)
    {
        Term male = step[BestOfSex[Male]], female = step[BestOfSex[Female]];
        return Select(step.FitnessAt(Individuals, female) < step.FitnessAt(Individuals, male), female, male);
    }

    /// <summary>(2).</summary>
    private Term Ability(Step step, Term other)
    {
        const double Epsilon = 1.0 / (1L << 52);
        Term shift = Lesser(0, step.FitnessAt(Individuals, Food(step)));
        Term exponent = (shift - step.FitnessAt(Individuals, other)) / (step.Fitness(Individuals) - shift + Epsilon);

        // ∞ / ∞ is NaN, and counts as a ratio of equal values.
        return Exp(Select(IsNaN(exponent), -1, exponent));
    }

    /// <summary>(3).</summary>
    private void Explore(Step step)
    {
        Term who = step.Uniform(), side = step.Uniform(), place = step.Uniform();
        Term males = step.Number(() => Males), females = step.Number(() => Individuals.Count - Males);
        Term r = Select(step.Individual < males, Pick(who, males), males + Pick(who, females));
        Term stride = Sign(side) * _exploreScale * step.Place(place);
        step[Explored] = step.Clip(MulAdd(stride, Ability(step, r), step.At(Individuals, r)));
    }

    /// <summary>s c₃ T, for (4).</summary>
    private void Turn(Step step) => step[_pulls] = Sign(step.Uniform()) * step.Number(() => _stepScale * _temperature);

    /// <summary>(4).</summary>
    private void Feed(Step step)
    {
        Term z = step.At(Individuals, Food(step));
        step[Trials] = step.Clip(MulAdd(step[_pulls] * step.Uniform(), z - step[Individuals], z));
    }

    private Term Rival(Step step) => BySex(step, sex => step[BestOfSex[sex == Male ? Female : Male]]);

    private Term Mate(Step step)
    {
        Term i = step.Individual, males = step.Number(() => Males);
        Term female = Select(i + males < step.Number(() => Individuals.Count), i + males, males);
        return Select(i < males, female, i - males);
    }

    /// <summary>p and c₃ A(p, i), for (5).</summary>
    private void Pair(Step step, Term partner)
    {
        step[_partners] = partner;
        step[_pulls] = _stepScale * Ability(step, partner);
    }

    /// <summary>(5).</summary>
    private void Approach(Step step)
    {
        Term x = step[Individuals], partner = step.At(Individuals, step[_partners]);
        Term gap = MulAdd(step.Number(() => _quantity), partner, -x);
        step[Trials] = step.Clip(MulAdd(step[_pulls] * step.Uniform(), gap, x));
    }
}
