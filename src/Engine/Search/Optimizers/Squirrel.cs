// M. Jain, V. Singh and A. Rani, "A novel nature-inspired algorithm for optimization: Squirrel search algorithm", Swarm and
// Evolutionary Computation 44 (2019) 148–175, doi:10.1016/j.swevo.2018.02.013. Our source is its restatement in Liu 2021, set
// beside other implementations. The notation is in README.md.
//
//   (1) The best squirrel is on the hickory tree H, and stays there. The next three are on acorn trees, the rest on normal trees
//   (2) The target t is H from an acorn tree. From a normal tree it is H with chance 1/2, and each acorn tree with chance 1/6
//   (3) C_L = 0.675 + (1.5 − 0.675) u,  d = height-loss × C_L / (scale × C_D)
//   (4) x_i ← clip(x_i + G d (t − x_i)),  or with the chance `predator`, x_ij ← B_j
//   (5) The season ends if S < 10^−5 / 365^(2.5 τ), where S is the mean distance from H of the three that left acorn trees
//   (6) If it ends, those from normal trees relocate: x_ij ← clip(l_j + 0.01 Λ_j (h_j − l_j))
//
// Every move is kept, for better or worse. (3) is the length of a glide that loses a given height at the angle arctan(C_D / C_L),
// for a lift coefficient C_L between 0.675 and 1.5. (6) lands near the lower corner of the box, as published.
//
// Departures from Liu 2021:
// - It swaps lift and drag in the angle, and omits the scale of 18. G d is then 7 to 15, and the search diverges.
// - Its height loss is 9, which lets G d reach 2.4. Ours is the 8 of other implementations.
// - Its S sums signed differences, which cancel. Ours is Euclidean.
// - It gives no chances for (2), so those are ours, and does not define the Lévy step of (6).
//
// Symbols: x Individuals, G _glide, C_D the constant `drag`, d / C_L _distancePerLift, S distance. _trees holds H and then
// the acorn trees. Rank r is kept in place N − 1 − r for r up to 3, so that the batch can leave out the best squirrel.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.Distributions;

namespace CurveSwarm.Search;

/// <summary>The squirrel search algorithm.</summary>
internal sealed class Squirrel : Optimizer
{
    // Ranks, which are the rows of _trees.
    private const int Hickory = 0, FirstAcorn = 1, SecondAcorn = 2, ThirdAcorn = 3, Trees = 4;

    private const double LeastLift = 0.675, GreatestLift = 1.5;

    private readonly double _glide, _predatorChance, _distancePerLift;
    private readonly Population _trees;
    private readonly Variates<Draw> _variates;
    private readonly Column _byFitness, _byIndex, _distances, _relocating;
    private readonly Pass _sortByIndex, _fly, _measure, _testSeason, _relocate;

    public Squirrel(Box box, SearchOptions options)
        : base("squirrel", box, options)
    {
        _glide = Constant("glide", 1.9);
        _predatorChance = Constant("predator", 0.1, maximum: 1);
        double heightLoss = Constant("height-loss", 8);
        _distancePerLift = heightLoss / (Constant("scale", 18, minimum: 1e-9) * Constant("drag", 0.6, minimum: 1e-9));
        _trees = NewScratch(Trees, box.Variables);
        _variates = NewVariates<Draw>();
        _byFitness = NewCells(Trees);
        _byIndex = NewCells(Trees);
        _distances = NewCells(Trees);
        _relocating = NewCells(1);
        _sortByIndex = Bookkeeping(SortByIndex);
        _fly = PerCoordinate(Fly);
        _measure = Bookkeeping(Measure);
        _testSeason = Bookkeeping(TestSeason);
        _relocate = PerCoordinate(Relocate);
    }

    private enum Draw
    {
        Target,
        Predator,
        Lift,
    }

    internal override bool CanReside => true;

    private int Last => Options.Population - 1;

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            Individuals.Count = Last + 1;
            Workspace.CopyRow(_trees, Hickory, Individuals, Last);
            return null;
        }

        Rank();
        Individuals.Count = Last;
        _variates.Draw(Last);
        _fly.Run(Last);
        _measure.Run(Trees);
        _testSeason.Run(1);
        _relocate.Run(Last, fewer: _relocating[0]);
        return Individuals;
    }

    /// <summary>(1): swaps the best four into the last four places, sorts them there, and notes their trees.</summary>
    private void Rank()
    {
        Column fitness = Column.FitnessOf(Individuals);
        int first = Last - (Trees - 1);
        Workspace.FindBest(fitness, 0..Individuals.Count, _byFitness[0], Trees);

        // From the highest index down, no swap moves one that is still to come.
        _sortByIndex.Run(Trees);
        for (int k = Trees - 1; k >= 0; k--)
        {
            Workspace.SwapRows(Individuals, _byIndex[k], first + k);
        }

        for (int rank = 0; rank < Trees; rank++)
        {
            Workspace.FindBest(fitness, first..(first + Trees - rank), _byFitness[rank]);
            Workspace.SwapRows(Individuals, _byFitness[rank], Last - rank);
            Workspace.CopyRow(Individuals, Last - rank, _trees, rank);
        }
    }

    /// <summary>Place k takes the index that has k smaller ones among the four.</summary>
    private void SortByIndex(Step step)
    {
        Term[] indices = [.. Enumerable.Range(0, Trees).Select(rank => step[_byFitness[rank]])];
        Term Smaller(Term index) => Sum(Trees, other => Select(indices[other] < index, 1, 0));
        step[_byIndex] = Sum(Trees, k => Select(Smaller(indices[k]) == step.Individual, indices[k], 0));
    }

    private Condition IsOnAcorn(Step step) => step.Individual > step.Number(() => Last - Trees);

    /// <summary>(2) to (4).</summary>
    private void Fly(Step step)
    {
        Term x = step[Individuals], choice = step[_variates[Draw.Target]];
        Term Tree(int rank) => step.At(_trees, rank);

        // (2)
        Term acorn = Select(choice < 4.0 / 6, Tree(FirstAcorn), Select(choice < 5.0 / 6, Tree(SecondAcorn), Tree(ThirdAcorn)));
        Term target = Select(choice < 0.5 | IsOnAcorn(step), Tree(Hickory), acorn);

        // (3) and (4)
        Term lift = MulAdd(step[_variates[Draw.Lift]], GreatestLift - LeastLift, LeastLift);
        Term glided = MulAdd(_glide * _distancePerLift * lift, target - x, x);
        Condition meetsPredator = step[_variates[Draw.Predator]] < _predatorChance;
        step[Individuals] = Select(meetsPredator, step.Place(step.Uniform()), step.Clip(glided));
    }

    /// <summary>How far from H the squirrel of each rank is.</summary>
    private void Measure(Step step) =>
        step[_distances] = Sqrt(step.SquaredDistance(Individuals, step.Number(() => Last) - step.Individual, _trees, Hickory));

    /// <summary>(5): all relocate, or none.</summary>
    private void TestSeason(Step step)
    {
        Term distance = (step[_distances[FirstAcorn]] + step[_distances[SecondAcorn]] + step[_distances[ThirdAcorn]]) / 3;
        Term least = step.Number(() => 1e-5 / Math.Pow(365, 2.5 * Progress));
        step[_relocating] = Select(distance < least, step.Number(() => Last), 0);
    }

    /// <summary>(6).</summary>
    private void Relocate(Step step)
    {
        Term landed = step.Clip(MulAdd(Levy(step), 0.01 * (step.High - step.Low), step.Low));
        step[Individuals] = Select(IsOnAcorn(step), step[Individuals], landed);
    }
}
