using System.Text.RegularExpressions;

namespace CurveSwarm.Formats;

/// <summary>Notices what a <see cref="NamedTable"/> can read, but what its author may not have meant.</summary>
internal sealed partial class TableDoubts(char separator)
{
    // The first row that has each word for a summary. A whole group may have such a name, and then gets one warning.
    private readonly Dictionary<string, string> _summaries = new(StringComparer.OrdinalIgnoreCase);
    private string? _example;
    private bool _showsDecimals;

    public IEnumerable<string> Warnings
    {
        get
        {
            foreach (string place in _summaries.Values)
            {
                yield return $"{place} looks like a summary, but was read as data. To leave it out, start it with #.";
            }

            if (_example is not null && !_showsDecimals)
            {
                yield return $"'{_example}' and its like were read as decimals. If their marks part thousands, remove those.";
            }
        }
    }

    /// <summary>Looks at a row, given its columns of numbers and of labels.</summary>
    public void See(TableCursor row, int[] numbers, int[] labels)
    {
        SeeLabel(row, 0);
        foreach (int column in labels)
        {
            SeeLabel(row, column);
        }

        foreach (int column in _showsDecimals ? [] : numbers)
        {
            SeeNumber(row.Text(column));
        }
    }

    [GeneratedRegex(@"^(grand |sub-?)?(totals?|sum|mean|average):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();

    private void SeeLabel(TableCursor row, int column)
    {
        if (row.Text(column) is [>= 'A', ..] label && Summary().IsMatch(label) && !_summaries.ContainsKey(label.ToString()))
        {
            _summaries.Add(label.ToString(), row.Place);
        }
    }

    /// <summary>The doubt lasts while every mark could part thousands, and is an unusual one for decimals.</summary>
    private void SeeNumber(ReadOnlySpan<char> cell)
    {
        if (!_showsDecimals && cell.ContainsAny('.', ',') && !TableFields.IsMissing(cell))
        {
            _showsDecimals = cell.Contains(',') == (separator == ';') || !Thousands().IsMatch(cell);
            _example ??= cell.ToString();
        }
    }
}
