using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

// Sums over an index, and over a table of data.
public sealed partial class Term
{
    /// <summary>
    /// term(0) + term(1) + … + term(count − 1), added in that order, or 0 if the count is 0. A long sum of terms of one form
    /// becomes a loop in the kernel.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The count is negative, or above a million.</exception>
    /// <example><code>
    /// FitnessKernel sphere = FitnessKernel.Of(100, x => Term.Sum(x.Count, j => x[j] * x[j]));
    /// </code></example>
    public static Term Sum(int count, Func<int, Term> term)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentNullException.ThrowIfNull(term);
        if (count > FormulaLimits.Operations)
        {
            throw new ArgumentOutOfRangeException(nameof(count), FormulaLimits.TooLarge($"a sum of {count} terms"));
        }

        var terms = new Term[count];
        for (int j = 0; j < count; j++)
        {
            terms[j] = term(j) ?? throw new ArgumentException($"Term {j} of the sum is null.", nameof(term));
        }

        return count == 0 ? 0 : Rerolling.Sum(terms) ?? terms.Aggregate((sum, next) => sum + next);
    }

    /// <summary>
    /// <c>Σ term(row)</c> over the rows of a table, in their order, or NaN if any term is NaN. It is a loop in the kernel.
    /// </summary>
    /// <param name="table">The data, which is copied. Its first index is the row.</param>
    /// <param name="term">
    /// Gives the term from the numbers of one row. It is called once, and they mean nothing outside it.
    /// </param>
    /// <exception cref="ArgumentException">The table is empty or too large, or the term reads a column that it lacks.</exception>
    /// <example><code>
    /// // Fits height = x[0] exp(-x[1] time) by least squares. Each row is a time and a height.
    /// double[,] readings = { { 0, 3.02 }, { 1, 1.81 }, { 2, 1.11 }, { 3, 0.66 } };
    /// FitnessKernel misfit = FitnessKernel.Of(
    ///     2, x => Term.SumRows(readings, row => Term.Pow(x[0] * Term.Exp(-x[1] * row[0]) - row[1], 2)));
    /// using BatchEvaluator evaluator = BatchEvaluator.Create(misfit);
    /// Console.WriteLine(string.Join(", ", Minimizer.Minimize(evaluator, new Box(2, 0, 10)).Best));
    /// </code></example>
    public static Term SumRows(double[,] table, Func<IReadOnlyList<Term>, Term> term)
    {
        (Loop rows, Term each) = OverRows(table, term);
        return rows.Fold(0, sum => sum + each, Algebra.Fused);
    }

    /// <summary><c>max term(row)</c> over the rows of a table, or NaN if any term is NaN. It is a loop in the kernel.</summary>
    /// <inheritdoc cref="SumRows" path="/param|/exception"/>
    /// <example><code>
    /// // The worst miss of the line with slope x[0] and intercept x[1].
    /// double[,] points = { { 0, 1.1 }, { 1, 2.9 }, { 2, 5.2 } };
    /// FitnessKernel worst = FitnessKernel.Of(2, x => Term.MaxRows(points, row => Term.Abs(x[0] * row[0] + x[1] - row[1])));
    /// </code></example>
    public static Term MaxRows(double[,] table, Func<IReadOnlyList<Term>, Term> term)
    {
        (Loop rows, Term each) = OverRows(table, term);
        return rows.Fold(double.NegativeInfinity, greatest => Max(greatest, each), Algebra.Fused);
    }

    private static (Loop Rows, Term Each) OverRows(double[,] table, Func<IReadOnlyList<Term>, Term> term)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(term);
        int rows = table.GetLength(0), columns = table.GetLength(1);
        if (table.LongLength is 0 or > FormulaLimits.TableNumbers)
        {
            string fault = table.LongLength == 0 ? "is empty" : $"is past the limit of {FormulaLimits.TableNumbers} numbers";
            throw new ArgumentException($"The table {fault}: it has {rows} rows of {columns} columns.", nameof(table));
        }

        ref double first = ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(table));
        var loop = new Loop(rows, columns, [.. MemoryMarshal.CreateReadOnlySpan(ref first, table.Length)]);
        Term each = term(new TermList("column", "a row of the table", columns, column => loop.Cell(column, Algebra.Fused)));
        return (loop, each ?? throw new ArgumentException("The term of a row is null.", nameof(term)));
    }
}
