namespace CurveSwarm.Formats;

/// <summary>Finds the end of a table's row, which a line break inside a quoted cell is not (RFC 4180).</summary>
internal static class QuotedCells
{
    private const string Separators = ",;\t ", LineEnds = "\r\n";

    /// <summary>
    /// The length of the row that a text starts with, or −1 if the text ends inside a cell. A quote that does not start a cell,
    /// or whose partner does not end one, is only a character, such as the mark for inches in a title.
    /// </summary>
    public static int RowLength(ReadOnlySpan<char> text)
    {
        bool isComment = TableFields.StartsComment(text.TrimStart(" \t"));
        int at = 0;
        for (; at < text.Length && !LineEnds.Contains(text[at]); at++)
        {
            if (text[at] == '"' && !isComment && (at == 0 || Separators.Contains(text[at - 1])))
            {
                int close = ClosingQuote(text, at);
                if (close < 0)
                {
                    return -1;
                }

                at = close + 1 == text.Length || (Separators + LineEnds).Contains(text[close + 1]) ? close : at;
            }
        }

        return at;
    }

    /// <summary>Two quotes together stand for one.</summary>
    private static int ClosingQuote(ReadOnlySpan<char> text, int opening)
    {
        for (int at = opening + 1; at < text.Length; at++)
        {
            if (text[at] == '"' && (++at == text.Length || text[at] != '"'))
            {
                return at - 1;
            }
        }

        return -1;
    }
}
