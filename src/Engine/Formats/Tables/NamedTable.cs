using System.Globalization;
using System.Text.RegularExpressions;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Some columns of a table. A missing number is NaN.</summary>
/// <param name="Numbers">For each column of numbers that was asked for, its cells.</param>
/// <param name="Labels">Likewise for each column of text.</param>
/// <param name="Lines">The line that each row is on.</param>
/// <param name="Warnings">What was passed over, or is in doubt.</param>
internal sealed record TableColumns(List<double>[] Numbers, List<string>[] Labels, List<long> Lines, List<string> Warnings);

/// <summary>
/// A table whose columns are chosen by their headings, exactly as those are written. The others may hold anything. Any column is
/// also col1, col2 and so on, and without headings the first two are x and y.
/// </summary>
internal sealed partial class NamedTable
{
    private readonly Stream _stream;
    private readonly NamedStart _start;

    /// <summary>Finds the headings in a stream that can seek.</summary>
    /// <inheritdoc cref="NamedStart.Find"/>
    public NamedTable(Stream stream, IReadOnlyCollection<string> required, IReadOnlyCollection<string> possible)
    {
        _stream = stream;
        _start = NamedStart.Find(stream, required, possible);
    }

    public bool HasHeadings => _start.Headings.Length > 0;

    /// <summary>The names to offer a user.</summary>
    public string[] Names => HasHeadings
        ? Array.FindAll(_start.Headings, heading => heading.Length > 0)
        : ["x", "y", .. Enumerable.Range(3, _start.Width - 2).Select(k => FormattableString.Invariant($"col{k}"))];

    /// <summary>The index of the column with this name, or −1.</summary>
    /// <exception cref="InputException">Two have it.</exception>
    public int Column(string name)
    {
        string[] headings = HasHeadings ? _start.Headings : ["x", "y"];
        int column = Array.IndexOf(headings, name), last = Array.LastIndexOf(headings, name);
        if (column != last)
        {
            throw new InputException(
                $"two columns are named '{Words.Printable(name)}'. Rename one, or call them col{column + 1} and col{last + 1}.");
        }

        bool isNumbered = int.TryParse(Numbered().Match(name).Groups[1].ValueSpan, CultureInfo.InvariantCulture, out int number);
        return column < 0 && isNumbered && number <= _start.Width ? number - 1 : column;
    }

    /// <summary>Reads the rows. A row of units above them, and notes below them, are passed over with a warning.</summary>
    /// <exception cref="InputException">A cell is neither a number nor missing, or a row has the wrong width.</exception>
    public TableColumns Read(int[] numbers, int[] labels)
    {
        _stream.Position = 0;
        var cursor = new TableCursor(_stream);
        var read = new TableColumns(
            [.. numbers.Select(_ => new List<double>())], [.. labels.Select(_ => new List<string>())], [], []);
        var doubts = new TableDoubts(_start.Separator);
        (InputException Fault, string Place)? note = null;
        while (cursor.NextRow())
        {
            if (cursor.Lines.Number < _start.Line)
            {
                continue;
            }

            int cells = cursor.Split(_start.Separator);
            if (ProseIn(cursor, numbers) is int column)
            {
                note ??= (cursor.NoNumber(column), cursor.Place);
                continue;
            }

            // A caption in one cell is no row, and nor is one that has neither a number nor the label of a group.
            bool isLoose = (cells == 1 && _start.Width > 1) || (labels.Length > 0 && labels.All(k => cursor.Text(k).IsEmpty));
            if (isLoose && !numbers.Any(cursor.IsNumber))
            {
                continue;
            }

            if (note is var (fault, place))
            {
                read.Warnings.Add(read.Lines.Count == 0 ? $"{place} has no numbers, so it was taken for units." : throw fault);
                note = null;
            }

            AddRow(cursor, numbers, labels, read);
            doubts.See(cursor, numbers, labels);
        }

        if (read.Lines.Count == 0)
        {
            throw note?.Fault ?? new("there are no rows below the headings.");
        }

        read.Warnings.AddRange(note is null ? [] : [$"{note.Value.Place} has no numbers, so the table was taken to end there."]);
        read.Warnings.AddRange(doubts.Warnings);
        return read;
    }

    /// <summary>If the row has text in a column of numbers, and a number in none of them, the first such column.</summary>
    private static int? ProseIn(TableCursor cursor, int[] numbers)
    {
        int? first = null;
        foreach (int column in numbers)
        {
            if (TableFields.IsMissing(cursor.Text(column)))
            {
                continue;
            }

            if (cursor.IsNumber(column))
            {
                return null;
            }

            first ??= column;
        }

        return first;
    }

    [GeneratedRegex("^col([1-9][0-9]*)$")]
    private static partial Regex Numbered();

    private void AddRow(TableCursor cursor, int[] numbers, int[] labels, TableColumns read)
    {
        // Between spaces, nothing shows which cell of a short row is the empty one.
        if (cursor.Fields > _start.Width || (_start.Separator == TableFields.Spaces && cursor.Fields < _start.Width))
        {
            throw cursor.WrongWidth(_start.Width);
        }

        InputStream.CheckCount(read.Lines.Count + 1, "rows");
        read.Lines.Add(cursor.Lines.Number);
        for (int k = 0; k < numbers.Length; k++)
        {
            read.Numbers[k].Add(TableFields.IsMissing(cursor.Text(numbers[k])) ? double.NaN : cursor.Number(numbers[k]));
        }

        for (int k = 0; k < labels.Length; k++)
        {
            // The rows of a group mostly stand together, and then share one string.
            ReadOnlySpan<char> cell = cursor.Text(labels[k]);
            List<string> texts = read.Labels[k];
            texts.Add(texts is [.., string last] && cell.SequenceEqual(last) ? last : TableFields.Unquoted(cell));
        }
    }
}
