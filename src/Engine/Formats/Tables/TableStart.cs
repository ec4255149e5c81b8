using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Reads a table of numbers up to its first row, and finds its separator and its headings on the way.</summary>
internal sealed class TableStart
{
    public const int MostTitleRows = 1_000;

    private readonly TableCursor _cursor;
    private readonly string[] _required;

    /// <inheritdoc cref="NumberTable(Stream, string[])" path="/exception"/>
    public TableStart(TableCursor cursor, string[] required, Predicate<List<string>>? areHeadings)
    {
        _cursor = cursor;
        _required = required;
        string? title = null, comment = null;
        long titleLine = 0;
        for (int titles = 0; ; titles += TableFields.IsBlank(cursor.Row) ? 0 : 1)
        {
            if (titles > MostTitleRows || !cursor.Lines.Next())
            {
                throw new InputException(
                    $"no rows of numbers were found{(required.Length > 0 ? $" for {string.Join(", ", required)}" : "")}."
                    + (title is null ? "" : $" Line {titleLine}, '{Words.Printable(title)}', "
                        + "has too few numbers, or text among them."));
            }

            bool blank = TableFields.IsBlank(cursor.Row);
            if (!blank && IsFirstRow())
            {
                break;
            }

            if (HeadingRow.Read(cursor.Lines, required, areHeadings) is { } found)
            {
                (Headings, Separator) = (found, found.Separator);
            }
            else if (!blank)
            {
                (title, titleLine) = (cursor.Row.ToString(), cursor.Lines.Number);
            }

            comment = cursor.Row.IsWhiteSpace() ? comment : blank ? TableFields.Uncommented(cursor.Row) : null;
        }

        Width = Headings?.Names.Count ?? cursor.Fields;
        if (Headings is null)
        {
            OtherHeadings = HeadingRow.WordForEachColumn(title, Width, [Separator, .. TableFields.Separators]);
            CommentedHeadings = HeadingRow.WordForEachColumn(comment, Width, [Separator, .. TableFields.Separators]);
            RefuseSlip(title, titleLine);
        }
    }

    public char Separator { get; private set; }

    public int Width { get; }

    /// <summary>The row that names all the required columns, if one does.</summary>
    public HeadingRow? Headings { get; }

    /// <inheritdoc cref="NumberTable.OtherHeadings"/>
    public string[]? OtherHeadings { get; }

    /// <inheritdoc cref="NumberTable.CommentedHeadings"/>
    public string[]? CommentedHeadings { get; }

    /// <summary>A first row with a slip in it must not pass for a title.</summary>
    private void RefuseSlip(string? title, long line)
    {
        if (title is null)
        {
            return;
        }

        // Between spaces a number is usual in a title, as in "NACA 2412" and "Eppler 12.5".
        bool hasDecimals = title.Zip(title.Skip(1)).Any(pair => pair.First == '.' && char.IsAsciiDigit(pair.Second))
            && !TableFields.HasWord(title);
        bool IsData(string field) => TableFields.TryNumber(field, out _) && (Separator != TableFields.Spaces || hasDecimals);
        string[] cells = TableFields.Cells(title, Separator, out _);
        if (cells.Length == Width && cells.Any(IsData))
        {
            string word = cells.FirstOrDefault(field => !TableFields.TryNumber(field, out _), "");
            throw new InputException($"line {line}: '{word}' is not a number. If the line is a title, start it with #.");
        }
    }

    private bool IsFirstRow()
    {
        if (Headings is not null)
        {
            // A row of units may follow the headings.
            return _cursor.CountNumbers(Separator) > 0 || _cursor.Row.ContainsAnyInRange('0', '9');
        }

        foreach (char separator in TableFields.Separators.Where(separator => TableFields.MayPart(_cursor.Row, separator)))
        {
            // A row that starts with a number is data even if the rest is faulty, lest a slip pass for a title.
            Separator = separator;
            int numbers = _cursor.CountNumbers(separator);
            if (_cursor.Fields >= Math.Max(2, _required.Length) && (numbers == _cursor.Fields || StartsLikeData(numbers)))
            {
                return true;
            }
        }

        return _required.Length <= 1 && _cursor.CountNumbers(Separator) == 1 && _cursor.Fields == 1;
    }

    private bool StartsLikeData(int numbers) => numbers > 0
        && (Separator != TableFields.Spaces || !_cursor.Row.Contains(','))
        && Enumerable.Range(0, _cursor.Fields)
            .All(column => _cursor.Text(column) is [] or [(>= '0' and <= '9') or '-' or '+' or '.', ..]);
}
