using CurveSwarm.Geometry;

namespace CurveSwarm.Formats;

/// <summary>An unbroken run of lines and arcs, seen from above. What is asked of it has a closed form.</summary>
internal sealed class Contour(CurvePath path, int index)
{
    // Fewer segments than this are quicker to go through than to look up.
    private const int LeastForTree = 32;

    private BoxTree? _tree;

    /// <summary>It is closed if its ends meet.</summary>
    public CurvePath Path { get; } = path with { Closed = Chains.Meet(path.Segments[^1].End, path.Segments[0].Start) };

    /// <summary>The index of the document's path that it is a part of.</summary>
    public int Index => index;

    public Vec3 Start { get; } = path.Segments[0].Start;

    public Vec3 End { get; } = path.Segments[^1].End;

    public BoundingBox Box { get; } = Boxes.Union(path.Segments.Select(BoxOf));

    /// <summary>The point halfway along the segment that is this share of the way through the list.</summary>
    public Vec3 Probe(double share)
    {
        Segment segment = Path.Segments[(int)(share * Path.Segments.Count)];
        return Conics.Halve(segment.Start, segment.End, segment.Bulge).Middle;
    }

    /// <summary>
    /// By the even-odd rule: the polygon of its chords, with the region between each arc and its chord flipped.
    /// </summary>
    public bool Encloses(Vec3 point)
    {
        IReadOnlyList<Segment> segments = Path.Segments;
        if (segments.Count >= LeastForTree)
        {
            List<int> found = [];
            _tree ??= new([.. segments.Select(BoxOf)], isChain: true);
            _tree.Find(new(point, point with { X = double.PositiveInfinity }), found);
            segments = found.ConvertAll(i => Path.Segments[i]);
        }

        return segments.Count(segment => Flips(segment, point)) % 2 == 1;
    }

    /// <summary>A point on the chord's line counts as a hair to the right of where it is, and a smaller hair above.</summary>
    private static bool Flips(Segment segment, Vec3 point)
    {
        Vec3 from = segment.Start, to = segment.End, chord = to - from;
        double side = chord.Cross(point - from).Z;
        bool isLeft = side != 0 ? side > 0 : chord.Y != 0 ? chord.Y < 0 : chord.X > 0;
        bool rayMeetsChord = from.Y > point.Y != to.Y > point.Y && isLeft == chord.Y > 0;
        bool isUnderArc = segment.Bulge != 0 && isLeft == segment.Bulge < 0
            && Conics.Chord(Conics.Centre(from, to, segment.Bulge), point) < Conics.Radius(from, to, segment.Bulge);
        return rayMeetsChord != isUnderArc;
    }

    private static BoundingBox BoxOf(Segment segment)
    {
        // A flatter arc has no centre to speak of.
        const double LeastBulge = 1e-8;
        Vec3 from = segment.Start, to = segment.End;
        BoundingBox box = new BoundingBox(from, from).Union(new(to, to));
        if (Math.Abs(segment.Bulge) > LeastBulge)
        {
            Vec3 centre = Conics.Centre(from, to, segment.Bulge);
            double radius = Conics.Radius(from, to, segment.Bulge);
            foreach (Vec3 axis in (ReadOnlySpan<Vec3>)[new(1, 0), new(0, 1), new(-1, 0), new(0, -1)])
            {
                Vec3 extreme = centre + radius * axis;
                box = (to - from).Cross(extreme - from).Z * segment.Bulge < 0 ? box.Union(new(extreme, extreme)) : box;
            }
        }

        return box;
    }
}
