using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Simplification;

/// <summary>
/// The curve that a table of points stands for: a local cubic spline through all of them, with corners only where the data shows
/// one. A result within the tolerance of it is within the tolerance at the points, and cannot wander between them.
/// </summary>
internal sealed class SampledOutline
{
    // In tolerances: how far from a point its turn is measured, so that noise makes no corners.
    private const double Arm = 8;

    // However sparse the points, a turn of this many radians at one of them is a corner.
    private const double Abrupt = 1.4;

    // A gentler corner must turn this many times more than the points beside it.
    private const double Prominence = 3;

    // A turn of this many radians between chords this unequal is a chamfer: a smooth curve would swing wide of the long one.
    private const double Chamfer = 0.5, Unequal = 5;

    // A nose widens by less than this power of the depth, judged by points whose depths differ by less than this factor.
    private const double NosePower = 0.7, NoseDepths = 10;

    // Bounds the cost of a cloud of points that never gets an arm away.
    private const int LongestWalk = 4096;

    private readonly Disk[] _points;
    private readonly bool _loop;
    private readonly Goal _goal;
    private readonly bool[] _corners;

    private SampledOutline(Disk[] points, bool loop, Goal goal)
    {
        _points = points;
        _loop = loop;
        _goal = goal;
        _corners = new bool[points.Length];
    }

    private int Spans => _points.Length - 1;

    /// <summary>Null if there are too few distinct points to smooth.</summary>
    public static List<Strand>? Of(CurvePath path, Goal goal)
    {
        List<Disk> points = [path.Segments[0].Controls[0]];
        foreach (Segment segment in path.Segments)
        {
            if ((segment.Controls[^1] - points[^1]).Distance > 0)
            {
                points.Add(segment.Controls[^1]);
            }
        }

        bool loop = path.Closed && (points[^1] - points[0]).Distance == 0;
        return points.Count < 3 ? null : new SampledOutline([.. points], loop, goal).Strands();
    }

    /// <summary>Which of some distinct points are corners. A loop repeats its first point at the end.</summary>
    public static bool[] Corners(Disk[] points, bool loop, Goal goal)
    {
        var outline = new SampledOutline(points, loop, goal);
        outline.MarkCorners();
        return outline._corners;
    }

    /// <summary>The vertices of a polygon look like sparse samples of a curve, and only the user knows which they are.</summary>
    public static string[] WarningsOfSparseSamples(CurvePath path, int index, IEnumerable<Strand> spans, Goal goal)
    {
        const double VisibleShareOfSize = 0.005;
        double bow = spans.Max(span => Directions.OffChord(span.Form.At(0.5), span.Form.Controls[0], span.Form.Controls[^1]));
        if (bow <= goal.Tolerance || bow <= VisibleShareOfSize * Boxes.Around([path]).Size.Length)
        {
            return [];
        }

        return
        [
            $"{path.Describe(index)} follows a smooth curve through its points, up to {Words.Number(bow, 3)} from the "
            + "lines between them. If they are the vertices of a polygon, add --polyline.",
        ];
    }

    private void MarkCorners()
    {
        foreach (int index in DouglasPeucker.KeyVertices(_points, _goal.Tolerance / 2))
        {
            _corners[index] = (!_loop && (index == 0 || index == Spans)) || IsCorner(index);
        }
    }

    private List<Strand> Strands()
    {
        MarkCorners();
        var strands = new List<Strand>(Spans);
        for (int i = 0; i < Spans; i++)
        {
            _goal.Cancellation.ThrowIfCancellationRequested();
            Disk start = _points[i], end = _points[i + 1];
            double length = (end - start).Centre.Length;

            // Between points this close a spline would only add to their noise.
            Segment span = _goal.IsPolyline || length < Arm / 2 * _goal.Tolerance
                ? _goal.Bezier(start, end)
                : _goal.Bezier(start, Handle(i, 1, length), Handle(i + 1, -1, length), end);
            strands.Add(Outline.Whole(span, _goal));
            strands[i].AfterCorner = _corners[i];
        }

        return strands;
    }

    private int Wrapped(int index) => _loop ? Intervals.Wrapped(index, Spans) : Math.Clamp(index, 0, Spans);

    private Disk Point(int index) => _points[Wrapped(index)];

    /// <summary>
    /// The next point that tells a direction. Rows within the tolerance of each other are one point measured twice.
    /// </summary>
    private int Next(int index, int step) => Walk(index, step, _goal.Tolerance);

