namespace CurveSwarm.Kernels;

/// <summary>
/// A table of data in a formula, which <see cref="FitnessKernel.With(TableArgument, double[,])"/> can replace without recording
/// or compiling the formula again. Immutable, and safe to share between threads.
/// </summary>
/// <example><code>
/// var readings = new TableArgument(new double[,] { { 1 }, { 3 } });
/// FitnessKernel spread = FitnessKernel.Of(1, x => Term.SumRows(readings, row => Term.Pow(row[0] - x[0], 2)));
///
/// using BatchEvaluator evaluator = BatchEvaluator.Create(spread.With(readings, new double[,] { { 4 }, { 5 }, { 9 } }));
/// Console.WriteLine(Minimizer.Minimize(evaluator, new Box(1, 0, 10)).Best[0]);   // their mean, 6
/// </code></example>
public sealed class TableArgument
{
    private readonly Func<Arguments, Table> _table;

    /// <param name="table">The data until it is replaced, which is copied. Its first index is the row.</param>
    /// <exception cref="ArgumentException">The table is empty or too large.</exception>
    public TableArgument(double[,] table)
        : this(Table.Of(table), isFixed: false)
    {
    }

    internal TableArgument(Table table, bool isFixed)
        : this(table.Columns, isFixed ? table.Rows : null, _ => table)
    {
    }

    /// <summary>A table that is made from other arguments.</summary>
    internal TableArgument(int columns, int? fixedRows, Func<Arguments, Table> table)
    {
        Columns = columns;
        FixedRows = fixedRows;
        _table = table;
    }

    /// <summary>The numbers in a row, which every table that replaces this one must also have.</summary>
    public int Columns { get; }

    /// <summary>Its length, if nobody can replace it.</summary>
    internal int? FixedRows { get; }

    /// <summary>What it holds unless it is given another table.</summary>
    internal Table Default(Arguments arguments) => _table(arguments);
}
