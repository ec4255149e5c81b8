namespace CurveSwarm.Host;

/// <summary>How far the vertices of a mesh are from a surface, near enough for a picture.</summary>
internal static class SurfaceDistances
{
    // Where a surface folds, its nearest vertices may all be on the wrong sheet. This many reach the right one.
    private const int ThoroughStarts = 256;

    /// <summary>Each vertex is walked down to the other surface from the nearest vertices of that one's mesh.</summary>
    public static double[] Of(Mesh mesh, Surface other, int divisions)
    {
        Vec3[] starts = [.. new Mesh(other, divisions).Vertices];
        double[] Squares(Vec3 point) => Array.ConvertAll(starts, start => (start - point).Dot(start - point));
        double From(Vec3 point, IEnumerable<int> indices) => indices.Min(k =>
            Distance(point, other, (double)(k / (divisions + 1)) / divisions, (double)(k % (divisions + 1)) / divisions));

        double[] distances = [.. mesh.Vertices.Select(point => From(point, Nearest(Squares(point))))];

        // A poor start can only overstate. So the furthest are searched again, until one of them is confirmed.
        double confirmed = 0;
        foreach (int vertex in Enumerable.Range(0, distances.Length).OrderByDescending(vertex => distances[vertex]).ToArray())
        {
            if (distances[vertex] <= confirmed)
            {
                break;
            }

            double[] squares = Squares(mesh.Vertices[vertex]);
            IEnumerable<int> many = Enumerable.Range(0, starts.Length).OrderBy(k => squares[k]).Take(ThoroughStarts);
            distances[vertex] = Math.Min(distances[vertex], From(mesh.Vertices[vertex], many));
            confirmed = Math.Max(confirmed, distances[vertex]);
        }

        return distances;
    }

    /// <summary>At a seam or a pole, several are equally near, and only one of them lies on the right side.</summary>
    private static IEnumerable<int> Nearest(double[] squares)
    {
        double least = squares.Min();
        int[] nearest = [.. Enumerable.Range(0, squares.Length).Where(k => squares[k] <= 1.5 * least)];
        return nearest.Where((_, i) => i % (1 + nearest.Length / 8) == 0).Append(nearest[^1]).Distinct();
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
