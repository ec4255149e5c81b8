// BEESO is by Hu, Yang, Abbas and Wei, Journal of Bionic Engineering 20 (2023). We work from its restatement in Lu 2024: J. Lu,
// R. Yang, G. Hu and A. G. Hussien, "Ameliorated snake optimizer-based approximate merging of disk Wang–Ball curves", Biomimetics
// 9 (2024) 134, doi:10.3390/biomimetics9030134, and from a MATLAB listing of unknown authorship. The notation is in
// README.md.
//
// The trials y_i are those of (1) to (5) in Snake.cs, with its sexes and its food z; its (6) is not used. Three strategies
// improve them, and every candidate is clipped and then scored.
//
// Bidirectional search, while exploring. b and w are the best and the worst snake of i's sex.
//   (1) v_ij = x_ij + u_j (x_bj − x_ij) − u′_j (x_wj − x_ij)
//   (2) y_i ← v_i if f(v_i) ≤ f(y_i)
//
// Evolutionary population dynamics, when the eggs hatch. The best ⌈N/2⌉ trials of both sexes are upper, and the rest lower.
//   (3) F = (1 − τ sin(2πk/D)) / 2
//   (4) Upper: v_i = y_p + F (y_q − y_r),  with i, p, q and r all different
//   (5) Lower: v_ij = e_ij + s_j B_j,  where e_ij is z_j or y_ij, with even chances for each coordinate
//   (6) y_i ← v_i if f(v_i) < f(y_i). A lower trial that is not replaced restarts, for better or worse: y_ij ← B_j
//
// Elite opposition, in every generation. Of a sex's n trials, the best max(1, ⌈elite × n⌉) span [α_j, β_j] in coordinate j.
//   (7) o_ij = u_j (α_j + β_j) − y_ij,  or α_j + u′_j (β_j − α_j) if that is outside the box
//   (8) y_i ← o_i if f(o_i) < f(y_i)
//
// Only then does the population change.
//   (9) x_i ← y_i if f(y_i) < f_i
//
// Where Lu 2024 and the listing disagree, we follow the listing:
// - In (3) it prints k + K for τ, which would take |F| into the hundreds, and gives no frequency or phase.
// - In (5) it has one draw for the branch, the sign and the size, which would tie the sign to the branch.
// - Its elite is a tenth of the whole population, and it has no selection after (7).
// Departures from the listing:
// - It scores candidates before clipping them, and some twice. We never score outside the box, and reuse values.
// - It overwrites the accepted mutants of (4). We keep them, as Lu 2024 says to.
// - Its restart has one draw for all coordinates, which confines it to the box's diagonal.
//
// Symbols: x Individuals, y Trials, F weight, p _base, q _plus, r _minus, α _eliteLeast, β _eliteGreatest. _rivals holds the
// batch that challenges the trials: v, the restarts or o, and while exploring all y followed by all v.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>The snake optimizer with bidirectional search, population dynamics and elite opposition.</summary>
internal sealed class Beeso : Snake
{
    private readonly double _eliteShare;
    private readonly Population _rivals, _eliteLeast, _eliteGreatest;
    private readonly Column _base, _plus, _minus, _isUpper, _restarts, _restartNumbers;

    // The worst of the upper trials, or of an elite.
    private readonly Cell _lastChosen;
    private readonly Pass _searchBothWays, _keepBetterOfPair, _choose, _mutate, _markRestarts, _keepBetterMutants, _restart,
        _takeRestarts, _oppose, _keepBestOfThree;
    private Awaiting _awaiting;

