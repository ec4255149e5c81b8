using System.Text;
using CurveSwarm.Geometry;
using static System.FormattableString;

namespace CurveSwarm;

/// <summary>Writes meshes for other programs. The streams are left open. Safe to call from any thread.</summary>
public static class MeshWriter
{
    private const int StlHeaderBytes = 80;

    /// <summary>Wavefront OBJ: an object for each mesh, with vertex normals, in numbers that round-trip.</summary>
    /// <example><code>
    /// var saddle = new Surface([[new(0, 0, 0), new(0, 1, 1)], [new(1, 0, 1), new(1, 1, 0)]]);
    /// using FileStream file = File.Create("saddle.obj");
    /// MeshWriter.WriteObj(file, [new Mesh(saddle)]);
    /// </code></example>
    public static void WriteObj(Stream stream, IEnumerable<Mesh> meshes)
    {
        using var text = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        long first = 1, count = 0;
        foreach (Mesh mesh in meshes)
        {
            count++;
            text.WriteLine("o " + (string.IsNullOrWhiteSpace(mesh.Name) ? Invariant($"surface{count}") : OneWord(mesh.Name)));
            foreach ((double x, double y, double z) in mesh.Vertices)
            {
                text.WriteLine(Invariant($"v {x} {y} {z}"));
            }

            foreach ((double x, double y, double z) in mesh.Normals)
            {
                text.WriteLine(Invariant($"vn {x + 0.0} {y + 0.0} {z + 0.0}"));
            }

            foreach ((int a, int b, int c) in mesh.Triangles)
            {
                text.WriteLine(Invariant($"f {first + a}//{first + a} {first + b}//{first + b} {first + c}//{first + c}"));
            }

            first += mesh.Vertices.Count;
        }
    }

    /// <summary>Binary STL: the triangles of all the meshes, in single precision as the format requires.</summary>
    /// <exception cref="InputException">A coordinate is too large for single precision.</exception>
    /// <example><code>
    /// var saddle = new Surface([[new(0, 0, 0), new(0, 1, 1)], [new(1, 0, 1), new(1, 1, 0)]]);
    /// using FileStream file = File.Create("saddle.stl");
    /// MeshWriter.WriteStl(file, [new Mesh(saddle, divisions: 64)]);
    /// </code></example>
    public static void WriteStl(Stream stream, IEnumerable<Mesh> meshes)
    {
        Mesh[] all = [.. meshes];
        if (all.SelectMany(mesh => mesh.Vertices).Any(vertex => new Disk(vertex).Magnitude > float.MaxValue))
        {
            throw new InputException("a coordinate is too large for STL's single precision; write OBJ instead.");
        }

        // A header that starts with "solid" would be taken for the text form.
        using var binary = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
        binary.Write(Encoding.ASCII.GetBytes("CurveSwarm mesh".PadRight(StlHeaderBytes)));
        binary.Write(all.Sum(mesh => mesh.Triangles.Count));
        foreach (Mesh mesh in all)
        {
            foreach ((int first, int second, int third) in mesh.Triangles)
            {
                Vec3 a = mesh.Vertices[first];
                Vec3 b = mesh.Vertices[second];
                Vec3 c = mesh.Vertices[third];
                foreach (Vec3 vector in (ReadOnlySpan<Vec3>)[(b - a).Cross(c - a).Normalized(), a, b, c])
                {
                    binary.Write((float)vector.X);
                    binary.Write((float)vector.Y);
                    binary.Write((float)vector.Z);
                }

                binary.Write((ushort)0);
            }
        }
    }

    // In OBJ a space ends a name, '#' starts a comment, and '\' joins the next line on.
    private static string OneWord(string name) =>
        string.Concat(
            name.Select(letter => char.IsWhiteSpace(letter) || char.IsControl(letter) || letter is '#' or '\\' ? '_' : letter));
}
