using System.Globalization;
using System.Text.RegularExpressions;

namespace CurveSwarm.Formats;

/// <summary>The fields of one row of a table, and the numbers in them.</summary>
internal static partial class TableFields
{
    /// <summary>As a separator, this stands for any run of spaces and tabs.</summary>
    public const char Spaces = ' ';

    /// <summary>As a separator, this stands for any run of spaces, tabs, commas and semicolons.</summary>
    public const char Mixed = '*';

    /// <summary>In the order in which to try them on a row of numbers, whose commas may be decimal.</summary>
    public static readonly char[] Separators = ['\t', ';', Spaces, ','];

    /// <summary>The same for a row of headings, whose spaces may be inside its names.</summary>
    public static readonly char[] HeadingSeparators = ['\t', ';', ',', Spaces];

    /// <summary>"1,5 2,5" has decimal commas, but "1, 5" and "1,5" are two numbers.</summary>
    public static bool MayPart(ReadOnlySpan<char> row, char separator) =>
        separator != Spaces || !(row.Contains(", ", default) || row.Contains(" ,", default));

    /// <summary>Finds the fields of a row, without the empty ones at its end. A separator inside quotes is text.</summary>
    /// <returns>How many there are with those.</returns>
    public static int Split(ReadOnlySpan<char> row, char separator, List<Range> fields)
    {
        fields.Clear();
        bool quoted = false;
        int kept = 0;
        for (int i = 0, start = 0; i <= row.Length; i++)
        {
            quoted ^= i < row.Length && row[i] == '"';
            if (i < row.Length && (quoted || !Separates(row[i], separator)))
            {
                continue;
            }

            if (separator is not (Spaces or Mixed) || i > start)
            {
                fields.Add(start..i);
                kept = Bare(row[start..i]).IsEmpty ? kept : fields.Count;
            }

            start = i + 1;
        }

        int all = fields.Count;
        fields.RemoveRange(kept, all - kept);
        return all;
    }

    /// <summary>The text of each field that <see cref="Split"/> finds.</summary>
    public static string[] Cells(string row, char separator, out int withEmpty)
    {
        List<Range> fields = [];
        withEmpty = Split(row, separator, fields);
        return [.. fields.Select(field => Unquoted(Bare(row.AsSpan(field))))];
    }

