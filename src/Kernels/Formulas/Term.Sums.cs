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

        return count == 0 ? 0 : Apply(Operation.Sum, terms);
    }

    /// <summary>
    /// <c>Σ term(row)</c> over the rows of a table, or NaN if any term is NaN. It is a loop in the kernel. Runs of 32 rows are
    /// added in order, then runs of 32 such sums, and so on, which keeps the digits of a long sum. The result is the same for
    /// every batch size, thread count and back end.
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
    public static Term SumRows(double[,] table, Func<IReadOnlyList<Term>, Term> term) =>
        SumRows(new TableArgument(Table.Of(table), isFixed: true), term);

    /// <summary>The same sum over a table that can be replaced later.</summary>
    /// <param name="table">The data.</param>
    /// <param name="term">
    /// Gives the term from the numbers of one row. It is called once, and they mean nothing outside it.
    /// </param>
    /// <exception cref="ArgumentException">The term reads a column that the table lacks.</exception>
    public static Term SumRows(TableArgument table, Func<IReadOnlyList<Term>, Term> term)
    {
        (Loop rows, Term each) = OverRows(table, term);
        return rows.Sums(each)[0];
    }

    /// <summary><c>max term(row)</c> over the rows of a table, or NaN if any term is NaN. It is a loop in the kernel.</summary>
    /// <inheritdoc cref="SumRows(double[,], Func{IReadOnlyList{Term}, Term})" path="/param|/exception"/>
    /// <example><code>
    /// // The worst miss of the line with slope x[0] and intercept x[1].
    /// double[,] points = { { 0, 1.1 }, { 1, 2.9 }, { 2, 5.2 } };
    /// FitnessKernel worst = FitnessKernel.Of(2, x => Term.MaxRows(points, row => Term.Abs(x[0] * row[0] + x[1] - row[1])));
    /// </code></example>
    public static Term MaxRows(double[,] table, Func<IReadOnlyList<Term>, Term> term) =>
        MaxRows(new TableArgument(Table.Of(table), isFixed: true), term);

    /// <summary>The same maximum over a table that can be replaced later.</summary>
    /// <inheritdoc cref="SumRows(TableArgument, Func{IReadOnlyList{Term}, Term})" path="/param|/exception"/>
    public static Term MaxRows(TableArgument table, Func<IReadOnlyList<Term>, Term> term)
    {
        (Loop rows, Term each) = OverRows(table, term);
        return rows.Maxima(each)[0];
    }

    private static (Loop Rows, Term Each) OverRows(TableArgument table, Func<IReadOnlyList<Term>, Term> term)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(term);
        var loop = new Loop(table);
        Term each = term(new TermList("column", "a row of the table", table.Columns, loop.Cell));
        return (loop, each ?? throw new ArgumentException("The term of a row is null.", nameof(term)));
    }
}
