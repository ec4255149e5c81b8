namespace CurveSwarm.Kernels;

/// <summary>What a user should know about the numbers in a formula's tables.</summary>
internal static class TableChecks
{
    // A column whose rounding is a larger share of its span than this has fewer than four digits that tell its rows apart.
    private const double MostRounding = 1e-4;

    /// <summary>A warning for each column that single precision cannot hold.</summary>
    /// <param name="table">The numbers that are narrowed.</param>
    /// <param name="columns">What each is of the user's row.</param>
    public static IEnumerable<string> LostDigits(Table table, Term[] columns)
    {
        for (int column = 0; column < columns.Length; column++)
        {
            (double span, double rounding) = Measure(table, column);
            if (double.IsInfinity(rounding) || (span > 0 && rounding > MostRounding * span))
            {
                string loss = double.IsInfinity(rounding)
                    ? "they are too large for it. Scale them"
                    : FormattableString.Invariant($"they span {span:G3}, and are rounded by up to {rounding:G3}. ")
                        + "Subtract a constant from them, or scale them, before they meet a variable";
                yield return $"single precision loses the digits of {Describe(columns[column])} of the table with {table.Rows} "
                    + $"rows: {loss}, or use double precision.";
            }
        }
    }

    /// <summary>A warning that names a table's first number that is not finite, or null.</summary>
    public static string? NotFinite(Table table) =>
        Array.FindIndex(table.Numbers, number => !double.IsFinite(number)) is >= 0 and int at
            ? FormattableString.Invariant($"the table with {table.Rows} rows has {table.Numbers[at]} in ")
                + $"row {at / table.Columns}, column {at % table.Columns}, counting from 0."
            : null;

    private static string Describe(Term term)
    {
        int[] cells = [.. Term.Reach([term]).Where(part => part.Operation == Operation.Cell).Select(cell => cell.Index).Order()];
        string columns = $"column{(cells.Length == 1 ? "" : "s")} {string.Join(", ", cells)}";
        return term.Operation == Operation.Cell ? columns : $"{term}, from {columns}";
    }

    [MethodImpl(AggressiveOptimization)]
    private static (double Span, double Rounding) Measure(Table table, int column)
    {
        double least = double.PositiveInfinity, greatest = double.NegativeInfinity, rounding = 0;
        for (int at = column; at < table.Numbers.Length; at += table.Columns)
        {
            double number = table.Numbers[at];
            if (double.IsFinite(number))
            {
                least = Math.Min(least, number);
                greatest = Math.Max(greatest, number);
                rounding = Math.Max(rounding, Math.Abs((float)number - number));
            }
        }

        return (greatest - least, rounding);
    }
}
