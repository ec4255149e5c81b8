using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Reads a table of x, y and z as a grid. Unlike a path it keeps repeated points, which a pole has.</summary>
internal static class GridFile
{
    /// <exception cref="InputException">It is malformed, or its points do not fill whole rows.</exception>
    public static Vec3[][] Read(Stream stream, int columns)
    {
        using Stream? copy = InputStream.CopyUnlessRewindable(stream);
        var table = new NumberTable(copy ?? stream, "x", "y", "z");
        int[] axes = [table.Column("x"), table.Column("y"), table.Column("z")];
        List<Vec3> points = [];
        while (table.NextRow())
        {
            InputStream.CheckCount(points.Count + 1, "points");
            points.Add(new(table.Number(axes[0]), table.Number(axes[1]), table.Number(axes[2])));
        }

        return points.Count % columns == 0
            ? [.. points.Chunk(columns)]
            : throw new InputException(
                $"its {Words.Count(points.Count, "point")} do not fill rows of {columns}. "
                + (BetterRow(points, int.MaxValue) is { } better
                    ? $"Try --grid {better}."
                    : "A grid has one point on each line, as x, y and z."));
    }

    /// <summary>
    /// A warning if the grid folds over itself and rows of another length would not. A wrong length that divides the count still
    /// gives a surface, and a true bound on the distance from it.
    /// </summary>
    public static IEnumerable<string> Warnings(Vec3[][] grid)
    {
        const int FewerBy = 10;
        List<Vec3> points = [.. grid.SelectMany(row => row)];
        int folds = Folds(points, grid[0].Length);
        return folds > 0 && BetterRow(points, folds / FewerBy) is { } better
            ? [$"in rows of {grid[0].Length}, the grid folds back at {Words.Count(folds, "place")}. Try --grid {better}."]
            : [];
    }

    /// <summary>The length of row that folds least, if it has at most so many folds, and far fewer than points.</summary>
    private static int? BetterRow(List<Vec3> points, int mostFolds)
    {
        const int Shortest = 3, PointsAFold = 100;
        return Enumerable.Range(Shortest, Math.Max(0, points.Count / Shortest - Shortest + 1))
            .Where(columns => points.Count % columns == 0)
            .Select(columns => (Columns: (int?)columns, Folds: Folds(points, columns)))
            .Where(layout => layout.Folds <= Math.Min(mostFolds, points.Count / PointsAFold))
            .DefaultIfEmpty()
            .MinBy(layout => layout.Folds).Columns;
    }

    /// <summary>How often a row or a column turns by more than a right angle.</summary>
    private static int Folds(List<Vec3> points, int columns)
    {
        bool TurnsBack(int at, int step) => (points[at] - points[at - step]).Dot(points[at + step] - points[at]) < 0;
        int folds = 0;
        for (int at = 0; at < points.Count; at++)
        {
            folds += at % columns > 0 && at % columns < columns - 1 && TurnsBack(at, 1) ? 1 : 0;
            folds += at >= columns && at + columns < points.Count && TurnsBack(at, columns) ? 1 : 0;
        }

        return folds;
    }
}
