using System.Numerics;

namespace CurveSwarm.Tests;

/// <summary>Tables for formulas, and the order of their sums in plain code.</summary>
internal static class Tables
{
    public static double[,] Of(int rows, params Func<int, double>[] columns)
    {
        double[,] table = new double[rows, columns.Length];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns.Length; column++)
            {
                table[row, column] = columns[column](row);
            }
        }

        return table;
    }

    /// <summary>Two columns of numbers between −1 and 1, which single precision holds exactly.</summary>
    public static double[,] Waves(int rows) => Of(rows, row => (float)Math.Sin(row + 1), row => (float)Math.Cos(0.37 * row));

    /// <summary>Runs of 32 rows, then runs of 32 such sums twice over, and then all that are left.</summary>
    public static T TreeSum<T>(int rows, Func<T, int, T> withRow)
        where T : INumber<T>
    {
        static T Sum(IEnumerable<T> parts) => parts.Aggregate(T.Zero, (sum, part) => sum + part);
        IEnumerable<T> blocks = Enumerable.Range(0, rows).Chunk(32).Select(block => block.Aggregate(T.Zero, withRow));
        return Sum(blocks.Chunk(32).Select(Sum).Chunk(32).Select(Sum));
    }
}
