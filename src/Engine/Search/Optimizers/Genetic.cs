// Hu 2019 compares with a genetic algorithm, and gives its two chances but no operators. Ours are standard ones:
// - Blend crossover, BLX-0.5: L. J. Eshelman and J. D. Schaffer, "Real-coded genetic algorithms and interval-schemata",
//   Foundations of Genetic Algorithms 2 (1993) 187–202, doi:10.1016/B978-0-08-094832-4.50018-0.
// - Non-uniform mutation: Z. Michalewicz, "Genetic Algorithms + Data Structures = Evolution Programs", 3rd edition, Springer
//   (1996), doi:10.1007/978-3-662-03315-9.
// The notation is in README.md.
//
// Children 2n and 2n + 1 are a pair. An odd population leaves out the last pair's second child.
//
//   (1) Child i has a parent a: the better of two random individuals, or the first if they tie. b is the other child's parent
//   (2) y_ij = clip(a_j + γ_j (b_j − a_j)).  A pair shares γ_j = 2u_j − 1/2 with the chance `crossover`, and otherwise γ = 0
//   (3) η = (1 − τ′)^5
//   (4) With the chance `mutation` for each coordinate, y_ij ← y_ij + (e_j − y_ij) (1 − u_j^η),  where e_j is l_j or h_j, evenly
//   (5) The children replace the population. If the old g is better than them all, it replaces the worst
//
// Departure: the two children of (2) share their draws, so they lie symmetrically about their parents' midpoint.
//
// Symbols: y _children, a _parents, η shrink, the old g _elite. _blends is 1 for those that cross over.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Picks;

namespace CurveSwarm.Search;

/// <summary>A real-coded genetic algorithm.</summary>
internal sealed class Genetic : Optimizer
{
    private const int BestChild = 0, WorstChild = 1;

    private readonly double _crossover, _mutation;
    private readonly Population _children, _elite;
    private readonly Column _parents, _otherParents, _blends, _extremes, _replaced;
    private readonly Pass _select, _pair, _breed, _growUp, _findPlaceOfElite;

    public Genetic(Box box, SearchOptions options)
        : base("ga", box, options)
    {
        _crossover = Constant("crossover", 0.5, maximum: 1);
        _mutation = Constant("mutation", 0.1, maximum: 1);
        _children = NewScratch(options.Population, box.Variables);
        _elite = NewScratch(1, box.Variables);
        _parents = new Column(NewScratch(options.Population + 1L, 0));
        _otherParents = NewColumn();
        _blends = NewColumn();
        _extremes = NewCells(2);
        _replaced = NewCells(1);
        _select = PerIndividual(HoldTournaments);
        _pair = Bookkeeping(FindOtherParent);
        _breed = PerCoordinate(Breed);
        _growUp = Bookkeeping(step => Moves.Copy(step, _children, Individuals), isPerCoordinate: true);
        _findPlaceOfElite = Bookkeeping(FindPlaceOfElite);
    }

    internal override bool CanReside => true;

    protected override Population? NextBatch(int stage)
    {
        int count = Individuals.Count;
        if (stage == 0)
        {
            PutBest(_elite, 0);

            // The child that an odd population leaves out still has a parent.
            _select.Run(count + count % 2);
            _pair.Run(count);
            _breed.Run(count);
            return _children;
        }

        // (5)
        Workspace.FindBest(Column.FitnessOf(_children), 0..count, _extremes[BestChild]);
        Workspace.FindWorst(Column.FitnessOf(_children), 0..count, _extremes[WorstChild]);
        _findPlaceOfElite.Run(1);
        _growUp.Run(count);
        Workspace.CopyRow(_elite, 0, Individuals, _replaced[0]);
        return null;
    }

    /// <summary>a of (1), and which pairs cross over.</summary>
    private void HoldTournaments(Step step)
    {
        Term count = step.Number(() => Individuals.Count);
        Term first = Pick(step.Uniform(), count), second = Pick(step.Uniform(), count);
        step[_parents] = Select(step.FitnessAt(Individuals, second) < step.FitnessAt(Individuals, first), second, first);
        step[_blends] = Select(step.UniformOfPair() < _crossover, 1, 0);
    }

    /// <summary>b of (1).</summary>
    private void FindOtherParent(Step step)
    {
        Term i = step.Individual;
        step[_otherParents] = step.At(_parents, Select(2 * Floor(i / 2) == i, i + 1, i - 1));
    }

    private void Breed(Step step)
    {
        Term share = step.UniformOfPair(), chance = step.Uniform(), size = step.Uniform();

        // (2)
        Term a = step.At(Individuals, step[_parents]), b = step.At(Individuals, step[_otherParents]);
        Term gamma = Select(step[_blends] > 0, MulAdd(share, 2, -0.5), 0);
        Term child = step.Clip(MulAdd(gamma, b - a, a));

        // (3)
        Term shrink = step.Number(() => Math.Pow(1 - ProgressBefore, 5));

        // (4). The half of the mutation chance that a draw falls in picks the bound to move towards.
        Term bound = Select(chance < _mutation / 2, step.Low, step.High);
        Term mutant = MulAdd(bound - child, 1 - Exp(shrink * Log(size)), child);
        step[_children] = Select(chance < _mutation, step.Clip(mutant), child);
    }

    /// <summary>The child that the old g replaces in (5), or −1.</summary>
    private void FindPlaceOfElite(Step step)
    {
        Condition isBetter = step.FitnessAt(_elite, 0) < step.FitnessAt(_children, step[_extremes[BestChild]]);
        step[_replaced] = Select(isBetter, step[_extremes[WorstChild]], -1);
    }
}
