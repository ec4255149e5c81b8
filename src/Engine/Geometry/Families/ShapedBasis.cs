using CurveSwarm.Numerics;

namespace CurveSwarm.Geometry;

/// <summary>
/// A family's Bézier matrix as a formula of its shape parameters, for kernels. Every searchable family is linear in each
/// parameter, with products of at most two, so the formula can be read off from the matrix at the ends of their ranges.
/// </summary>
internal static class ShapedBasis
{
    // The entries are at most 1, so a smaller difference is rounding.
    private const double Noise = 1e-14;

    /// <summary>The matrix, with a term for each of the family's parameters. Constant terms are fixed.</summary>
    public static Term[,] Of(Family family, int degree, IReadOnlyList<Term> shape)
    {
        IReadOnlyList<ShapeParameter> parameters = family.ShapeParameters(degree);
        int[] free = [.. Enumerable.Range(0, shape.Count).Where(p => !shape[p].IsConstant)];
        Matrix At(int a = -1, int b = -1) => family.ToBernstein(
            degree, [.. parameters.Select((range, p) =>
                p == a || p == b ? range.Maximum : shape[p].IsConstant ? shape[p].Constant : range.Minimum)]);

        Matrix least = At();
        Matrix[] raised = [.. free.Select(p => At(p))];
        Term[] shares =
            [.. free.Select(p => (shape[p] - parameters[p].Minimum) / (parameters[p].Maximum - parameters[p].Minimum))];
        Term[,] basis = Of(least);
        for (int a = 0; a < free.Length; a++)
        {
            Add(basis, shares[a], (row, i) => raised[a][row, i] - least[row, i]);
            for (int b = 0; b < a; b++)
            {
                Matrix both = At(free[a], free[b]);
                Add(
                    basis,
                    shares[a] * shares[b],
                    (row, i) => both[row, i] - raised[a][row, i] - raised[b][row, i] + least[row, i]);
            }
        }

        return basis;
    }

    /// <summary>A fixed matrix.</summary>
    public static Term[,] Of(Matrix matrix)
    {
        var basis = new Term[matrix.Rows, matrix.Columns];
        Term zero = 0;
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int i = 0; i < matrix.Columns; i++)
            {
                basis[row, i] = matrix[row, i] == 0 ? zero : matrix[row, i];
            }
        }

        return basis;
    }

    private static void Add(Term[,] basis, Term term, Func<int, int, double> factor)
    {
        for (int row = 0; row < basis.GetLength(0); row++)
        {
            for (int i = 0; i < basis.GetLength(1); i++)
            {
                if (factor(row, i) is (> Noise or < -Noise) and double size)
                {
                    basis[row, i] += size * term;
                }
            }
        }
    }
}
