namespace CurveSwarm.Host;

/// <summary>How far the vertices of a mesh are from a surface, near enough for a picture.</summary>
internal static class SurfaceDistances
{
    /// <summary>Each vertex is walked down to the other surface from the nearest vertex of that one's mesh.</summary>
    public static double[] Of(Mesh mesh, Surface other, int divisions)
    {
        Vec3[] starts = [.. new Mesh(other, divisions).Vertices];
        double[] Starts(Vec3 point)
        {
            double[] squares = Array.ConvertAll(starts, start => (start - point).Dot(start - point));
            double least = squares.Min();

            // At a seam or a pole, several are equally near, and only one of them lies on the right side.
            int[] nearest = [.. Enumerable.Range(0, squares.Length).Where(k => squares[k] <= 1.5 * least)];
            return [.. nearest.Where((_, i) => i % (1 + nearest.Length / 8) == 0).Append(nearest[^1]).Distinct()
                .Select(k => Distance(
                    point, other, (double)(k / (divisions + 1)) / divisions, (double)(k % (divisions + 1)) / divisions))];
        }

        return [.. mesh.Vertices.Select(point => Starts(point).Min())];
    }

    private static double Distance(Vec3 point, Surface surface, double u, double v)
    {
        double least = double.PositiveInfinity;
        for (int step = 0; step < 6 && point - surface.PointAt(u, v) is var gap && gap.Length < 0.999 * least; step++)
        {
            least = gap.Length;
            Vec3 alongU = surface.DerivativeAt(u, v, 1, 0), alongV = surface.DerivativeAt(u, v, 0, 1);
            double damping = 1e-9 * (alongU.Dot(alongU) + alongV.Dot(alongV)) + 1e-100;
            double e = alongU.Dot(alongU) + damping, f = alongU.Dot(alongV), g = alongV.Dot(alongV) + damping;
            double wanted = u + (g * gap.Dot(alongU) - f * gap.Dot(alongV)) / (e * g - f * f);

            // Where one parameter stops at an edge, the other takes the best step along it.
            double nextV = Math.Clamp(v + (gap.Dot(alongV) - f * (Math.Clamp(wanted, 0, 1) - u)) / g, 0, 1);
            u = Math.Clamp(u + (gap.Dot(alongU) - f * (nextV - v)) / e, 0, 1);
            v = nextV;
        }

        return least;
    }
}
