namespace CurveSwarm.Kernels;

/// <summary>How large a user's formula may be, and the words for one that is not allowed.</summary>
internal static class FormulaLimits
{
    public const int Operations = 1_000_000, Variables = 1_000_000;

    /// <summary>An operand has 28 bits for its place in a table, and 3 for the depth of its loop.</summary>
    public const int TableNumbers = (1 << 28) - 1, LoopDepth = 7;

    public static string TooLarge(string what) =>
        $"The formula is too large: {what} is past the limit of {Operations} operations. "
        + "Put its data in a table, and use Term.SumRows.";

    public static string BadTable(int rows, int columns) =>
        $"The table {(rows == 0 || columns == 0 ? "is empty" : $"is past the limit of {TableNumbers} numbers")}: "
        + $"it has {rows} rows of {columns} columns.";

    public static string OutOfRange(string item, int index, string owner, int count) =>
        $"The formula reads {item} {index}, but {owner} has {count}, numbered from 0 to {count - 1}.";
}
