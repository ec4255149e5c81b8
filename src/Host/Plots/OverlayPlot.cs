namespace CurveSwarm.Host;

/// <summary>The picture of a change to some paths.</summary>
internal static class OverlayPlot
{
    /// <summary>Draws the new paths over the old, with a dot at each joint so that their segments can be counted.</summary>
    public static void Write(string file, string title, CurveDocument before, CurveDocument after, string subtitle = "")
    {
        Segment[] old = Segments(before);
        Segment[] changed = Segments(after);
        bool isDense = old.Length > 600;
        Pen under = new(Ink.Blue.Faded(0.35), isDense ? 2 : 5), over = new(Ink.Vermilion, isDense ? 0.7 : 1.5);
        var scene = new Scene([.. old, .. changed], before.YDown);
        scene.Shadows(changed);
        scene.Disks(old, Ink.Blue, circles: false);
        scene.Disks(changed, Ink.Vermilion, circles: false);
        scene.Curves(old, under);
        scene.Joints(old, Ink.Blue.Faded(0.5));
        scene.Curves(changed, over);
        scene.Joints(changed, Ink.Vermilion);
        Figure figure = Headed(title, subtitle, (old, under), (changed, over));
        figure.AddRow(scene);
        figure.Write(file);
    }

    /// <summary>
    /// Draws old and new side by side, with control polygons, combs at one scale, and a graph of their curvature.
    /// </summary>
    public static void WriteSmoothness(string file, string title, CurveDocument before, CurveDocument after, string subtitle)
    {
        Segment[] old = Segments(before);
        Segment[] changed = Segments(after);
        Pen first = new(Ink.Blue, 1.8), second = new(Ink.Vermilion, 1.8);
        var left = new Scene([.. old, .. changed], before.YDown) { Title = "Before" };
        var right = new Scene([.. old, .. changed], before.YDown) { Title = "After" };
        double scale = Curvatures.CombScale([.. old, .. changed], left.Size);
        right.Curves(old, new Pen(Ink.Blue.Faded(0.4), 1));
        foreach ((Scene scene, Segment[] segments, Pen pen) in new[] { (left, old, first), (right, changed, second) })
        {
            scene.Disks(segments, pen.Colour, circles: false);
            Curvatures.Comb(scene, segments, scale, Ink.Green);
            scene.Controls(segments, Ink.Muted);
            scene.Curves(segments, pen);
            scene.Joints(segments, pen.Colour);
        }

        left.Match(right);
        Figure figure = Headed(title, subtitle, (old, first), (changed, second));
        figure.Legend.Add(new Key("Curvature comb", new Pen(Ink.Green, 1)));
        figure.AddRow(left, right);
        figure.AddRow(Curvatures.CurvatureGraph((old, first with { Width = 1.2 }), (changed, second)));
        figure.Write(file);
    }

    private static Segment[] Segments(CurveDocument document) => document.Paths.Count > 0
        ? [.. document.Paths.SelectMany(path => path.Segments)]
        : throw new InputException("there are no paths to plot.");

    private static Figure Headed(
        string title, string subtitle, (Segment[] Segments, Pen Pen) before, (Segment[] Segments, Pen Pen) after) =>
        new(title, subtitle)
        {
            Legend = { new Key("Before: " + Captions.Kind(before.Segments), before.Pen),
                new Key("After: " + Captions.Kind(after.Segments), after.Pen) },
        };
}
