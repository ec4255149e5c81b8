using CurveSwarm.Geometry;

namespace CurveSwarm.Simplification;

/// <summary>
/// Finds the polylines in a drawing that were traced or measured, whose steps turn sharply and yet are no corners. Those keep
/// only the corners that the same points would have in a table.
/// </summary>
internal static class NoisyLines
{
    // Fewer lines than this were drawn one by one.
    private const int LeastLines = 8;

    // A small step or chamfer has two joins that noise could explain. It takes more in a row to be noise.
    private const int LeastJoins = 3;

    public static void Unmark(List<Strand> strands, bool isClosed, Goal goal)
    {
        for (int first = 0, end; first < strands.Count; first = end)
        {
            end = first + 1;
            while (end < strands.Count && strands[first].IsStraight && strands[end].IsStraight
                && (strands[end].Start - strands[end - 1].End).Distance == 0)
            {
                end++;
            }

            if (end - first >= LeastLines)
            {
                bool isLoop = isClosed && end - first == strands.Count && (strands[0].Start - strands[^1].End).Distance == 0;
                UnmarkIn(strands[first..end], isLoop, goal);
            }
        }
    }

    private static void UnmarkIn(List<Strand> lines, bool isLoop, Goal goal)
    {
        int count = lines.Count;
        Strand Line(int index) => lines[(index + count) % count];
        Vec3 Turn(int join) => Directions.Arriving(Line(join - 1).Form).Cross(Directions.Leaving(Line(join).Form));
        bool[] isFaint = [.. lines.Select((line, i) => (isLoop || i > 0) && IsFaint(Line(i - 1), line, goal.Tolerance))];
        bool[]? corners = null;
        int origin = Math.Max(0, Array.IndexOf(isFaint, false));
        for (int first = origin; first < origin + count; first++)
        {
            int[] joins = [.. Enumerable.Range(first, origin + count - first).TakeWhile(join => isFaint[join % count])];
            first += joins.Length;

            // A polygon that keeps turning the same way is regular, and no noise.
            if (joins.Length >= LeastJoins && joins.Skip(1).Any(join => Turn(join - 1).Dot(Turn(join)) <= 0))
            {
                corners ??= SampledOutline.Corners([lines[0].Start, .. lines.Select(line => line.End)], isLoop, goal);
                Array.ForEach(joins, join => Line(join).AfterCorner &= corners[join % count]);
            }
        }

        lines.ForEach(line => line.IsNoisy = corners is not null);
    }

    /// <summary>Whether moving the three vertices by the tolerance could undo the turn between two lines.</summary>
    private static bool IsFaint(Strand before, Strand after, double tolerance)
    {
        Vec3 arriving = (before.End - before.Start).Centre, leaving = (after.End - after.Start).Centre;
        return Directions.Angle(arriving, leaving) <= 2 * (tolerance / arriving.Length + tolerance / leaving.Length);
    }
}
