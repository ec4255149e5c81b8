using CurveSwarm.Geometry;

namespace CurveSwarm.Simplification;

/// <summary>One path on its way: its strands, the borders that they fall into, and the result that those add up to.</summary>
internal sealed class PathSimplifier
{
    private readonly double _tolerance;
    private readonly Lazy<RingCheck> _ring;

    /// <param name="path">The input.</param>
    /// <param name="goal">What its borders are to become.</param>
    /// <param name="tolerance">The tolerance of the whole, which is above the goal's if it shares borders.</param>
    /// <param name="hold">What else it must keep.</param>
    public PathSimplifier(CurvePath path, Goal goal, double tolerance, Hold hold)
    {
        goal.Cancellation.ThrowIfCancellationRequested();
        _tolerance = tolerance;
        Input = path;
        Goal = goal;
        Hold = hold;
        Strands = Outline.Of(path, goal, hold: hold);
        if (hold == Hold.Tangents)
        {
            Pins.HoldTangents(Strands);
        }

        Borders = [new(new Border(goal, Strands, path.IsSampled))];
        _ring = new(() => new RingCheck(path, goal.Tolerance));
    }

    public CurvePath Input { get; }

    public Goal Goal { get; }

    public Hold Hold { get; }

    public List<Strand> Strands { get; }

    public BorderUse[] Borders { get; set; }

    /// <summary>The pieces that make a ring cross itself where the input did not. Its borders must have been fitted.</summary>
    public (Border Border, Piece Piece)[] Crossings()
    {
        (BorderUse Use, Piece Piece)[] pieces = [.. Borders.SelectMany(use => use.Pieces.Select(piece => (use, piece)))];

        // Pieces that are the input's own, as far as the check can tell, are not to blame.
        bool HasMoved(int piece) => pieces[piece].Piece.Bound > RingCheck.Flatness * Goal.Tolerance;
        int[] crossing = Input.Closed && Enumerable.Range(0, pieces.Length).Any(HasMoved)
            ? _ring.Value.NewCrossings(pieces.Select(each => each.Use.Oriented(each.Piece.Segment)))
            : [];
        return Array.Exists(crossing, HasMoved) ? [.. crossing.Select(i => (pieces[i].Use.Border, pieces[i].Piece))] : [];
    }

    /// <summary>Warnings refer to the path by its <paramref name="index"/>.</summary>
    public CurvePath Result(int index, bool crosses)
    {
        List<Segment> segments = [];
        double bound = 0;
        foreach (BorderUse use in Borders)
        {
            segments.AddRange(use.Pieces.Select(piece => use.Oriented(piece.Segment)));
            bound = Math.Max(bound, use.Pieces.Max(piece => piece.Bound) + use.Gap);
        }

        bound += Borders.Length > 1 ? CloseSeams(segments, _tolerance - bound) : 0;
        if (Goal.Decimals is not null && segments.Exists(HasLength))
        {
            // What rounding has shrunk to a point is on the segments beside it.
            bool IsJoined(int i) => (i > 0 && segments[i - 1].End == segments[i].Start)
                || (i == 0 && segments.Count > 1 && segments[1].Start == segments[0].End && HasLength(segments[1]));
            segments = [.. segments.Where((segment, i) => HasLength(segment) || !IsJoined(i))];
        }

        // A closed path keeps its start if that is still a joint.
        Vec3 start = Goal.OnGrid(Input.Segments[0].Controls[0]).Centre;
        int first = Input.Closed ? Math.Max(0, segments.FindIndex(segment => segment.Start == start)) : 0;
        string[] warnings = crosses
            ? [$"{Input.Describe(index)} has come to cross itself, where its sides are too close to be told apart."]
            : [];
        var report = new PathReport
        {
            SegmentsBefore = Input.Segments.Count,
            DistanceBound = bound,
            Warnings =
                [.. Input.IsSampled ? SampledOutline.WarningsOfSparseSamples(Input, index, Strands, Goal) : [], .. warnings],
        };
        return Input.WithSegments([.. segments[first..], .. segments[..first]]) with { Report = report };
    }

    private static bool HasLength(Segment segment) =>
        Array.Exists(segment.Controls, control => (control - segment.Controls[0]).Distance > 0);

    /// <summary>Borders from different paths may miss each other by rounding. Returns how far mending that moves it.</summary>
    private double CloseSeams(List<Segment> segments, double room)
    {
        double most = 0;
        for (int i = Input.Closed ? 0 : 1; i < segments.Count; i++)
        {
            // An arc moves with its end, by less than this many times as far.
            Vec3 joint = segments[i == 0 ? ^1 : i - 1].End;
            double move = (joint - segments[i].Start).Length * (1 + Math.Abs(segments[i].Bulge));
            if (move <= Math.Min(room, SharedBorders.Reserve * _tolerance))
            {
                segments[i] = segments[i].WithEnds(joint, segments[i].End);
                most = Math.Max(most, move);
            }
        }

        return most;
    }
}
