using System.Globalization;
using System.Text;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

internal enum TokenKind { Number, Name, QuotedName, Sign, End }

/// <summary>A word of a formula. A sign's text is its plainest spelling, and a quoted name's is without the quotes.</summary>
internal sealed record Token(TokenKind Kind, string Text, int Start, int End, double Value = 0)
{
    public bool Is(string sign) => Kind == TokenKind.Sign && Text == sign;

    public FormulaException Mistake(string source, string cause) => new(source, Start + 1, cause);
}

/// <summary>Cuts the text of a formula into tokens.</summary>
internal sealed class FormulaScanner(string text)
{
    // Longer spellings come first. Those beyond ASCII are what a paper or a word processor gives.
    private static readonly (string Written, string Sign)[] Signs =
    [
        ("**", "^"), ("..", ".."), ("<=", "<="), (">=", ">="), ("==", "="), ("!=", "!="), ("&&", "and"), ("||", "or"),
        ("&", "and"), ("|", "or"), ("!", "not"), ("−", "-"), ("×", "*"), ("·", "*"), ("⋅", "*"), ("÷", "/"),
        ("≤", "<="), ("≥", ">="), ("≠", "!="), .. "+-*/^()[],<>=".Select(sign => (sign.ToString(), sign.ToString())),
    ];

    private int _at;

    public Token Next()
    {
        Skip(Rune.IsWhiteSpace);
        int start = _at;
        if (_at == text.Length)
        {
            return new(TokenKind.End, "", start, start);
        }

        if (text.AsSpan(_at) is [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..])
        {
            return Number();
        }

        if (text[_at] == '"')
        {
            return QuotedName();
        }

        if (text[_at] == '_' || Rune.IsLetter(RuneAt(_at)))
        {
            return Name();
        }

        foreach ((string written, string sign) in Signs)
        {
            if (text.AsSpan(_at).StartsWith(written, StringComparison.Ordinal))
            {
                _at += written.Length;
                return new(TokenKind.Sign, sign, start, _at);
            }
        }

        throw new FormulaException(text, start + 1, FormulaHints.Stray(RuneAt(start)));
    }

    private static bool IsDigit(Rune rune) => rune.Value is >= '0' and <= '9';

    private static bool ContinuesName(Rune rune) => Rune.IsLetterOrDigit(rune) || rune.Value is '_' or (>= '₀' and <= '₉')
        || Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private Rune RuneAt(int index) => Rune.TryGetRuneAt(text, index, out Rune rune) ? rune : Rune.ReplacementChar;

    private void Skip(Func<Rune, bool> belongs)
    {
        while (_at < text.Length && belongs(RuneAt(_at)))
        {
            _at += RuneAt(_at).Utf16SequenceLength;
        }
    }

    private Token Number()
    {
        int start = _at;
        Skip(IsDigit);
        if (text.AsSpan(_at) is ['.', ..] and not ['.', '.', ..])
        {
            _at++;
            Skip(IsDigit);
        }

        if (text.AsSpan(_at) is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
        {
            _at += 2;
            Skip(IsDigit);
        }

        string digits = text[start.._at];
        var number = new Token(TokenKind.Number, digits, start, _at, double.Parse(digits, CultureInfo.InvariantCulture));
        return double.IsFinite(number.Value) ? number : throw number.Mistake(text, $"{Words.Printable(digits)} is too large.");
    }

    private Token Name()
    {
        int start = _at;
        Skip(ContinuesName);
        string name = text[start.._at];
        if (_at + 1 < text.Length && text[_at] == '.' && Rune.IsLetter(RuneAt(_at + 1)))
        {
            int after = ++_at;
            Skip(ContinuesName);
            throw new FormulaException(text, start + 1, FormulaHints.Dotted(name, text[after.._at]));
        }

        return name switch
        {
            "and" or "or" or "not" => new(TokenKind.Sign, name, start, _at),
            "pi" or "π" => new(TokenKind.Number, name, start, _at, Math.PI),
            _ => Named(TokenKind.Name, name, start),
        };
    }

    /// <summary>Two quotes together stand for one, as in CSV.</summary>
    private Token QuotedName()
    {
        int start = _at;
        while (_at < text.Length && text[_at] == '"')
        {
            _at = text.IndexOf('"', _at + 1) is >= 0 and int close
                ? close + 1
                : throw new FormulaException(text, start + 1, "this quote is never closed.");
        }

        string name = text[(start + 1)..(_at - 1)].Replace("\"\"", "\"").Trim();
        return name.Length > 0
            ? Named(TokenKind.QuotedName, name, start)
            : throw new FormulaException(text, start + 1, "there is no name between these quotes.");
    }

    /// <summary>A name in a sum is looked up in every round, so its length counts towards the work.</summary>
    private Token Named(TokenKind kind, string name, int start) => name.Length <= Limits.NameLength
        ? new(kind, name, start, _at)
        : throw new FormulaException(text, start + 1, $"this name is past the limit of {Limits.NameLength} characters.");
}