    public Beeso(Box box, SearchOptions options)
        : base(box, options, "beeso")
    {
        _eliteShare = Constant("elite", 0.1, maximum: 1);

        // The second half has padding of its own, since it does not start on a granule.
        _rivals = NewScratch(2L * options.Population + Population.Granule, box.Variables);
        _eliteLeast = NewScratch(Sexes, box.Variables);
        _eliteGreatest = NewScratch(Sexes, box.Variables);
        _base = NewColumn();
        _plus = NewColumn();
        _minus = NewColumn();
        _isUpper = NewColumn();
        _lastChosen = NewCells(1)[0];
        Host.ReserveRanks(options.Population);

        // p and q have been used by the time that these are needed.
        _restarts = _base;
        _restartNumbers = _plus;

        _searchBothWays = PerCoordinate(SearchBothWays);
        _keepBetterOfPair = PerCoordinate(KeepBetterOfPair);
        _choose = PerIndividual(Choose);
        _mutate = PerCoordinate(Mutate);
        _markRestarts = Bookkeeping(MarkRestarts);
        _keepBetterMutants = PerCoordinate(step => Moves.KeepBetter(step, Trials, _rivals));
        _restart = PerCoordinate(step => Scatter(step, _rivals));
        _takeRestarts = Bookkeeping(TakeRestarts, isPerCoordinate: true);
        _oppose = PerCoordinate(Oppose);
        _keepBestOfThree = PerCoordinate(KeepBestOfThree);
    }

    /// <summary>Which batch is out being scored.</summary>
    private enum Awaiting
    {
        Pairs,
        Trials,
        Mutants,
        Restarts,
        Opposites,
    }

    protected override Population Explored => _rivals;

    protected override Population? NextBatch(int stage)
    {
        if (stage == 0)
        {
            return FirstBatch();
        }

        switch (_awaiting)
        {
            case Awaiting.Pairs:
                _keepBetterOfPair.Run(Trials.Count);
                return Opposites();
            case Awaiting.Trials:
                return Hatched ? Mutants() : Opposites();
            case Awaiting.Mutants:
                return Restarts();
            case Awaiting.Restarts:
                _takeRestarts.Run(Trials.Count);
                return Opposites();
            default:
                _keepBestOfThree.Run(Trials.Count);
                return null;
        }
    }

    /// <summary>The trials, and while exploring their rivals of (1).</summary>
    private Population FirstBatch()
    {
        Propose();
        if (!IsExploring)
        {
            _awaiting = Awaiting.Trials;
            return Trials;
        }

        FindWorst();
        _searchBothWays.Run(Trials.Count);
        return Rivals(Awaiting.Pairs, 2 * Trials.Count);
    }

    /// <summary>Divides the trials into upper and lower, and makes their mutants.</summary>
    private Population Mutants()
    {
        Workspace.FindRank(Column.FitnessOf(Trials), 0..Trials.Count, Males - 1, _lastChosen);
        _choose.Run(Trials.Count);
        _mutate.Run(Trials.Count);
        return Rivals(Awaiting.Mutants, Trials.Count);
    }

    /// <summary>(6).</summary>
    private Population Restarts()
    {
        _markRestarts.Run(Trials.Count);
        _keepBetterMutants.Run(Trials.Count);
        Workspace.NumberFlags(_restarts, Trials.Count, _restartNumbers, _rivals, most: Trials.Count - Males);
        _restart.Run(_rivals.Count);
        return Rivals(Awaiting.Restarts, _rivals.Count);
    }

    /// <summary>Finds the elite of each sex with its α and β, and makes the opposites.</summary>
    private Population Opposites()
    {
        for (int sex = Male; sex < Sexes; sex++)
        {
            // The nudge keeps a product such as 0.1 × 30 from rounding up past a whole number.
            int count = Sex(sex).End.Value - Sex(sex).Start.Value;
            int elite = Math.Max(1, (int)Math.Ceiling(_eliteShare * count * (1 - 1e-15)));
            Workspace.FindRank(Column.FitnessOf(Trials), Sex(sex), elite - 1, _lastChosen);
            Workspace.FindExtent(Trials, Sex(sex), _lastChosen, _eliteLeast, _eliteGreatest, sex);
        }

        _oppose.Run(Trials.Count);
        return Rivals(Awaiting.Opposites, Trials.Count);
    }

