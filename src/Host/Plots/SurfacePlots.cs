using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>Pictures that compare surfaces: by their distance, side by side, or across the range of a shape parameter.</summary>
internal static class SurfacePlots
{
    private const int FacetsAcross = 72, Keys = 4, SweepSteps = 5;

    /// <summary>Colours each surface by its distance to the other of the same number.</summary>
    public static void WriteDistance(
        string file, string title, string subtitle, IReadOnlyList<Surface> surfaces, IReadOnlyList<Surface> others,
        View? view = null)
    {
        int divisions = Math.Max(4, (int)(FacetsAcross / Math.Pow(surfaces.Count, 0.4)));
        Mesh[] meshes = [.. surfaces.Select(surface => new Mesh(surface, divisions))];
        double[][] distances = [.. meshes.Zip(others, (mesh, other) => SurfaceDistances.Of(mesh, other, divisions))];
        double most = distances.Max(each => each.Max());
        var figure = new Figure(title, subtitle);
        figure.Legend.AddRange(Sampling.Even(Keys).Select(share =>
            new Key((share == 0 ? "Distance: " : "") + Words.Number(share * most, 3), new Pen(Ink.Ramp(share), 9))));
        Scene scene = SceneOf(meshes, view);
        SurfaceShading.Draw(scene, view ?? View.Oblique, meshes, (mesh, vertex) => most > 0 ? distances[mesh][vertex] / most : 0);
        figure.AddRow(scene);
        figure.Write(file);
    }

    /// <summary>Draws sets of surfaces in panels of one scale.</summary>
    public static void WriteSideBySide(
        string file, string title, string subtitle, (string Title, IReadOnlyList<Surface> Surfaces)[] sets, View? view = null)
    {
        Mesh[][] meshes = [.. sets.Select(set => SurfaceShading.Meshes(set.Surfaces))];
        Scene[] scenes = [.. sets.Select(set => SceneOf(meshes.SelectMany(each => each), view, set.Title))];
        var figure = new Figure(title, subtitle);
        for (int i = 0; i < scenes.Length; i++)
        {
            SurfaceShading.Draw(scenes[i], view ?? View.Oblique, meshes[i]);
        }

        // The first gathers the extent of all, and then hands it to each.
        Array.ForEach([.. scenes[1..], .. scenes[1..]], scenes[0].Match);
        foreach (Scene[] row in scenes.Chunk(2))
        {
            figure.AddRow(row);
        }

        figure.Write(file);
    }

    /// <summary>
    /// The surfaces at six values of a shape parameter. A name such as u.lambda1 moves it in one direction alone.
    /// </summary>
    public static (string Title, IReadOnlyList<Surface> Surfaces)[] Swept(IReadOnlyList<Surface> surfaces, string name)
    {
        name = name.Trim().ToLowerInvariant();
        ShapeParameter? Find(SurfaceBasis basis, int degree, string direction) =>
            basis.Family.ShapeParameters(degree).FirstOrDefault(range =>
                name == range.Name || name == $"{direction}.{range.Name}");
        ShapeParameter[] ranges = [.. surfaces
            .SelectMany(surface => new[] { Find(surface.U, surface.DegreeU, "u"), Find(surface.V, surface.DegreeV, "v") })
            .OfType<ShapeParameter>()];
        if (ranges.Length == 0)
        {
            IEnumerable<SurfaceBasis> bases = surfaces.SelectMany(surface => new[] { surface.U, surface.V });
            throw ShapeSweep.Unknown(name, bases.SelectMany(basis => basis.Shape?.Keys ?? []), "surface");
        }

        SurfaceBasis With(SurfaceBasis basis, int degree, string direction, double value) =>
            Find(basis, degree, direction) is { } range
            ? basis with { Shape = new Dictionary<string, double>(basis.Shape!) { [range.Name] = value } }
            : basis;
        Surface At(Surface surface, double value) => surface.Weights is not null ? surface
            : new(surface.Points, With(surface.U, surface.DegreeU, "u", value), With(surface.V, surface.DegreeV, "v", value));
        return [.. ShapeSweep.Values(ranges, SweepSteps).Select(step => step.Value).Select(value => (
            $"{name} = {ShapeSweep.Label(value)}",
            (IReadOnlyList<Surface>)[.. surfaces.Select(each => At(each, value))]))];
    }

    private static Scene SceneOf(IEnumerable<Mesh> meshes, View? view, string title = "") =>
        new(view ?? View.Oblique, BoundingBox.Of([.. meshes.SelectMany(mesh => mesh.Vertices)])) { Title = title };
}
