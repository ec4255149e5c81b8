namespace CurveSwarm.Geometry;

/// <summary>Quick boxes, for choosing a view or judging the size of rounding.</summary>
internal static class Boxes
{
    /// <summary>A box that holds the curves, though not always tightly. Without paths it is the origin.</summary>
    public static BoundingBox Around(IEnumerable<CurvePath> paths)
    {
        Disk min = new(double.MaxValue, double.MaxValue, double.MaxValue), max = -min;
        foreach (Segment segment in paths.SelectMany(path => path.Segments))
        {
            foreach (Disk control in segment.Bulge == 0 ? segment.Controls : segment.FormAbout(default).Controls)
            {
                min = Disk.Min(min, control);
                max = Disk.Max(max, control);
            }
        }

        return min.X > max.X ? default : new(min.Centre, max.Centre);
    }

    /// <summary>The smallest box that holds them all. Without any it is the origin.</summary>
    public static BoundingBox Union(IEnumerable<BoundingBox> boxes) =>
        boxes.DefaultIfEmpty().Aggregate((all, next) => all.Union(next));

    /// <summary>The largest absolute coordinate.</summary>
    public static double Magnitude(this BoundingBox box) => Math.Max(new Disk(box.Min).Magnitude, new Disk(box.Max).Magnitude);
}
