using System.Globalization;
using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Tables of points, as the polylines through them.</summary>
internal static class PointTable
{
    public static CurveDocument Read(Stream stream)
    {
        CheckPointCount(stream);
        bool hasGrid = StartsWithGrid(stream);
        var table = new NumberTable(stream, "x", "y") { AllowsNotes = true };
        if (hasGrid)
        {
            table.Restart(width: 2);
        }

        var columns = new PointColumns(table);
        int path = table.Column(PointColumns.PathNames);
        List<CurvePath> paths = [];
        List<Disk> points = [];
        string? name = null;
        void EndPath()
        {
            paths.Add(CurvePath.FromSamples(points, columns.Dimension, columns.HasRadii) with { Name = name });
            points.Clear();
        }

        while (table.NextRow())
        {
            if (path >= 0 && !table.Text(path).SequenceEqual(name) && !table.Text(path).IsEmpty)
            {
                if (points.Count > 0)
                {
                    EndPath();
                }

                name = TableFields.Unquoted(table.Text(path));
            }

            Disk point = columns.Read();
            if (table.Width == 2 && PartsElements(point, points))
            {
                EndPath();
                continue;
            }

            points.Add(point);
        }

        if (points.Count == 0)
        {
            return columns.Finish(new(paths));
        }

        if (table.Width == 2 && IsLednicer(points))
        {
            int upper = (int)points[0].X;
            points.RemoveAt(0);
            points.Reverse(0, upper);
        }

        EndPath();
        return columns.Finish(new(paths));
    }

    /// <summary>
    /// Writes the vertices of paths that are all lines. Paths are numbered, since a spreadsheet might run a name as a formula.
    /// </summary>
    public static void Write(CurveDocument document, TextWriter text)
    {
        CurvePath[] paths = [.. document.Paths.SelectMany(Chains.Unbroken)];
        bool hasZ = paths.Any(path => path.Segments.Any(segment => segment.Dimension == 3));
        bool hasRadii = paths.Any(path => path.Segments.Any(segment => segment.HasRadii));
        text.WriteLine("x,y" + (hasZ ? ",z" : "") + (hasRadii ? ",radius" : "") + (paths.Length > 1 ? ",path" : ""));
        for (int i = 0; i < paths.Length; i++)
        {
            Disk? last = null;
            IEnumerable<Disk> ends = paths[i].Segments.SelectMany(segment => segment.Controls);
            foreach (Disk point in ends.Where(point => last is null || (point - last.Value).Magnitude > 0))
            {
                text.Number("", point.X);
                text.Number(",", point.Y);
                if (hasZ)
                {
                    text.Number(",", point.Z);
                }

                if (hasRadii)
                {
                    text.Number(",", point.Radius);
                }

                text.WriteLine(paths.Length > 1 ? "," + (i + 1).ToString(CultureInfo.InvariantCulture) : "");
                last = point;
            }
        }
    }

    private static void CheckPointCount(Stream stream)
    {
        if (stream.Length > Limits.ItemsInFile)
        {
            new NumberTable(stream, "x", "y").CountRows();
            stream.Position = 0;
        }
    }

    /// <summary>MSES may put the bounds of its grid above an airfoil: left, right, bottom, top, and sometimes one more.</summary>
    private static bool StartsWithGrid(Stream stream)
    {
        var table = new NumberTable(stream, "x", "y");
        bool isGrid = table is { Headings: null, Width: 4 or 5 } && table.NextRow()
            && table.Number(0) < table.Number(1) && table.Number(2) < table.Number(3) && table.NextRowsHave(2, rows: 3);
        stream.Position = 0;
        return isGrid;
    }

    /// <summary>MSES writes the row "999 999" between the elements of an airfoil, whose chord is about 1.</summary>
    private static bool PartsElements(Disk point, List<Disk> before) =>
        point is { X: 999, Y: 999 } && before.Count > 2 && before.TrueForAll(earlier => earlier.Magnitude <= 10);

    /// <summary>
    /// That airfoil layout starts with the numbers of upper and lower points, and both sides run back from the nose.
    /// </summary>
    private static bool IsLednicer(List<Disk> points)
    {
        double upper = points[0].X;
        double lower = points[0].Y;
        if (!(double.IsInteger(upper) && double.IsInteger(lower) && upper >= 2 && lower >= 2))
        {
            return false;
        }

        if (upper + lower == points.Count - 1)
        {
            double chord = points[(int)upper].X - points[1].X;
            return chord > 0 && (points[(int)upper + 1] - points[1]).Distance <= chord / 20;
        }

        return points.Count > 10 && Math.Min(upper, lower) >= 5 && points.Skip(1).All(point => point.Magnitude <= 1.01)
            ? throw new InputException(
                $"the first row announces {Words.Number(upper)} and {Words.Number(lower)} points, but {points.Count - 1} follow.")
            : false;
    }
}
