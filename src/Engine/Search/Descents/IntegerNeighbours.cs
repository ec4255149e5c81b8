using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>
/// Integers do not descend. So lane 0 also sets out from each neighbour of the best point, which is 1 away in one integer, and
/// that point is a minimum only once none of them has led lower.
/// </summary>
internal sealed class IntegerNeighbours
{
    private readonly Region _region;
    private readonly DescentShape _shape;
    private readonly DescentMemory _memory;
    private readonly Column _isStart;
    private readonly Fields<Tour> _tour;
    private readonly Fields<Order> _order;
    private readonly Pass _begin, _choose, _place;

    /// <param name="owner">The optimizer.</param>
    /// <param name="region">Its region.</param>
    /// <param name="shape">What is minimised.</param>
    /// <param name="memory">The descents.</param>
    /// <param name="isStart">1 for a descent that began anywhere, which one from a neighbour did not.</param>
    public IntegerNeighbours(Optimizer owner, Region region, DescentShape shape, DescentMemory memory, Column isStart)
    {
        (_region, _shape, _memory, _isStart) = (region, shape, memory, isStart);
        _tour = owner.NewFields<Tour>(1, Keeping.State);
        _order = owner.NewFields<Order>(1, Keeping.Scratch);
        _begin = owner.Bookkeeping(
            step => step[_tour[Tour.Centre]] = step[_tour[Tour.Settled]] = double.PositiveInfinity, name: "Begin");
        _choose = owner.Bookkeeping(Choose);
        _place = owner.Bookkeeping(Place, isPerCoordinate: true);
    }

    /// <summary>
    /// The value whose neighbours are being tried, the latest of those, how many are left, and the last value of which all were
    /// tried.
    /// </summary>
    private enum Tour { Centre, Neighbour, Left, Settled }

    /// <summary>Whether the lane sets out from the latest neighbour now.</summary>
    private enum Order { Visits }

    public void Begin() => _begin.Run(1);

    /// <summary>The least value from which no neighbour led lower.</summary>
    public Term Settled(Step step) => step.At(_tour[Tour.Settled], 0);

    /// <summary>If lane 0 has just been given a start that can wait, gives it the next neighbour instead.</summary>
    public void Run()
    {
        _choose.Run(1);
        _place.Run(1);
    }

    private void Choose(Step step)
    {
        Term Of(Tour field) => step[_tour[field]];
        Condition hasStart = step.Individual == 0 & step[_memory.Lanes[Lane.Phase]] == (int)Phase.Fresh;
        Condition isFree = hasStart & step[_memory.Lanes[Lane.IsFinishing]] == 0;
        void Set(Tour field, Term value) => step[_tour[field]] = Select(isFree, value, Of(field));

        // After a gain the same step is tried again.
        Term best = step.BestValue, neighbours = 2 * _region.Integers;
        Condition hasGained = _shape.IsLower(best, Of(Tour.Centre));
        Term left = Select(hasGained, neighbours, Of(Tour.Left)), centre = Select(hasGained, best, Of(Tour.Centre));
        Term next = Select(hasGained, Of(Tour.Neighbour), Of(Tour.Neighbour) + 1);
        Condition visits = isFree & left > 0;
        step[_order[Order.Visits]] = Flag(visits);
        step[_isStart] = Select(visits, 0, step[_isStart]);
        Set(Tour.Neighbour, Select(next < neighbours, next, 0));
        Set(Tour.Left, Greater(left - 1, 0));
        Set(Tour.Centre, centre);
        Set(Tour.Settled, Select(visits, Of(Tour.Settled), centre));
    }

    private void Place(Step step)
    {
        // Neighbours 2k and 2k + 1 are below and above in integer k.
        Term side = step[_tour[Tour.Neighbour]] - 2 * step.At(_region[Axis.IntegerIndex], step.Variable);
        Term moved = Floor(_region.Clip(step, step.Best + MulAdd(2, side, -1)) + 0.5);
        Term neighbour = Select(side == 0 | side == 1, moved, step.Best);
        step[_memory.Trials] = Select(step[_order[Order.Visits]] == 1, neighbour, step[_memory.Trials]);
    }
}
