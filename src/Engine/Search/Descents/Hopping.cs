// What a lane does when its descent has ended. This is monotonic basin hopping: R. Leary, J. Global Optim. 18 (2000) 367–383.
//
// - The lane's home is the best minimum that it has reached. It hops from there, uniformly in every variable.
// - Its reach grows while hops fall back into the same minimum, and shrinks while they find worse ones. So it needs no scale.
// - When its patience or its reach runs out, it gives up its home. It then starts anywhere, or hops from the next lane's home.
//   A guess may be wrong by many powers of ten, so where there is one, half of these starts are at any scale from it, and
//   one that lands on a plateau is given up at once.
// - While all its starts have ended at the best point, hops would tell it nothing, and it only starts again.
// - Lane 0 first finishes the best point of the search, if nothing has yet descended from that.

using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

internal sealed class Hopping
{
    /// <summary>Points are the same minimum if their root mean square difference is below this share of the spreads.</summary>
    public const double SameDistance = 1e-5;

    // A descent that gives up ends a little above its minimum. The second share keeps a large offset from making all minima one.
    private const double SameShareOfValue = 1e-9, SameShareOfFall = 1e-7;

    // As shares of each variable's spread. A hop has from half the reach to twice it.
    private const double FirstReach = 0.1, LeastReach = 1e-8, MostReach = 0.6, ReachRange = 4;

    // These settle where about a quarter of the hops fall back. Each further return in a row adds as much again.
    private const double ReachGrowth = 0.5, ReachShrinkage = 0.87;

    // A lane has this many misses, and one more for each variable.
    private const int LeastPatience = 10;

    private const double NeighbourChance = 0.25;

    // Sources that are no lane's home.
    private const int None = -1, BestPoint = -2, Anywhere = -3, AtAnyScale = -4;

    private readonly Optimizer _owner;
    private readonly Region _region;
    private readonly DescentShape _shape;
    private readonly DescentMemory _memory;
    private readonly Fields<Hop> _hops;
    private readonly Fields<Order> _orders;
    private readonly Pass _begin, _judge, _keep, _jump;
    private readonly IntegerNeighbours? _neighbours;

    public Hopping(Optimizer owner, Region region, DescentShape shape, DescentMemory memory)
    {
        (_owner, _region, _shape, _memory) = (owner, region, shape, memory);
        _hops = owner.NewFields<Hop>(memory.Count, Keeping.State);
        _orders = owner.NewFields<Order>(memory.Count, Keeping.Scratch);
        _begin = owner.Bookkeeping(Begin);
        _judge = owner.PerIndividual(Judge);
        _keep = owner.Bookkeeping(Keep, isPerCoordinate: true);
        _jump = owner.PerCoordinate(Jump);
        _neighbours = region.HasIntegers ? new(owner, region, shape, memory, _hops[Hop.IsStart]) : null;
    }

    /// <summary>
    /// What lasts of a lane's hopping: its reach, its hops since one gained, how many of the last fell back, and whether this
    /// descent began anywhere. The rest is its part of the <see cref="DescentNews"/>.
    /// </summary>
    private enum Hop { Reach, Misses, Returns, IsStart, Tried, TriedAt, Starts, Agreeing, NearMiss }

    /// <summary>
    /// Whether the lane's point becomes its home, where its next descent begins, and within what reach of that.
    /// </summary>
    private enum Order { Keeps, Source, Reach }

    /// <summary>Whether the descents are all of their optimizer, whose individuals are then their homes.</summary>
    private bool IsAlone => _memory.Homes == _owner.Individuals;

    private bool HasGuess => _owner.Options.Start is not null;

    /// <summary>
    /// Starts every lane: at its individual if it is one, or else lane 0 at the best point and the rest anywhere.
    /// </summary>
    public void Begin()
    {
        _begin.Run(_memory.Count);
        _neighbours?.Begin();
        _jump.Run(_memory.Count);
    }

    /// <summary>Gives each lane that has ended the start of another descent as its trial.</summary>
    public void Run()
    {
        _judge.Run(_memory.Count);
        _keep.Run(_memory.Count);
        _jump.Run(_memory.Count);
        _neighbours?.Run();
    }

