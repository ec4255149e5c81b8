using System.Text.RegularExpressions;

namespace CurveSwarm.Formats;

/// <summary>
/// Where the rows of a <see cref="NamedTable"/> start, what parts their cells, and what its headings are. It looks ahead and so
/// needs a stream that can seek, unlike <see cref="TableStart"/>, which stops at the first row that is all numbers.
/// </summary>
/// <param name="Headings">As they are written, but for quotes. It is empty if the table has none.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="Separator">What parts the cells.</param>
/// <param name="Line">The rows start on this line, or after it.</param>
internal sealed partial record NamedStart(string[] Headings, int Width, char Separator, long Line)
{
    // A line is judged by the rows that follow it this closely.
    private const int RowsAhead = 20;

    /// <summary>
    /// With text among the cells, no line shows alone what it is. So each is tried as the headings, under each separator, and the
    /// best is the one that has the names that are sought, and rows of its own width below it.
    /// </summary>
    /// <param name="stream">The table, at its start.</param>
    /// <param name="required">Names that should be headings.</param>
    /// <param name="possible">Names that may be.</param>
    /// <exception cref="InputException">There are no rows of numbers.</exception>
    public static NamedStart Find(Stream stream, IReadOnlyCollection<string> required, IReadOnlyCollection<string> possible)
    {
        var lines = new LineReader(TextInput.Open(stream), hasCells: true);
        List<TableLine> top = [];
        TableLine? LineAt(int index)
        {
            while (top.Count <= index && top.Count < TableStart.MostTitleRows + RowsAhead && lines.Next())
            {
                top.AddRange(lines.Line.IsWhiteSpace() ? [] : [new(lines.Number, lines.Line.ToString())]);
            }

            return top.ElementAtOrDefault(index);
        }

        TableLine[] RowsAfter(int index) =>
        [
            .. Enumerable.Range(index + 1, TableStart.MostTitleRows).Select(LineAt).TakeWhile(line => line is not null)
                .OfType<TableLine>().Where(line => !line.IsBlank).Take(RowsAhead),
        ];

        HashSet<string> sought = [.. required, .. possible];
        Guess? best = null;
        NamedStart? bare = null;
        for (int i = 0; LineAt(i) is { } line && !(best is { IsSure: true } && line.Number >= best.FirstRow); i++)
        {
            TableLine[] rows = RowsAfter(i);
            foreach (Guess guess in AsHeadings(line).Select(start => Judge(start, rows, required, sought)).OfType<Guess>())
            {
                // In a comment, or below a row of data, only the names that are sought can show that a line has headings.
                bool counts = guess.Names > 0 || (bare is null && !line.IsBlank);
                best = counts && (best is null || guess.Rank.CompareTo(best.Rank) > 0) ? guess : best;
            }

            bare ??= AsFirstRow(line, rows);
        }

        return best?.Start ?? bare ?? throw new InputException("no rows of numbers were found.");
    }

    /// <summary>Each way to read a line as the headings.</summary>
    private static IEnumerable<NamedStart> AsHeadings(TableLine line)
    {
        // The headings may be in a comment, but "% yield" is a heading itself.
        string[] texts = line.IsBlank ? [TableFields.Uncommented(line.Text), line.Text] : [line.Text];
        foreach (char separator in TableFields.HeadingSeparators.Where(separator => separator != TableFields.Spaces))
        {
            foreach (string text in texts)
            {
                yield return new(TableFields.Cells(text, separator, out int width), width, separator, line.Number + 1);
            }
        }

        // Between spaces, a heading may go on to its unit, or to the next wider gap.
        string[] CellsBetween(Regex gap) => TableFields.Cells(gap.Replace(texts[0].Trim(), "\t"), '\t', out _);
        string[][] spaced =
            [TableFields.Cells(texts[0], TableFields.Spaces, out _), CellsBetween(GapBeforeHeading()), CellsBetween(WideGap())];
        foreach (string[] cells in spaced)
        {
            yield return new(cells, cells.Length, TableFields.Spaces, line.Number + 1);
        }
    }

    private static Guess? Judge(NamedStart start, TableLine[] rows, IReadOnlyCollection<string> required, HashSet<string> sought)
    {
        string[] cells = start.Headings;
        bool hasRequired = required.Any(cells.Contains), isText = !cells.Any(cell => TableFields.TryNumber(cell, out _));
        if (!hasRequired && (!isText || cells.Length < 2))
        {
            return null;
        }

        int names = cells.Distinct().Count(sought.Contains);
        long? firstRow = Array.Find(rows, row => row.Fits(start.Separator, cells.Length, start.Width))?.Number;

        // Headings are kept even over rows that do not fit, for the sake of the error. But a sentence may have a name in it.
        bool isPlain = hasRequired && cells.Length > 1 && (start.Separator != TableFields.Spaces || names == cells.Length);
        return firstRow is null && !isPlain
            ? null
            : new(start, hasRequired, names, firstRow, IsSure: firstRow is not null && isText && names > 1 && hasRequired);
    }

    private static NamedStart? AsFirstRow(TableLine line, TableLine[] rows)
    {
        foreach (char separator in line.IsBlank ? [] : TableFields.Separators)
        {
            (int filled, int width, bool hasValue) = line.ShapeUnder(separator);
            if (hasValue && width > 1 && (rows.Length == 0 || rows.Take(2).Any(row => row.Fits(separator, filled, width))))
            {
                return new([], width, separator, line.Number);
            }
        }

        return null;
    }

    [GeneratedRegex(@"\s+(?![\s(\[])")]
    private static partial Regex GapBeforeHeading();

    [GeneratedRegex(@"\s{2,}")]
    private static partial Regex WideGap();

    /// <summary>A line taken for the headings, with how many of the names it has, and the first row that fits it.</summary>
    private sealed record Guess(NamedStart Start, bool HasRequired, int Names, long? FirstRow, bool IsSure)
    {
        /// <summary>Of two lines above the same rows, the upper is the title.</summary>
        public (bool, bool, int, long?, long) Rank => (HasRequired, FirstRow is not null, Names, -FirstRow, Start.Line);
    }

    private sealed class TableLine(long number, string text)
    {
        private readonly Dictionary<char, (int, int, bool)> _shapes = [];

        public long Number => number;

        public string Text => text;

        public bool IsBlank { get; } = TableFields.IsBlank(text);

        /// <summary>Its cells without the empty ones at its end, and with them; and whether any is a value.</summary>
        public (int Filled, int Width, bool HasValue) ShapeUnder(char separator)
        {
            if (!_shapes.TryGetValue(separator, out (int, int, bool) shape))
            {
                string[] cells = TableFields.Cells(text, separator, out int width);
                shape = (cells.Length, width, TableFields.MayPart(text, separator) && cells.Any(TableFields.IsValue));
                _shapes.Add(separator, shape);
            }

            return shape;
        }

        /// <summary>Whether it can be a row of data below a line of that shape.</summary>
        public bool Fits(char separator, int filled, int width) =>
            ShapeUnder(separator) is { HasValue: true } own && own.Filled <= width && own.Width >= filled;
    }
}
