namespace CurveSwarm.Tests;

/// <summary>Measures results by dense sampling of <see cref="CurveOracle"/>, sharing nothing with the proof.</summary>
internal static class Gauge
{
    /// <summary>Runs <c>simplify</c> at a degree, or <c>arcs</c> for degree 0.</summary>
    public static CurvePath Run(CurvePath path, double tolerance, int degree = 3) => degree == 0
        ? Simplifier.ToArcs(path, new() { Tolerance = tolerance })
        : Simplifier.Simplify(path, new() { Tolerance = tolerance, Degree = degree });

    /// <summary>Runs it, and checks everything that is promised of every result.</summary>
    public static CurvePath Checked(CurvePath path, double tolerance, int degree = 3)
    {
        CurvePath result = Run(path, tolerance, degree);
        Assert.InRange(result.Report!.DistanceBound, 0, tolerance);
        Assert.InRange(Distance(path, result, tolerance), 0, result.Report.DistanceBound + 0.02 * tolerance);
        Assert.Equal((path.Closed, path.Segments.Count), (result.Closed, result.Report.SegmentsBefore));
        bool IsAllowed(Segment segment) => segment.Family == Family.Arc
            ? degree == 0
            : segment.Family == Family.Bezier && segment.Weights is null && segment.Degree <= Math.Max(degree, 1);
        Assert.All(result.Segments, segment => Assert.True(IsAllowed(segment) && (segment.Radii?.Min() ?? 0) >= 0));
        Assert.True(
            !path.Segments.All(IsAllowed)
                || result.Segments.Count <= path.Segments.Count, "There are more segments than before.");
        static int Gaps(CurvePath chain) => Joins(chain).Count(join => join.Before.End != join.After.Start);
        Assert.InRange(Gaps(result), 0, Gaps(path));
        Assert.True(
            path.Closed
                || (result.Segments[0].Start, result.Segments[^1].End) == (path.Segments[0].Start, path.Segments[^1].End));
        return result;
    }

    public static IEnumerable<(Segment Before, Segment After)> Joins(CurvePath path) =>
        path.Segments.Zip(path.Segments.Skip(1).Concat(path.Closed ? [path.Segments[0]] : []));

    /// <summary>The points where the path turns by more than a millionth of a radian.</summary>
    public static Vec3[] Kinks(CurvePath path) =>
        [.. Joins(path).Where(join => (Tangent(join.Before, 1) - Tangent(join.After, 0)).Length > 1e-6)
            .Select(join => join.After.Start)];

    /// <summary>The two-sided distance, to about a hundredth of <paramref name="tolerance"/>.</summary>
    public static double Distance(CurvePath one, CurvePath other, double tolerance)
    {
        Vec3 origin = one.Segments[0].Start;
        Edge[] first = Edges(one, origin, tolerance);
        Edge[] second = Edges(other, origin, tolerance);
        return Math.Max(Farthest(Probes(first), second), Farthest(Probes(second), first));
    }

    /// <summary>How far the farthest of some points is from a path.</summary>
    public static double Distance(IEnumerable<Vec3> points, CurvePath path, double tolerance) =>
        Farthest(points.Select(point => new Spot(point, 0)), Edges(path, default, tolerance));

    private static Vec3 Tangent(Segment segment, int end)
    {
        Vec3[] points = [.. end == 0 ? segment.Points : segment.Points.Reverse()];
        Vec3 leg = (1 - 2 * end) * (points.FirstOrDefault(point => point != points[0], points[0]) - points[0]);
        (double sin, double cos) = Math.SinCos((2 * end - 1) * 2 * Math.Atan(segment.Bulge));
        return new Vec3(leg.X * cos - leg.Y * sin, leg.X * sin + leg.Y * cos, leg.Z).Normalized();
    }

    private static IEnumerable<Spot> Probes(Edge[] edges) =>
        edges.SelectMany(edge => new[] { edge.From, edge.At(0.25), edge.At(0.5), edge.At(0.75), edge.To });

    private static double Farthest(IEnumerable<Spot> spots, Edge[] edges)
    {
        // Only a spot that is the farthest so far is tried against every edge, so a sparse pass goes first to set a high mark.
        const int Sparseness = 37;
        double farthest = 0;
        int nearest = 0;
        foreach (Spot spot in spots.Where((_, i) => i % Sparseness == 0).Concat(spots))
        {
            // The search goes outwards from the last answer, and stops once this spot cannot be the farthest.
            double least = double.PositiveInfinity;
            for (int i = 0, start = nearest; i <= edges.Length && least > farthest; i++)
            {
                int index = (start + (i % 2 == 0 ? i / 2 : edges.Length - (i + 1) / 2)) % edges.Length;
                double distance = edges[index].DistanceTo(spot, farthest, least);
                if (distance < least)
                {
                    least = distance;
                    nearest = index;
                }
            }

            farthest = Math.Max(farthest, least);
        }

        return farthest;
    }

    private static Edge[] Edges(CurvePath path, Vec3 origin, double tolerance)
    {
        List<Edge> edges = [];
        foreach (Segment segment in path.Segments)
        {
            Func<double, double[]> curve = CurveOracle.Of(segment, origin);
            Spot At(double t) => curve(t) is var p ? new(new(p[0], p[1], p[2]), p[3]) : default;
            void Flatten(double from, double to, Edge edge, int depth)
            {
                Spot middle = At((from + to) / 2);
                bool IsOff(Spot spot) => edge.DistanceTo(spot, 0.02 * tolerance, 0.02 * tolerance) > 0.02 * tolerance;
                double chord = (edge.To.Centre - edge.From.Centre).Length;
                if (depth < 20 && ((depth < 3 && segment.Degree > 1) || IsOff(middle) || IsOff(At((3 * from + to) / 4))
                    || (middle.Centre - edge.At(0.5).Centre).Length > 0.05 * chord + tolerance / 100))
                {
                    Flatten(from, (from + to) / 2, edge with { To = middle }, depth + 1);
                    Flatten((from + to) / 2, to, edge with { From = middle }, depth + 1);
                    return;
                }

                edges.AddRange(edge with { To = middle }, edge with { From = middle });
            }

            Flatten(0, 1, new Edge(At(0), At(1)), 0);
        }

        return [.. edges];
    }

    private readonly record struct Spot(Vec3 Centre, double Radius);

    private readonly record struct Edge(Spot From, Spot To)
    {
        public Spot At(double t) => new(From.Centre + t * (To.Centre - From.Centre), double.Lerp(From.Radius, To.Radius, t));

        /// <summary>A distance below <paramref name="least"/> or above <paramref name="most"/> is only known to be so.</summary>
        public double DistanceTo(Spot spot, double least, double most)
        {
            double Gap(Spot other) => (spot.Centre - other.Centre).Length + Math.Abs(spot.Radius - other.Radius);
            Vec3 chord = To.Centre - From.Centre;
            double squared = chord.Dot(chord), rise = To.Radius - From.Radius;
            double foot = squared > 0 ? Math.Clamp((spot.Centre - From.Centre).Dot(chord) / squared, 0, 1) : 0;
            Spot nearest = At(foot);
            if (rise == 0 || Gap(nearest) <= least || (spot.Centre - nearest.Centre).Length > most)
            {
                return Gap(nearest);
            }

            // With radii the distance is still convex along the edge.
            double low = 0;
            double high = 1;
            for (int round = 0; round < 30; round++)
            {
                double left = low + (high - low) / 3;
                double right = high - (high - low) / 3;
                (low, high) = Gap(At(left)) < Gap(At(right)) ? (low, right) : (left, high);
            }

            return Gap(At(low));
        }
    }
}
