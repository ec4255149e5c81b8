using System.Text.RegularExpressions;

namespace CurveSwarm.Host;

/// <summary>Plain text under headings, broken between words to fit a width.</summary>
internal sealed class TextPage(TextWriter output, int columns)
{
    private const string Margin = "  ";

    public void Paragraph(string text) => Wrap("", Pieces(text), indent: 0);

    public void Heading(string text)
    {
        output.WriteLine();
        Paragraph(text);
    }

    /// <summary>A term, and its meaning from <paramref name="column"/> on. A long term gets a line to itself.</summary>
    public void Row(string term, string meaning, int column)
    {
        string start = Margin + term;
        if (start.Length + Margin.Length > column)
        {
            output.WriteLine(start);
            start = "";
        }

        Wrap(start.PadRight(column), Pieces(meaning), column);
    }

    /// <summary>Breaks only before an option, and with a backslash, so that it can still be pasted into a shell.</summary>
    public void CommandLine(string text) => Wrap(Margin, Regex.Split(text, " (?=-)"), indent: 6, continuation: " \\");

    // A default stays on the line of its label.
    private static string[] Pieces(string text) => Regex.Split(text.Trim(), "(?<!Default:) ");

    private void Wrap(string start, string[] pieces, int indent, string continuation = "")
    {
        string line = start + pieces[0];
        foreach (string piece in pieces.Skip(1))
        {
            if (line.Length + 1 + piece.Length + continuation.Length <= columns)
            {
                line += " " + piece;
            }
            else
            {
                output.WriteLine(line + continuation);
                line = new string(' ', indent) + piece;
            }
        }

        output.WriteLine(line);
    }
}
