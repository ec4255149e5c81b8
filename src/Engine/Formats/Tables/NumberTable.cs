using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>
/// Reads a table of numbers row by row, in bounded memory, as people and spreadsheets save them. It finds the separator
/// (tab, semicolon, comma or spaces) and the heading row, and passes over titles, comments and empty rows.
/// </summary>
internal sealed class NumberTable
{
    private readonly TableCursor _cursor;
    private readonly TableStart _start;
    private readonly string[] _required;
    private bool _hasFirstRow = true;

    /// <summary>Reads up to the first row of numbers.</summary>
    /// <param name="stream">The bytes, which need not seek.</param>
    /// <param name="required">
    /// The lower-case names of the columns that must be there, in their order in a table without headings.
    /// </param>
    /// <exception cref="InputException">There are no rows of numbers, or too few columns.</exception>
    public NumberTable(Stream stream, params string[] required)
        : this(stream, required, null)
    {
    }

    /// <summary>The same for columns that have no fixed names. The test says whether a row's words are its headings.</summary>
    public NumberTable(Stream stream, Predicate<List<string>> areHeadings)
        : this(stream, [], areHeadings)
    {
    }

    private NumberTable(Stream stream, string[] required, Predicate<List<string>>? areHeadings)
    {
        _cursor = new(stream);
        _required = required;
        _start = new(_cursor, required, areHeadings);
        Width = _start.Width;
    }

    /// <summary>The names of the columns, if a row names all the required ones.</summary>
    public List<string>? Headings => _start.Headings?.Names;

    /// <summary>Otherwise, the last title row if it has a word for each column.</summary>
    public string[]? OtherHeadings => _start.OtherHeadings;

    /// <summary>Likewise, a comment just above the first row.</summary>
    public string[]? CommentedHeadings => _start.CommentedHeadings;

    /// <summary>The number of columns.</summary>
    public int Width { get; private set; }

    /// <summary>How many columns it must have.</summary>
    public int RequiredColumns => _required.Length;

    /// <summary>Whether text may follow the last row.</summary>
    public bool AllowsNotes { get; init; }

    /// <summary>The line on which such text started, once it has been passed.</summary>
    public long? NoteLine { get; private set; }

    /// <summary>The line that the current row is on.</summary>
    public long Line => _cursor.Lines.Number;

    /// <summary>
    /// The index of the column with one of these names, or −1. Without headings, a required name goes by its position.
    /// </summary>
    public int Column(params string[] names) =>
        Headings?.FindIndex(heading => names.Contains(heading)) ?? Array.IndexOf(_required, names[0]);

    /// <summary>The unit that a column's heading gives, in lower case, or nothing.</summary>
    public string Unit(int column) => _start.Headings?.Units.ElementAtOrDefault(column) ?? "";

    /// <summary>Moves to the next row; false after the last.</summary>
    public bool NextRow()
    {
        if (!SkipRow())
        {
            return false;
        }

        SplitRow();
        if (AllowsNotes && IsNote())
        {
            SkipNotes();
            return false;
        }

        if (_cursor.Fields > Width || (Headings is null && _cursor.Fields < Width))
        {
            throw _cursor.WrongWidth(Width);
        }

        return true;
    }

    /// <summary>Passes some rows, and tells whether each has just so many numbers.</summary>
    public bool NextRowsHave(int numbers, int rows) => Enumerable.Range(0, rows)
        .All(_ => SkipRow() && _cursor.CountNumbers(TableFields.Mixed) == numbers && _cursor.Fields == numbers);

    /// <summary>Drops the first row, which was no part of the table. The rows after it have this many columns.</summary>
    public void Restart(int width)
    {
        SkipRow();
        Width = width;
    }

    /// <summary>Passes all the rows that are left.</summary>
    /// <exception cref="InputException">They are past the limit on points.</exception>
    public long CountRows()
    {
        long rows = 0;
        while (SkipRow())
        {
            InputStream.CheckCount(++rows, "points");
        }

        return rows;
    }

    /// <summary>Like <see cref="NextRow"/>, for counting: it does not look at the fields.</summary>
    public bool SkipRow()
    {
        bool found = _hasFirstRow || _cursor.NextRow();
        _hasFirstRow = false;
        return found;
    }

    public ReadOnlySpan<char> Text(int column) => _cursor.Text(column);

    /// <inheritdoc cref="TableCursor.Number"/>
    public double Number(int column, bool finite = true) => _cursor.Number(column, finite);

    /// <summary>
    /// A row that the table's separator does not part properly may have others, if those give just its numbers.
    /// </summary>
    private void SplitRow()
    {
        _cursor.Split(_start.Separator);
        bool isClean = _cursor.Fields == Width;
        for (int column = 0; column < _cursor.Fields && isClean && Headings is null; column++)
        {
            isClean = Text(column) is not ([.., ',' or ';'] or [',' or ';', ..]);
        }

        if (isClean)
        {
            return;
        }

        foreach (char other in _cursor.DecimalMark == ',' ? "\t; " : "\t; ," + TableFields.Mixed)
        {
            if (_cursor.CountNumbers(other) == Width && _cursor.Fields == Width)
            {
                return;
            }
        }

        _cursor.Split(_start.Separator);
    }

    /// <summary>Whether the row is prose, and not a row of the table with a slip in it.</summary>
    private bool IsNote()
    {
        // Between spaces, the year of "3 May 2015" falls in a column. Under headings, a date may be a column of its own.
        bool isSpaced = _start.Separator == TableFields.Spaces;
        bool IsCoordinate(int column) =>
            _cursor.IsNumber(column) && (Headings is not null || !isSpaced || Text(column).Contains('.'));

        // Most rows show what they are at a glance, which spares them the search for a date.
        bool hasDecimals = Text(1) is ['-' or (>= '0' and <= '9'), ..] second && second.Contains('.');
        if (!hasDecimals && TableFields.StartsWithDate(_cursor.Row) && !Enumerable.Range(1, Width - 1).Any(IsCoordinate))
        {
            return true;
        }

        if (_cursor.Fields == Width && Text(0) is [>= '0' and <= '9', ..] or ['-' or '.', >= '0' and <= '9', ..]
            || (Headings is not null && _required.Any(name => _cursor.IsNumber(Column(name))) && _cursor.Fields <= Width))
        {
            return false;
        }

        return !_cursor.Row.ContainsAnyInRange('0', '9')
            || (TableFields.HasWord(_cursor.Row) && (_cursor.Fields != Width || isSpaced || !_cursor.IsNumber(1)));
    }

    private void SkipNotes()
    {
        NoteLine = Line;
        string note = Words.Printable(_cursor.Row.Trim().ToString());
        while (SkipRow())
        {
            SplitRow();
            if (_cursor.Fields <= Width && _required.All(name => _cursor.IsNumber(Column(name))))
            {
                throw new InputException(
                    $"line {NoteLine}: '{note}' is not a row of numbers, but more follow. If it is a note, start it with #.");
            }
        }
    }
}