    /// <summary>The step in which each lane tells what it has found.</summary>
    public void Tell(Step step, Fields<Told> told)
    {
        Term proven = step[_memory.Lanes[Lane.Proven]];
        step[told[Told.Proven]] = _neighbours is null ? proven : Greater(proven, _neighbours.Settled(step));
        step[told[Told.Tried]] = step[_hops[Hop.Tried]];
        step[told[Told.TriedAt]] = step[_hops[Hop.TriedAt]];
        step[told[Told.Starts]] = step[_hops[Hop.Starts]];
        step[told[Told.Agreeing]] = step[_hops[Hop.Agreeing]];
        step[told[Told.NearMiss]] = step[_hops[Hop.NearMiss]];
        step[told[Told.IsFinishing]] = step[_memory.Lanes[Lane.IsFinishing]];
    }

    private void Begin(Step step)
    {
        Term source = IsAlone ? step.Individual : Select(step.Individual == 0, BestPoint, Anywhere);
        step[_orders[Order.Source]] = source;
        step[_orders[Order.Reach]] = 0;
        step[_memory.Lanes[Lane.Phase]] = (int)Phase.Fresh;
        step[_memory.Lanes[Lane.IsFinishing]] = Flag(source == BestPoint);
        step[_hops[Hop.Reach]] = FirstReach;
        step[_hops[Hop.IsStart]] = IsAlone ? HasGuess ? 0 : 1 : Flag(source == Anywhere);
        step[_memory.Lanes[Lane.Proven]] = step[_hops[Hop.Tried]] = step[_hops[Hop.NearMiss]] = double.PositiveInfinity;
        step.SetFitness(_memory.Homes, double.PositiveInfinity);
    }

    private void Judge(Step step)
    {
        Term Of(Hop field) => step[_hops[field]];
        Column Own(Lane field) => _memory.Lanes[field];
        Condition hasEnded = step[Own(Lane.Phase)] == (int)Phase.Ended;
        void Set(Column column, Term value) => step[column] = Select(hasEnded, value, step[column]);

        Term value = step.Fitness(_memory.Points), home = step.Fitness(_memory.Homes), best = step.BestValue;
        Term fall = step[Own(Lane.FirstValue)] - value, proven = step[Own(Lane.Proven)];
        Term loose = Lesser(SameShareOfValue * Abs(value), SameShareOfFall * fall);
        Term margin = Select(value < Standing.MostFeasible, Greater(loose, _shape.Sameness * Abs(value)), 0);
        (Term fromHome, Term fromBest) = Distances(step);
        Condition hasHome = home < double.PositiveInfinity;
        Condition returns = hasHome & (Abs(value - home) <= margin | fromHome < SameDistance), gains = value < home & !returns;
        Term misses = Select(gains, 0, Of(Hop.Misses) + 1), inARow = Select(returns, Of(Hop.Returns) + 1, 0);
        Term reach = Of(Hop.Reach) * Select(returns, MulAdd(ReachGrowth, inARow, 1), Select(gains, 1, ReachShrinkage));

        // A descent that went nowhere may be on a plateau. It says nothing of the basins, and until the lane has come down into
        // some smooth minimum, any other method can tell more.
        Condition agrees = (value - margin <= best | fromBest < SameDistance) & fall > 0;
        Condition proves = step[Own(Lane.IsSound)] == 1 & (fall > 0 | (IsAlone ? value : proven) < double.PositiveInfinity);
        Condition seesOneBasin = Of(Hop.IsStart) == 1 & agrees & Of(Hop.Agreeing) == Of(Hop.Starts);
        Condition isSpent = misses > LeastPatience + _shape.Variables | reach > MostReach;
        Term tried = Lesser(value, Of(Hop.Tried));
        Condition finishes = step.Individual == 0 & _shape.IsLower(best, tried);
        Condition isWorthHops = HasGuess ? value < double.PositiveInfinity & fall > margin : value < double.PositiveInfinity;
        Condition leaves = (isSpent | seesOneBasin | !(hasHome | isWorthHops)) & !finishes;
        Term source = Select(finishes, BestPoint, Select(leaves, Elsewhere(step, seesOneBasin), step.Individual));
        reach = Select(leaves, FirstReach, Clamp(reach, LeastReach, MostReach));
        step[_orders[Order.Keeps]] = Flag(hasEnded & value < home);
        step[_orders[Order.Source]] = Select(hasEnded, source, None);
        step[_orders[Order.Reach]] = reach * Pow(ReachRange, step.Uniform() - 0.5);

        Term now = step.Number(() => _owner.Evaluations);
        Set(Column.FitnessOf(_memory.Homes), Select(leaves, double.PositiveInfinity, Lesser(value, home)));
        Set(_hops[Hop.Reach], reach);
        Set(_hops[Hop.Misses], Select(leaves, 0, misses));
        Set(_hops[Hop.Returns], inARow);
        Set(_hops[Hop.IsStart], Flag(source <= Anywhere));
        Set(_hops[Hop.Starts], Of(Hop.Starts) + Of(Hop.IsStart));
        Set(_hops[Hop.Agreeing], Of(Hop.Agreeing) + Select(agrees, Of(Hop.IsStart), 0));
        Set(_hops[Hop.Tried], Select(finishes, best, tried));
        Set(_hops[Hop.TriedAt], Select(finishes | value + margin < Of(Hop.Tried), now, Of(Hop.TriedAt)));
        Set(_hops[Hop.NearMiss], Lesser(NearMiss(step), Of(Hop.NearMiss)));
        Set(Own(Lane.Proven), Select(proves, Lesser(value, proven), proven));
        Set(Own(Lane.IsFinishing), Flag(finishes));
        Set(Own(Lane.Phase), (int)Phase.Fresh);
        Set(Own(Lane.IsPrecise), 0);
    }

