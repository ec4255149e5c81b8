using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CurveSwarm.Numerics;

/// <summary>
/// A small dense matrix, stored by rows. Solvers build thousands of these a millisecond, and their sums must not depend
/// on the vector width, which rules out a general linear algebra package here.
/// </summary>
internal sealed class Matrix(int rows, int columns)
{
    private readonly double[] _values = new double[rows * columns];

    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    /// <summary>Every entry, row after row.</summary>
    public Span<double> Values => _values;

    public ref double this[int row, int column] => ref _values[row * Columns + column];

    public static Matrix Identity(int size)
    {
        var identity = new Matrix(size, size);
        for (int i = 0; i < size; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    public static Matrix operator *(Matrix left, Matrix right)
    {
        var product = new Matrix(left.Rows, right.Columns);
        for (int i = 0; i < left.Rows; i++)
        {
            right.CombineRows(left.Row(i), product.Row(i));
        }

        return product;
    }

    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>target += factor × source.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        // Rows are short, so one check of the length takes the place of one for each vector.
        ref double sums = ref MemoryMarshal.GetReference(target), terms = ref MemoryMarshal.GetReference(source[..target.Length]);
        int i = 0;
        for (; i + 4 <= target.Length; i += 4)
        {
            Vector256<double> sum = Vector256.LoadUnsafe(ref sums, (nuint)i) + factor * Vector256.LoadUnsafe(ref terms, (nuint)i);
            sum.StoreUnsafe(ref sums, (nuint)i);
        }

        for (; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }

    public Span<double> Row(int row) => _values.AsSpan(row * Columns, Columns);

    /// <summary>Sets <paramref name="result"/> to the sum of the rows, each times its factor.</summary>
    public void CombineRows(ReadOnlySpan<double> factors, Span<double> result)
    {
        result.Clear();
        for (int i = 0; i < Rows; i++)
        {
            if (factors[i] != 0)
            {
                AddScaled(result, factors[i], Row(i));
            }
        }
    }

    /// <summary>Adds factor × left × rightᵀ to the block whose corner is at the given row and column.</summary>
    public void AddOuter(double factor, ReadOnlySpan<double> left, ReadOnlySpan<double> right, int row = 0, int column = 0)
    {
        for (int i = 0; i < left.Length; i++)
        {
            AddScaled(Row(row + i).Slice(column, right.Length), factor * left[i], right);
        }
    }

    public double[] Times(ReadOnlySpan<double> vector)
    {
        double[] product = new double[Rows];
        for (int i = 0; i < Rows; i++)
        {
            product[i] = Dot(Row(i), vector);
        }

        return product;
    }

    public Matrix Transposed()
    {
        var transposed = new Matrix(Columns, Rows);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Columns; j++)
            {
                transposed[j, i] = this[i, j];
            }
        }

        return transposed;
    }

    public Matrix Clone()
    {
        var clone = new Matrix(Rows, Columns);
        _values.CopyTo(clone._values, 0);
        return clone;
    }
}