    private bool IsCornerAt(int index)
    {
        for (int other = Next(index, -1) + 1, end = Next(index, 1); other < end; other++)
        {
            if (_corners[Wrapped(other)])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The first point in a direction that is at least <paramref name="reach"/> away.</summary>
    private int Walk(int index, int step, double reach)
    {
        int other = index + step, limit = Math.Min(LongestWalk, _loop ? Spans / 2 : Spans);
        while (Math.Abs(other - index) < limit && (Point(other) - Point(index)).Centre.Length < reach)
        {
            other += step;
        }

        return other;
    }

    private double Turn(int before, int index, int after) =>
        Directions.Angle((Point(index) - Point(before)).Centre, (Point(after) - Point(index)).Centre);

    private double Turn(int index, double reach) => Turn(Walk(index, -1, reach), index, Walk(index, 1, reach));

    private bool IsCorner(int index)
    {
        double reach = Arm * _goal.Tolerance;
        int before = Walk(index, -1, reach), after = Walk(index, 1, reach);
        double turn = Turn(before, index, after);
        double behind = (Point(index) - Point(before)).Centre.Length, ahead = (Point(after) - Point(index)).Centre.Length;
        double noise = _goal.Tolerance / behind + _goal.Tolerance / ahead;
        if (turn <= Math.Max(_goal.CornerAngle, Math.Min(2 * noise, Abrupt)))
        {
            return false;
        }

        for (int other = before + 1; other < after; other++)
        {
            if (Turn(before, other, after) > turn && Directions.OffChord(Point(other), Point(before), Point(after))
                > Directions.OffChord(Point(index), Point(before), Point(after)))
            {
                return false;
            }
        }

        if (IsNose(before, index, after, turn, reach))
        {
            return false;
        }

        // A corner turns as much when seen from closer; a tight bend turns less.
        bool isChamfer = turn > Chamfer && Math.Max(behind, ahead) > Unequal * Math.Min(behind, ahead);
        return Turn(index, reach / 3) > 0.75 * turn
            && (turn > Abrupt || isChamfer || turn > Prominence * Math.Max(Turn(before, reach), Turn(after, reach)));
    }

    /// <summary>
    /// Whether a sharp turn is the tip of a parabola that has few points on it, like the nose of a thin airfoil. Across its axis
    /// a parabola widens as the root of the depth, and a wedge in step with it. The power between them decides, on both sides.
    /// </summary>
    private bool IsNose(int before, int index, int after, double turn, double reach)
    {
        Vec3 Leg(int other) => (Point(other) - Point(index)).Centre;
        Vec3 axis = (Leg(before).Normalized() + Leg(after).Normalized()).Normalized();
        bool IsRound(int near, int step)
        {
            int far = Walk(near, step, reach);
            double deeper = Leg(far).Dot(axis) / Leg(near).Dot(axis);
            double wider = Leg(far).Cross(axis).Length / Leg(near).Cross(axis).Length;
            return deeper is > 1.2 and < NoseDepths && wider > 1 && wider < Math.Pow(deeper, NosePower)
                && Turn(index, near, far) < turn / 2 && Leg(far).Cross(axis).Dot(Leg(near).Cross(axis)) > 0;
        }

        return turn > Chamfer && Turn(Next(index, -1), index, Next(index, 1)) == turn && IsRound(before, -1) && IsRound(after, 1);
    }

    /// <summary>The control beside a point, in the span that lies in the direction <paramref name="step"/>.</summary>
    private Disk Handle(int index, int step, double length)
    {
        Disk chord = Slope(index, index + step);
        Disk slope = !IsCornerAt(index) ? Tangent(index, step)
            : IsCornerAt(index + step) ? chord
            : 2 * chord - Tangent(index + step, step);
        Vec3 direction = slope.Centre.Normalized();

        // This length makes a circular arc, if the other end agrees.
        double reach = length / (1.5 * (1 + Math.Max(0, direction.Dot(chord.Centre))));
        double radius = Point(index).Radius, far = Point(index + step).Radius;
        double between = Math.Clamp(radius + reach * slope.Radius, Math.Min(radius, far), Math.Max(radius, far));
        return new Disk(Point(index).Centre + reach * direction, between);
    }

    /// <summary>The change per unit of length from one point to another.</summary>
    private Disk Slope(int from, int to)
    {
        Disk change = Point(to) - Point(from);
        return change.Centre.Length > 0 ? change / change.Centre.Length : default;
    }

    /// <summary>
    /// Blends the two chords at a point. As in Akima's spline, the side that bends less counts for more, so that a straight
    /// stretch stays straight. Where both bend alike, it is the tangent of the circle through three points.
    /// </summary>
    private Disk Tangent(int index, int step)
    {
        int before = Next(index, -step);
        int after = Next(index, step);
        double behind = (Point(index) - Point(before)).Centre.Length, ahead = (Point(after) - Point(index)).Centre.Length;
        double bendBehind = Bend(IsCornerAt(before) ? index : before), bendAhead = Bend(IsCornerAt(after) ? index : after);
        double back = Math.Min(ahead, 2 * behind) * bendAhead, on = Math.Min(behind, 2 * ahead) * bendBehind;
        if (bendBehind < 8 * bendAhead && bendAhead < 8 * bendBehind)
        {
            back = ahead;
            on = behind;
        }

        return back + on > 0 ? Disk.Lerp(Slope(before, index), Slope(index, after), on / (back + on)) : Slope(index, after);
    }

    private double Bend(int index)
    {
        int before = Next(index, -1);
        int after = Next(index, 1);
        return Turn(before, index, after) / Math.Max((Point(after) - Point(before)).Centre.Length, _goal.Tolerance);
    }
}