    /// <summary>The source of a lane that leaves its home.</summary>
    private Term Elsewhere(Step step, Condition mustStartAfresh)
    {
        Term afresh = HasGuess ? Select(step.Uniform() < 0.5, Anywhere, AtAnyScale) : Anywhere;
        Term neighbour = Select(step.Individual + 1 < _memory.Count, step.Individual + 1, 0);
        return _memory.Count == 1 ? afresh : Select(step.Uniform() < NeighbourChance & !mustStartAfresh, neighbour, afresh);
    }

    /// <summary>The value of a descent that never met the constraints, though they cost it next to nothing. Or else +∞.</summary>
    private Term NearMiss(Step step)
    {
        Term Of(Lane field) => step[_memory.Lanes[field]];
        Condition hasFailed = Of(Lane.Rounds) >= StepControl.MostRounds & step.Fitness(_memory.Points) > Standing.MostFeasible;
        Condition isNear = Of(Lane.DualGain) < _shape.Sameness * Abs(Of(Lane.Value));
        return Select(hasFailed & isNear, Of(Lane.Value), double.PositiveInfinity);
    }

    /// <summary>How far the lane's point is from its home, and from the best point.</summary>
    private (Term FromHome, Term FromBest) Distances(Step step)
    {
        var j = new Loop(_shape.Variables);
        Term x = step.In(j, _memory.Points), perSpread = _region.PerSpread(step, step.VariableIn(j), x);
        Term toHome = (x - step.In(j, _memory.Homes)) * perSpread, toBest = (x - step.BestIn(j)) * perSpread;
        Term[] sums = j.Fold([0, 0], sum => [MulAdd(toHome, toHome, sum[0]), MulAdd(toBest, toBest, sum[1])]);
        return (Sqrt(sums[0] / _shape.Variables), Sqrt(sums[1] / _shape.Variables));
    }

    private void Keep(Step step) =>
        step[_memory.Homes] = Select(step[_orders[Order.Keeps]] == 1, step[_memory.Points], step[_memory.Homes]);

    private void Jump(Step step)
    {
        Term Of(Axis field) => step.At(_region[field], step.Variable);
        Term source = step[_orders[Order.Source]], u = step.Uniform(), home = step.At(_memory.Homes, Greater(source, 0));
        Term hop = _region.Clip(step, MulAdd(step[_orders[Order.Reach]] * MulAdd(2, u, -1), Of(Axis.Width), home));
        Term afresh = _region.Place(step, u);
        afresh = HasGuess ? Select(source == AtAnyScale, _region.AtAnyScale(step, u), afresh) : afresh;
        Term start = Select(source == BestPoint, step.Best, Select(source <= Anywhere, afresh, hop));
        Term whole = Select(Of(Axis.IsInteger) == 1, Floor(start + 0.5), start);
        step[_memory.Trials] = Select(source == None, step[_memory.Trials], whole);
    }
}
