using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>The current line of a table, with its fields and their numbers.</summary>
internal sealed class TableCursor(Stream stream)
{
    private readonly List<Range> _fields = [];

    public LineReader Lines { get; } = new(TextInput.Open(stream), hasCells: true);

    public ReadOnlySpan<char> Row => Lines.Line;

    /// <summary>The line's number and text, as the subject of a sentence.</summary>
    public string Place => $"line {Lines.Number}, '{Words.Printable(Row.Trim().ToString().Replace('\t', ' '))}',";

    /// <summary>How many fields the last split found, without the empty ones at the end.</summary>
    public int Fields => _fields.Count;

    /// <summary>The point or the comma that its numbers have had so far, or 0.</summary>
    public char DecimalMark { get; private set; }

    /// <summary>Moves to the next line that is neither empty nor a comment; false after the last.</summary>
    public bool NextRow()
    {
        while (Lines.Next())
        {
            if (!TableFields.IsBlank(Row))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Returns the number of fields, with the empty ones at the end.</summary>
    public int Split(char separator) => TableFields.Split(Row, separator, _fields);

    /// <summary>Splits the row, and counts the fields that are numbers.</summary>
    public int CountNumbers(char separator)
    {
        Split(separator);
        return Enumerable.Range(0, Fields).Count(IsNumber);
    }

    public ReadOnlySpan<char> Text(int column) => column < Fields ? TableFields.Bare(Row[_fields[column]]) : [];

    public bool IsNumber(int column) => TableFields.TryNumber(Text(column), out _);

    /// <summary>A number of the row, which must be finite unless <paramref name="finite"/> is false.</summary>
    public double Number(int column, bool finite = true)
    {
        ReadOnlySpan<char> field = Text(column);
        if (!TableFields.TryNumber(field, out double value) || (finite && !double.IsFinite(value)))
        {
            throw NoNumber(column);
        }

        if (field.IndexOfAny('.', ',') is >= 0 and int at && field[at] != DecimalMark)
        {
            DecimalMark = DecimalMark == '\0' ? field[at] : throw Fault(
                column,
                $"'{field}' is ambiguous, because the table has both decimal points and commas. Remove thousands separators.");
        }

        return value;
    }

    public InputException NoNumber(int column) => Text(column).IsEmpty
        ? Fault(column, "a number is missing.")
        : Fault(column, $"'{Words.Printable(Text(column).ToString())}' is not a finite number.");

    public InputException WrongWidth(int width) =>
        new($"line {Lines.Number} has {Words.Count(Fields, "value")}, but the table has {Words.Count(width, "column")}.");

    private InputException Fault(int column, string cause) => new($"line {Lines.Number}, column {column + 1}: {cause}");
}
