using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// Adds knots to a direction that keeps the input's parameter, in a way that does not depend on which way it runs. Spans are
/// halved, but a smooth spline cannot follow a jump in speed that way without crowding knots around it. So unless a continuity
/// was asked for, the input's own knots are used where they can hold it exactly, and otherwise jumps get a repeated knot.
/// </summary>
internal sealed class Refinement
{
    // An error below this share of the tolerance is only rounding.
    private const double ExactShare = 6e-4;

    // The input's own knots, if they hold it exactly.
    private readonly double[]? _exact;
    private readonly double[] _jumps = [];

    public Refinement(ParametricDirection direction)
    {
        Direction = direction;
        if (direction.Options.Continuity is not null)
        {
            return;
        }

        double[] own = [.. direction.InputKnots.GroupBy(knot => knot).SelectMany(repeats => repeats.Take(direction.Degree))];
        bool Holds(ParametricDirection way) =>
            way.Sections.Basis.Degree == way.Degree && own.Length + 1 >= way.LeastSpans && IsExact(Keeping(way, own));
        ParametricDirection? holding = Holds(direction) ? direction
            : direction.IsPeriodic && Holds(direction.Opened()) ? direction.Opened()
            : null;
        _exact = holding is null ? null : own;
        double[] jumps = holding is null ? [.. direction.SpeedJumps()] : [];
        _jumps = [.. jumps.Where(knot => knot > 0).SelectMany(knot => Enumerable.Repeat(knot, direction.Degree))];
        Direction = holding ?? (jumps is [0, ..] ? direction.Opened() : direction);
    }

    /// <summary>The direction, which is opened if its parameter does not run smoothly over a loop's seam.</summary>
    public ParametricDirection Direction { get; }

    /// <summary>A layout on the input's own knots, if it is already a spline of the kind that was asked for.</summary>
    public Layout? Unchanged =>
        Direction.OwnKnots is { } knots && Keeping(Direction, knots) is var own && IsExact(own) ? own : null;

    /// <summary>Halves the spans whose error is above a level.</summary>
    public static Layout Halved(Layout layout, double level) => Keeping(
        layout.Direction, Inner(layout.Basis).Concat(SpansAbove(layout, level).Select(span => (span.From + span.To) / 2)));

    /// <summary>The coarsest layout that has every knot of some others.</summary>
    public Layout Holding(IEnumerable<Layout> others)
    {
        double[] inner = [.. others.Select(other => Inner(other.Basis)).Append(_jumps)
            .SelectMany(knots => knots.CountBy(knot => knot))
            .GroupBy(knot => knot.Key, (knot, repeats) => Enumerable.Repeat(knot, repeats.Max(each => each.Value)))
            .SelectMany(repeats => repeats)];
        double[] own = [.. (_exact ?? []).Distinct()];
        for (int parts = 2; inner.Length + Direction.Creases.Input.Length - 1 < Direction.LeastSpans; parts *= 2)
        {
            double[] even = Intervals.Divided([0, 1], parts)[1..^1];
            bool hasEnough = own.Length + 1 >= Direction.LeastSpans && parts <= 2 * own.Length;
            inner = [.. inner, .. (hasEnough ? even.SelectMany(share => AtShare(own, share)) : even).Except(inner)];
        }

        return Keeping(Direction, inner);
    }

    /// <summary>More knots where the error is above a level; or the same layout, if it has all that could help.</summary>
    public Layout Refined(Layout layout, double level)
    {
        if (_exact is null)
        {
            return Halved(layout, level);
        }

        Dictionary<double, int> taken = Inner(layout.Basis).CountBy(knot => knot).ToDictionary();
        double[] spare = [.. _exact.CountBy(knot => knot)
            .Where(knot => knot.Value > taken.GetValueOrDefault(knot.Key)).Select(knot => knot.Key)];

        // A new knot is preferred to a repeat, which costs smoothness.
        double[] fresh = [.. spare.Where(knot => !taken.ContainsKey(knot))];
        IEnumerable<double> For((double From, double To) span) =>
            Array.FindAll(fresh, knot => knot > span.From && knot < span.To) is [_, ..] inside
                ? AtShare(inside, 0.5)
                : Nearest(spare, (span.From + span.To) / 2);
        double[] added = [.. SpansAbove(layout, level).SelectMany(For).Distinct()];
        return added.Length == 0 ? layout : Keeping(Direction, Inner(layout.Basis).Concat(added));
    }

    private static Layout Keeping(ParametricDirection direction, IEnumerable<double> knots) =>
        Layout.Keeping(direction, direction.Basis(knots));

    private static bool IsExact(Layout layout) => layout.Error < ExactShare * layout.Direction.Options.Tolerance;

    private static IEnumerable<double> Inner(KnotVector basis) => basis.Values.Where(knot => knot is > 0 and < 1);

    private static IEnumerable<(double From, double To)> SpansAbove(Layout layout, double level) => layout.SpanErrors.Index()
        .Where(span => span.Item > level)
        .Select(span => (layout.Basis.Breaks[span.Index], layout.Basis.Breaks[span.Index + 1]));

    /// <summary>The knot that is a share of the way through a list, or the two on either side.</summary>
    private static double[] AtShare(double[] knots, double share) =>
        knots[(int)Math.Floor(share * (knots.Length - 1))..((int)Math.Ceiling(share * (knots.Length - 1)) + 1)];

    /// <summary>Of two that are as near, both are taken, since neither comes first from both ends.</summary>
    private static IEnumerable<double> Nearest(double[] knots, double t)
    {
        double least = knots.Select(knot => Math.Abs(knot - t)).DefaultIfEmpty().Min();
        return knots.Where(knot => Math.Abs(knot - t) <= least + 1e-9);
    }
}