    /// <summary>The text of a bare field, in which two quotes together stand for one.</summary>
    public static string Unquoted(ReadOnlySpan<char> field) => field.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);

    /// <summary>A field without its padding and quotes.</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> field) =>
        field.Trim() is ['"', .. var inner, '"'] ? inner.Trim() : field.Trim();

    /// <summary>
    /// Reads a number, also with a decimal comma, a typeset minus or Fortran's D for the exponent. NaN and ∞ pass.
    /// </summary>
    public static bool TryNumber(ReadOnlySpan<char> field, out double value)
    {
        if (double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        // NumPy and MATLAB shorten "Infinity".
        if (field.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase))
        {
            value = field[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        Span<char> plain = field.Length <= 64 ? stackalloc char[field.Length] : new char[field.Length];
        for (int i = 0; i < field.Length; i++)
        {
            plain[i] = field[i] switch { ',' => '.', '\u2212' => '-', 'D' or 'd' => 'e', var other => other };
        }

        return field is not [.., ','] && double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>Whether a field is empty, or is what a person or a program writes for no number.</summary>
    public static bool IsMissing(ReadOnlySpan<char> field) =>
        field is [] || (field is not [.., >= '0' and <= '9'] && (Missing().IsMatch(field) || StartsWithCellError(field)));

    /// <summary>Whether a field is a number, or is written in place of one.</summary>
    public static bool IsValue(string field) => field.Length > 0 && (TryNumber(field, out _) || IsMissing(field));

    /// <summary>Whether a row is a comment, or holds nothing but separators.</summary>
    public static bool IsBlank(ReadOnlySpan<char> row) =>
        row is not [>= '0' and <= '9', ..] && row.TrimStart(" \t,;\"\u00A0\u001A\uFEFF") is var rest
        && (rest.IsEmpty || (StartsComment(rest) && !StartsWithCellError(rest)));

    public static bool StartsComment(ReadOnlySpan<char> text) => text is ['#' or '%', ..] or ['/', '/', ..];

    /// <summary>A row without the marks that make it a comment, where NumPy and gnuplot put their headings.</summary>
    public static string Uncommented(ReadOnlySpan<char> row) => row.TrimStart("#%/ ").ToString();

    /// <summary>A bare heading and its unit, in lower case: "X (mm)", "x_mm" and "x/c" are all x.</summary>
    public static (string Name, string Unit) Heading(ReadOnlySpan<char> field)
    {
        string text = Bare(field.TrimStart("#% ")).ToString().ToLowerInvariant();
        int end = text.AsSpan().IndexOfAny(" ([/_");
        bool hasUnit = end > 0 && (text.AsSpan(end).TrimStart() is ['(' or '[' or '/', ..]
            || text[(end + 1)..] is "mm" or "cm" or "m" or "in" or "px" or "deg" or "degrees" or "rad" or "radians");
        return hasUnit ? (text[..end], text[end..].Trim(' ', '(', ')', '[', ']', '/', '_')) : (text, "");
    }

    /// <summary>
    /// The axis that a longer heading stands for, as "pos_x", "X1" and "easting" do for x; or else the heading.
    /// </summary>
    public static string Axis(string heading) => AxisName().Match(heading) switch
    {
        { Success: false } => heading,
        { Groups: var groups } => groups["x"].Success ? "x" : groups["y"].Success ? "y" : groups["axis"].Value,
    };

    /// <summary>Whether text has a word in it, which no slip in a number would make.</summary>
    public static bool HasWord(ReadOnlySpan<char> text) => Word().IsMatch(text);

    /// <summary>Whether text starts with a date, with a time, or with a year and a word.</summary>
    public static bool StartsWithDate(ReadOnlySpan<char> text) => Date().IsMatch(text);

    [GeneratedRegex(
        @"^[\s""]*(\d{1,4}[-/]\d\d?[-/]\d{1,4}|\d\d?\.\d\d?\.(\d\d){1,2}|\d{4}\.\d\d?\.\d\d?|\d\d?[/:]\d{2,4}"
        + @"|\d{4}[-/]\d\d|\d\d?(st|nd|rd|th)?[-./ ]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\p{L}*"
        + @"|(19|20)\d\d(\d{4})?[\s:-]+(?!nan\b|inf|null\b)\p{L}{3,})",
        RegexOptions.IgnoreCase)]
    private static partial Regex Date();

    [GeneratedRegex(
        @"^(?:(?<x>east(ing)?|lon|lng|long(itude)?)|(?<y>north(ing)?|lat(itude)?)"
        + @"|((pos|position|point|coord|coordinate|cent(er|re))?|.*[^a-z])(?<axis>[xyz])"
        + @"(pos|coord|coordinate|val|value|s|[^a-z].*)?)$")]
    private static partial Regex AxisName();

    [GeneratedRegex(@"(?<![#\p{L}])(?!nan\b|inf|null\b)\p{L}{3}", RegexOptions.IgnoreCase)]
    private static partial Regex Word();

    [GeneratedRegex(@"^(?:[-+]?nan|<?na>?|n/a|n\.a\.|null|none|missing|[-–—]{1,3}|[.?])$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    private static bool Separates(char letter, char separator) => separator switch
    {
        Spaces => char.IsWhiteSpace(letter),
        Mixed => char.IsWhiteSpace(letter) || letter is ',' or ';',
        _ => letter == separator,
    };

    /// <summary>A spreadsheet's #N/A or #DIV/0! is a missing value, and must not pass for a comment.</summary>
    private static bool StartsWithCellError(ReadOnlySpan<char> row)
    {
        ReadOnlySpan<char> cell = row.IndexOfAny(",;\t\"") is >= 0 and int end ? row[..end] : row;
        return cell.IndexOf(' ') is >= 0 and int space
            ? cell[..space] is "#N/A" or "#DIV/0!" or "#VALUE!" or "#NUM!" or "#REF!"
            : cell is "#N/A" or "#NV" or ['#', >= 'A' and <= 'Z', .., '!' or '?'];
    }
}
