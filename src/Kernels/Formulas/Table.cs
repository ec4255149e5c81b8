using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

/// <summary>Rows of numbers that a loop runs over. They never move, so kernels read them where they are.</summary>
internal sealed class Table
{
    private float[]? _narrowed;

    /// <summary>A table that is still to be filled.</summary>
    /// <exception cref="ArgumentException">It is too large.</exception>
    public Table(int rows, int columns)
    {
        if ((long)rows * columns > FormulaLimits.TableNumbers)
        {
            throw new ArgumentException(FormulaLimits.BadTable(rows, columns));
        }

        Rows = rows;
        Columns = columns;
        Numbers = GC.AllocateUninitializedArray<double>(rows * columns, pinned: true);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The rows, one after another.</summary>
    public double[] Numbers { get; }

    /// <summary>A copy of a user's table.</summary>
    /// <exception cref="ArgumentException">It is empty or too large.</exception>
    public static Table Of(double[,] table)
    {
        ArgumentNullException.ThrowIfNull(table);
        int rows = table.GetLength(0), columns = table.GetLength(1);
        if (table.LongLength is 0 or > FormulaLimits.TableNumbers)
        {
            throw new ArgumentException(FormulaLimits.BadTable(rows, columns), nameof(table));
        }

        ref double first = ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(table));
        return Of(rows, columns, MemoryMarshal.CreateReadOnlySpan(ref first, table.Length));
    }

    public static Table Of(int rows, int columns, ReadOnlySpan<double> numbers)
    {
        var table = new Table(rows, columns);
        numbers.CopyTo(table.Numbers);
        return table;
    }

    /// <summary>The numbers in a kernel's precision.</summary>
    public T[] In<T>() => (T[])(object)(typeof(T) == typeof(double) ? Numbers : _narrowed ??= Narrowed());

    private float[] Narrowed()
    {
        float[] narrowed = GC.AllocateUninitializedArray<float>(Numbers.Length, pinned: true);
        TensorPrimitives.ConvertTruncating<double, float>(Numbers, narrowed);
        return narrowed;
    }
}
