using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>Triangles on an even grid of a surface's parameters. Immutable, and safe to share between threads.</summary>
/// <example><code>
/// var saddle = new Surface([[new(0, 0, 0), new(0, 1, 1)], [new(1, 0, 1), new(1, 1, 0)]]);
/// var mesh = new Mesh(saddle, divisions: 8);
/// Console.WriteLine($"{mesh.Vertices.Count} vertices, {mesh.Triangles.Count} triangles");   // 81 vertices, 128 triangles
/// </code></example>
public sealed class Mesh
{
    /// <summary>The cells along each direction, unless another number is given.</summary>
    public const int DefaultDivisions = 32;

    internal const int MaxDivisions = 2_000;

    /// <summary>Samples a surface.</summary>
    /// <param name="surface">The surface.</param>
    /// <param name="divisions">The cells along each direction, from 1 to 2,000.</param>
    /// <exception cref="InputException">The number of divisions is out of range.</exception>
    public Mesh(Surface surface, int divisions = DefaultDivisions)
    {
        if (divisions is < 1 or > MaxDivisions)
        {
            throw new InputException($"a mesh needs from 1 to {Words.Count(MaxDivisions, "division")}, not {divisions}.");
        }

        int side = divisions + 1;
        Vec3[] vertices = new Vec3[side * side], normals = new Vec3[side * side];
        if (surface.IsPlainPatch)
        {
            SamplePatch(surface, divisions, vertices, normals);
        }
        else
        {
            for (int k = 0; k < vertices.Length; k++)
            {
                double u = (double)(k / side) / divisions;
                double v = (double)(k % side) / divisions;
                vertices[k] = surface.PointAt(u, v);
                normals[k] = surface.NormalAt(u, v);
            }
        }

        Name = surface.Name;
        Vertices = vertices;
        Normals = normals;
        Triangles = Triangulate(vertices, side);
    }

    /// <summary>The name of its surface.</summary>
    public string? Name { get; }

    /// <summary>The grid's points, with v changing fastest.</summary>
    public IReadOnlyList<Vec3> Vertices { get; }

    /// <summary>The surface's unit normal at each vertex.</summary>
    public IReadOnlyList<Vec3> Normals { get; }

    /// <summary>
    /// Indices of vertices, anticlockwise when seen against the normals. Those that collapse at a pole are left out.
    /// </summary>
    public IReadOnlyList<(int A, int B, int C)> Triangles { get; }

    private static void SamplePatch(Surface surface, int divisions, Vec3[] vertices, Vec3[] normals)
    {
        int side = divisions + 1;
        for (int i = 0; i < side; i++)
        {
            double u = (double)i / divisions;
            Segment curve = surface.DerivativeAlongV(u, 0), slope = surface.DerivativeAlongV(u, 1);
            bool isPole = curve.Points.All(point => point == curve.Start);
            for (int j = 0; j < side; j++)
            {
                double v = (double)j / divisions;
                vertices[i * side + j] = isPole ? curve.Start : curve.PointAt(v);
                normals[i * side + j] = Surface.Normal(slope.PointAt(v), curve.DerivativeAt(v)) ?? surface.NormalAt(u, v);
            }
        }

        // Rounding must not open a pole into a ring of slivers.
        foreach ((int j, Segment edge) in new[] { (0, surface.Boundaries[2]), (divisions, surface.Boundaries[3]) })
        {
            for (int i = 0, poles = edge.Points.All(point => point == edge.Start) ? side : 0; i < poles; i++)
            {
                vertices[i * side + j] = edge.Start;
            }
        }
    }

    private static List<(int, int, int)> Triangulate(Vec3[] vertices, int side)
    {
        List<(int, int, int)> triangles = [];
        for (int corner = 0; corner < vertices.Length - side; corner++)
        {
            if (corner % side < side - 1)
            {
                Add(corner, corner + side, corner + side + 1);
                Add(corner, corner + side + 1, corner + 1);
            }
        }

        return triangles;

        void Add(int a, int b, int c)
        {
            if (vertices[a] != vertices[b] && vertices[b] != vertices[c] && vertices[c] != vertices[a])
            {
                triangles.Add((a, b, c));
            }
        }
    }
}
