namespace CurveSwarm.Numerics;

/// <summary>Solves by the factorisation A = L Lᵀ of a symmetric matrix, from its lower triangle.</summary>
internal static class Cholesky
{
    /// <summary>The x with Ax = right. It overwrites A. An unknown that A fixes only to within rounding is set to 0.</summary>
    public static double[] Solve(Matrix a, double[] right)
    {
        Factorise(a);
        double[] x = [.. right];
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] - Matrix.Dot(a.Row(i)[..i], x)) / a[i, i];
        }

        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= a[i, i];
            Matrix.AddScaled(x.AsSpan(0, i), -x[i], a.Row(i));
        }

        return x;
    }

    /// <summary>Overwrites the lower triangle with L.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Factorise(Matrix a)
    {
        for (int i = 0; i < a.Rows; i++)
        {
            Span<double> row = a.Row(i)[..(i + 1)];
            for (int j = 0; j < i; j++)
            {
                Span<double> earlier = a.Row(j)[..(j + 1)];
                row[j] = (row[j] - Matrix.Dot(row[..j], earlier)) / earlier[j];
            }

            // Rounding can leave a nearly singular matrix with a pivot that is not positive. Dividing by infinity then clears
            // the rest of the column, and the unknown.
            double pivot = row[i] - Matrix.Dot(row[..i], row);
            row[i] = pivot > 1e-15 * row[i] ? Math.Sqrt(pivot) : double.PositiveInfinity;
        }
    }
}
