namespace CurveSwarm.Host;

/// <summary>The picture of a file's paths and surfaces, with the graphs that are asked for below it.</summary>
internal sealed class DocumentPlot(CurveDocument document)
{
    private const int SweepSteps = 6, MostNets = 8;

    private readonly Segment[] _segments = [.. document.Paths.SelectMany(path => path.Segments)];

    public View? View { get; init; }

    public bool Controls { get; init; }

    public bool Comb { get; init; }

    public bool Curvature { get; init; }

    public bool Torsion { get; init; }

    public bool Basis { get; init; }

    /// <summary>The name of a shape parameter to draw at several values.</summary>
    public string? Sweep { get; init; }

    /// <summary>Whether <see cref="Write"/> found that the swept parameter moves nothing.</summary>
    public bool IsSweepIdle { get; private set; }

    public void Write(string file, string title)
    {
        if (_segments.Length == 0 && (Comb || Curvature || Torsion))
        {
            throw new InputException("combs and graphs of curvature or torsion need paths, but there are only surfaces.");
        }

        if (_segments.Length == 0 && Sweep is not null)
        {
            SurfacePlots.WriteSideBySide(
                file, title, Captions.Contents(document), SurfacePlots.Swept(document.Surfaces, Sweep), View);
            return;
        }

        var figure = new Figure(title, Captions.Contents(document));
        (IReadOnlyList<Segment> Segments, Pen Pen)[] sets = Sweep is null
            ? [(_segments, new Pen(Ink.Blue, _segments.Length > 600 ? 0.8 : 2))]
            : Swept(Sweep, figure);
        IsSweepIdle = Sweep is not null && sets[0].Segments.Zip(sets[^1].Segments)
            .All(pair => pair.First.Form.Controls.SequenceEqual(pair.Second.Form.Controls));
        figure.AddRow(Geometry(sets));
        List<Panel> graphs = [];
        (IReadOnlyList<Segment>, Pen)[] thin = [.. sets.Select(set => (set.Segments, set.Pen with { Width = 1.5 }))];
        graphs.AddRange(Curvature ? [Curvatures.CurvatureGraph(thin)] : []);
        graphs.AddRange(Torsion ? [Curvatures.TorsionGraph(thin)] : []);
        graphs.AddRange(Basis ? Bases() : []);
        foreach (Panel[] row in graphs.Chunk(2))
        {
            figure.AddRow(row);
        }

        figure.Write(file);
    }

    private Scene Geometry((IReadOnlyList<Segment> Segments, Pen Pen)[] sets)
    {
        View view = View ?? (document.Surfaces.Count > 0 ? View.Oblique : View.For(_segments, document.YDown));
        Mesh[] meshes = SurfaceShading.Meshes(document.Surfaces);
        IEnumerable<BoundingBox> boxes = sets.SelectMany(set => set.Segments).Select(segment => segment.Bounds())
            .Concat(meshes.Select(mesh => BoundingBox.Of(mesh.Vertices)));
        var scene = new Scene(view, boxes.Aggregate((all, next) => all.Union(next)));
        scene.Shadows(Sweep is null ? _segments : []);
        SurfaceShading.Draw(scene, view, meshes);
        foreach (Surface surface in Controls && meshes.Length <= MostNets ? document.Surfaces : [])
        {
            scene.Net(surface.Points, Ink.Muted);
        }

        double combScale = Comb ? Curvatures.CombScale(_segments, scene.Size) : 0;
        foreach ((IReadOnlyList<Segment> segments, Pen pen) in sets)
        {
            scene.Disks(segments, pen.Colour, circles: Sweep is null);
            Curvatures.Comb(scene, segments, combScale, Sweep is null ? Ink.Vermilion : pen.Colour);
        }

        scene.Controls(Controls ? _segments : [], Ink.Muted);
        Array.ForEach(sets, set => scene.Curves(set.Segments, set.Pen));
        scene.Joints(Controls ? _segments : [], Sweep is null ? Ink.Blue : Ink.Text);
        return scene;
    }

    private (IReadOnlyList<Segment>, Pen)[] Swept(string name, Figure figure)
    {
        ShapeParameter? Find(Segment segment) =>
            segment.Family.ShapeParameters(segment.Degree)
                .FirstOrDefault(range => range.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        ShapeParameter[] ranges = [.. _segments.Select(Find).OfType<ShapeParameter>()];
        if (ranges.Length == 0)
        {
            throw ShapeSweep.Unknown(name, _segments.SelectMany(segment => segment.Shape.Keys), "segment");
        }

        static Dictionary<string, double> Shape(Segment segment, string name, double value) =>
            new(segment.Shape) { [name] = value };
        Segment With(Segment segment, double value) => Find(segment) is { } range
            ? new(segment.Family, segment.Points, segment.Radii, Shape(segment, range.Name, value), dimension: segment.Dimension)
            : segment;
        List<(IReadOnlyList<Segment>, Pen)> sets = [];
        foreach ((double share, double value) in ShapeSweep.Values(ranges, SweepSteps))
        {
            Pen pen = new Pen(Ink.Ramp(share), 1.8);
            sets.Add((Array.ConvertAll(_segments, segment => With(segment, value)), pen));
            figure.Legend.Add(new Key((share == 0 ? ranges[0].Name + " = " : "") + ShapeSweep.Label(value), pen));
        }

        return [.. sets];
    }

    private Graph[] Bases() =>
        document.Paths is [{ Spline: not null } path, ..] ? [BasisGraph.Of(path, "t")]
        : _segments.FirstOrDefault(segment => segment.Family != Family.Arc) is { } first ? [BasisGraph.Of(first, "t")]
        : document.Surfaces is [Surface surface, ..]
            ? [BasisGraph.Of(surface.PathAtV(0), "u"), BasisGraph.Of(surface.PathAtU(0), "v")]
        : throw new InputException("--basis: arcs have no basis functions.");
}