    private Population Rivals(Awaiting awaiting, int count)
    {
        _awaiting = awaiting;
        _rivals.Count = count;
        return _rivals;
    }

    /// <summary>(1).</summary>
    private void SearchBothWays(Step step)
    {
        Term toward = step.Uniform(), away = step.Uniform();
        Term x = step[Individuals];
        Term best = BySex(step, sex => step.At(Individuals, step[BestOfSex[sex]]));
        Term worst = BySex(step, sex => step.At(Individuals, step[WorstOfSex[sex]]));
        step[_rivals, Trials.Count] = step.Clip(MulAdd(away, x - worst, MulAdd(toward, best - x, x)));
    }

    /// <summary>(2).</summary>
    private void KeepBetterOfPair(Step step)
    {
        Term fy = step.Fitness(_rivals), fv = step.Fitness(_rivals, Trials.Count);
        step[Trials] = Select(fv <= fy, step[_rivals, Trials.Count], step[_rivals]);
        step.SetFitness(Trials, Lesser(fy, fv));
    }

    /// <summary>Whether a trial is upper, and p, q and r of (4).</summary>
    private void Choose(Step step)
    {
        Term last = step[_lastChosen], own = step.Fitness(Trials), limit = step.FitnessAt(Trials, last);
        step[_isUpper] = Select(own < limit | (own == limit & step.Individual <= last), 1, 0);
        ThreeOthers(step, step.Number(() => Trials.Count), _base, _plus, _minus);
    }

    private void Mutate(Step step)
    {
        Term origin = step.Uniform(), side = step.Uniform(), place = step.Uniform();

        // (3) and (4)
        Term weight = step.Number(() => (1 - Progress * Math.Sin(2 * Math.PI * (Generation + 1) / Box.Variables)) / 2);
        Term Y(Column who) => step.At(Trials, step[who]);
        Term upper = MulAdd(weight, Y(_plus) - Y(_minus), Y(_base));

        // (5)
        Term e = Select(origin < 0.5, step.At(Individuals, Food(step)), step[Trials]);
        Term lower = MulAdd(Sign(side), step.Place(place), e);
        step[_rivals] = step.Clip(Select(step[_isUpper] > 0, upper, lower));
    }

    /// <summary>The lower trials that (6) does not replace.</summary>
    private void MarkRestarts(Step step) =>
        step[_restarts] = Select(step[_isUpper] > 0 | step.Fitness(_rivals) < step.Fitness(Trials), 0, 1);

    /// <summary>The n-th of them becomes the n-th candidate of the batch.</summary>
    private void TakeRestarts(Step step)
    {
        Condition restarts = step[_restarts] > 0;
        Term n = step[_restartNumbers];
        step[Trials] = Select(restarts, step.At(_rivals, n), step[Trials]);
        step.SetFitness(Trials, Select(restarts, step.FitnessAt(_rivals, n), step.Fitness(Trials)));
    }

    /// <summary>(7).</summary>
    private void Oppose(Step step)
    {
        Term scale = step.Uniform(), retry = step.Uniform();
        Term alpha = BySex(step, sex => step.At(_eliteLeast, sex)), beta = BySex(step, sex => step.At(_eliteGreatest, sex));
        Term opposite = MulAdd(scale, alpha + beta, -step[Trials]);
        step[_rivals] = Select(step.IsInside(opposite), opposite, step.Clip(MulAdd(retry, beta - alpha, alpha)));
    }

    /// <summary>(8) and (9) at once, which saves a pass through memory.</summary>
    private void KeepBestOfThree(Step step)
    {
        Term fx = step.Fitness(Individuals), fy = step.Fitness(Trials), fo = step.Fitness(_rivals);
        Term y = Select(fo < fy, step[_rivals], step[Trials]);
        step[Individuals] = Select(Lesser(fy, fo) < fx, y, step[Individuals]);
        step.SetFitness(Individuals, Lesser(Lesser(fy, fo), fx));
    }
}
