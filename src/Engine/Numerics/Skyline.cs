using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CurveSwarm.Numerics;

/// <summary>
/// A symmetric positive definite matrix whose rows are stored from their first entry to the diagonal. Cholesky's factor fills
/// nothing outside those, so a band costs linear time, and so does one that wraps round.
/// </summary>
/// <remarks>
/// It solves equations, and drops an unknown that they do not fix. CMA-ES has a factorisation of its own in
/// <see cref="Covariances"/>, which must keep every direction, work in single precision too, and give a device's bits.
/// </remarks>
internal sealed class Skyline
{
    private readonly int[] _first;

    // Entry (i, j) is at _offsets[i] + j.
    private readonly int[] _offsets;
    private readonly double[] _values, _factor;

    /// <param name="first">The first column of each row.</param>
    public Skyline(int[] first)
    {
        _first = first;
        _offsets = new int[first.Length];
        int size = 0;
        for (int i = 0; i < first.Length; i++)
        {
            _offsets[i] = size - first[i];
            size += i - first[i] + 1;
        }

        _values = new double[size];
        _factor = new double[size];
    }

    public int Size => _first.Length;

    /// <summary>An entry on or below the diagonal.</summary>
    public ref double this[int row, int column] => ref _values[_offsets[row] + column];

    /// <summary>The lower triangle of a dense matrix.</summary>
    public static Skyline Of(Matrix dense)
    {
        var full = new Skyline(new int[dense.Rows]);
        for (int row = 0; row < dense.Rows; row++)
        {
            dense.Row(row)[..(row + 1)].CopyTo(full._values.AsSpan(full._offsets[row]));
        }

        return full;
    }

    public int First(int row) => _first[row];

    /// <summary>A row of the factor L from its first column, with the reciprocal of its diagonal entry last.</summary>
    public ReadOnlySpan<double> FactorRow(int row) => _factor.AsSpan(_offsets[row] + _first[row], row - _first[row] + 1);

    public void Clear() => Array.Clear(_values);

    /// <summary>
    /// Factorises the matrix plus a diagonal, which may be empty, and keeps the matrix. An unknown that is fixed only to within
    /// rounding is set to 0.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Factorise(ReadOnlySpan<double> added)
    {
        double[] factor = _factor;
        for (int i = 0; i < _first.Length; i++)
        {
            int row = _offsets[i], first = _first[i];
            for (int j = first; j < i; j++)
            {
                int from = Math.Max(first, _first[j]);
                double rest =
                    _values[row + j] - Dot(factor.AsSpan(row + from, j - from), factor.AsSpan(_offsets[j] + from, j - from));
                factor[row + j] = rest * factor[_offsets[j] + j];
            }

            double diagonal = _values[row + i] + (added.IsEmpty ? 0 : added[i]);
            ReadOnlySpan<double> done = factor.AsSpan(row + first, i - first);
            double pivot = diagonal - Dot(done, done);
            factor[row + i] = pivot > 1e-15 * diagonal ? 1 / Math.Sqrt(pivot) : 0;
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            ReadOnlySpan<double> row = FactorRow(i);
            x[i] = (x[i] - Dot(row[..^1], x[_first[i]..i])) * row[^1];
        }

        for (int i = x.Length - 1; i >= 0; i--)
        {
            ReadOnlySpan<double> row = FactorRow(i);
            Span<double> earlier = x[_first[i]..i];
            double value = x[i] * row[^1];
            x[i] = value;
            for (int j = 0; j < earlier.Length; j++)
            {
                earlier[j] -= value * row[j];
            }
        }
    }

    /// <summary>For short rows, in an order that no vector width changes.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        Vector256<double> sums = default;
        int i = 0;
        for (; i + 4 <= left.Length; i += 4)
        {
            sums += Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(left), (nuint)i)
                * Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(right), (nuint)i);
        }

        double sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }
}
