using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>
/// A small symmetric matrix as L D Lᵀ, written out in terms. An unknown whose pivot is not positive is left out.
/// </summary>
internal sealed class LdlFactors
{
    private readonly Term[,] _matrix;
    private readonly Term[] _inverses;

    /// <param name="matrix">Its lower triangle, which becomes L and D.</param>
    public LdlFactors(Term[,] matrix)
    {
        _matrix = matrix;
        _inverses = new Term[matrix.GetLength(0)];
        for (int k = 0; k < Size; k++)
        {
            _inverses[k] = Select(matrix[k, k] > 0, 1 / matrix[k, k], 0);
            for (int i = Size - 1; i > k; i--)
            {
                Term factor = matrix[i, k] * _inverses[k];
                for (int j = k + 1; j <= i; j++)
                {
                    matrix[i, j] = MulAdd(-factor, matrix[j, k], matrix[i, j]);
                }

                matrix[i, k] = factor;
            }
        }
    }

    private int Size => _inverses.Length;

    public Term Pivot(int k) => _matrix[k, k];

    public Term[] Solve(Term[] right)
    {
        Term[] x = [.. right];
        for (int k = 0; k < Size; k++)
        {
            for (int i = k + 1; i < Size; i++)
            {
                x[i] = MulAdd(-_matrix[i, k], x[k], x[i]);
            }

            x[k] *= _inverses[k];
        }

        return BackSubstituted(x);
    }

    /// <summary>A column, down to the diagonal, of the upper triangle F whose F Fᵀ is the inverse of the matrix.</summary>
    public Term[] InverseRoot(int column) => BackSubstituted([.. Enumerable.Repeat((Term)0, column), Sqrt(_inverses[column])]);

    private Term[] BackSubstituted(Term[] x)
    {
        for (int k = x.Length - 1; k > 0; k--)
        {
            for (int i = 0; i < k; i++)
            {
                x[i] = MulAdd(-_matrix[k, i], x[k], x[i]);
            }
        }

        return x;
    }
}
