namespace CurveSwarm.Numerics;

/// <summary>
/// A Householder factorisation A = QR, for least squares. A column that adds nothing to those before it is left out
/// and its unknown is set to 0, so rank-deficient problems get a finite minimiser.
/// </summary>
internal sealed class QR
{
    private const double RankTolerance = 1e-13;

    // Row j holds column j of A: first its part of R, then its reflector.
    private readonly Matrix _columns;
    private readonly double[] _diagonal;
    private readonly int[] _kept;

    private QR(Matrix columns, double tolerance)
    {
        _columns = columns;
        _diagonal = new double[columns.Rows];
        _kept = new int[columns.Rows];
        for (int j = 0; j < columns.Rows; j++)
        {
            Span<double> column = columns.Row(j);
            double before = Math.Sqrt(Matrix.Dot(column, column));
            Reflect(column);
            Span<double> rest = column[Rank..];
            double norm = Math.Sqrt(Matrix.Dot(rest, rest));
            if (!(norm > tolerance * before))
            {
                rest.Clear();
                continue;
            }

            double diagonal = -Math.CopySign(norm, rest[0]);
            rest[0] -= diagonal;
            double scale = 1 / (Math.Sqrt(norm) * Math.Sqrt(Math.Abs(rest[0])));
            foreach (ref double value in rest)
            {
                value *= scale;
            }

            _diagonal[Rank] = diagonal;
            _kept[Rank++] = j;
        }
    }

    public int Rank { get; }

    /// <summary>The columns that were not left out, in order.</summary>
    public ReadOnlySpan<int> Kept => _kept.AsSpan(0, Rank);

    public static QR Of(Matrix a) => OfColumns(a.Transposed());

    /// <summary>Factorises the matrix whose columns are the rows of <paramref name="columns"/>, which it overwrites.</summary>
    /// <param name="columns">The columns.</param>
    /// <param name="tolerance">The least share of a column that must be new.</param>
    public static QR OfColumns(Matrix columns, double tolerance = RankTolerance) => new(columns, tolerance);

    /// <summary>Replaces b by Qᵀb: <see cref="Rank"/> coordinates that A can match, then the residual.</summary>
    public void Reflect(Span<double> b)
    {
        for (int k = 0; k < Rank; k++)
        {
            Span<double> reflector = _columns.Row(_kept[k])[k..];
            Matrix.AddScaled(b[k..], -Matrix.Dot(reflector, b[k..]), reflector);
        }
    }

    /// <summary>The x that minimises ‖Ax − b‖.</summary>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        double[] reflected = b.ToArray();
        Reflect(reflected);
        return SolveTriangle(reflected);
    }

    /// <summary>The x with Rx = z.</summary>
    public double[] SolveTriangle(ReadOnlySpan<double> z)
    {
        double[] x = new double[_columns.Rows];
        for (int k = Rank - 1; k >= 0; k--)
        {
            double rest = z[k];
            for (int later = k + 1; later < Rank; later++)
            {
                rest -= _columns[_kept[later], k] * x[_kept[later]];
            }

            x[_kept[k]] = rest / _diagonal[k];
        }

        return x;
    }

    /// <summary>R, with a row for each kept column and a column for each of A's.</summary>
    public Matrix Triangle()
    {
        var triangle = new Matrix(Rank, _columns.Rows);
        for (int k = 0; k < Rank; k++)
        {
            triangle[k, _kept[k]] = _diagonal[k];
            for (int j = _kept[k] + 1; j < _columns.Rows; j++)
            {
                triangle[k, j] = _columns[j, k];
            }
        }

        return triangle;
    }
}
