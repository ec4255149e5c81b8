using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>The words for mistakes in a formula, most of which are habits from paper or from another language.</summary>
internal static partial class FormulaHints
{
    private const string Decimals = "Write decimals with a point, as in 0.5.";

    public static string Stray(Rune rune)
    {
        bool isVisible = Rune.GetUnicodeCategory(rune) is not (UnicodeCategory.Control or UnicodeCategory.Format);
        string shown = isVisible ? $"'{rune}'" : FormattableString.Invariant($"the character U+{rune.Value:X4}");
        return $"{shown} has no meaning in a formula. " + rune.Value switch
        {
            '\'' or '`' or '‘' or '’' or '“' or '”' => "Put a name in plain double quotes, as in \"Rate (1/s)\".",
            '²' or '³' or '¹' or '⁻' or (>= '⁴' and <= '⁹') => "Write a power as in x^2.",
            '{' or '}' => "Use round brackets.",
            '–' or '—' => "Write a plain minus, -.",
            '√' => "Write sqrt(x).",
            '~' => "Write = between the two sides.",
            ';' => "Put commas between arguments.",
            '?' or ':' => "Write a choice as in select(x > 0, a, b).",
            '.' => "Write * / and ^ without a point.",
            '%' => "For a remainder, write x - n*floor(x/n). A name with % in it needs double quotes.",
            _ => "If it is part of a name, put that in double quotes.",
        };
    }

    public static string Dotted(string before, string after)
    {
        string whole = Words.Printable($"{before}.{after}"), plain = after.ToLowerInvariant();
        return plain == "pi" || FormulaFunctions.All.ContainsKey(plain) ? $"write {plain} in place of {whole}."
            : Equivalent(plain) is { } ours ? $"write {ours} in place of {whole}."
            : $"a name with a point in it needs double quotes, as in \"{whole}\".";
    }

    public static string UnknownFunction(string name)
    {
        string shown = Words.Printable(name);
        string[] known = [.. FormulaFunctions.All.Keys, "select", "sum"];
        string? nearest = shown.Length > 2 ? Words.Nearest(shown, known) : null;
        return $"unknown function '{shown}'. " + (Equivalent(name.ToLowerInvariant()) is { } ours ? $"Write {ours}."
            : nearest is not null ? $"Did you mean '{nearest}'?"
            : $"To multiply, write {shown}*(...). The functions are: {string.Join(", ", known)}.");
    }

    public static string WrongCount(string name, int count, bool takesMore, int given, string written) =>
        $"{name} takes {(takesMore ? "at least " : "")}{Words.Count(count, "argument")}, not {given}."
        + (given > count && DecimalComma().IsMatch(written) ? $" {Decimals}" : "");

    /// <summary>For a sign, or the end, where a value should be.</summary>
    public static string NoValue(Token last, Token next) =>
        next.Is("[") ? "square brackets only hold an index, as in x[0]. Use round ones."
        : next.Is("or") && next.End == next.Start + 1 ? "write abs(x) in place of |x|."
        : next.Kind != TokenKind.End ? $"a number or a name is missing before '{next.Text}'."
        : last.Kind == TokenKind.End ? "the formula is empty."
        : $"a number or a name is missing after '{last.Text}'.";

    /// <summary>For what cannot follow a value, within any bracket that is open.</summary>
    public static string AfterValue(string text, Token last, Token next, Token? opening)
    {
        string before = Words.Printable(text[last.Start..last.End]), after = Words.Printable(text[next.Start..next.End]);
        if (next.Kind != TokenKind.Sign || next.Is("("))
        {
            return last.Kind == TokenKind.Name && FormulaFunctions.All.ContainsKey(last.Text)
                    ? $"a function needs brackets, as in {before}({after})."
                : last.Kind == TokenKind.Number && next.Kind == TokenKind.Number && char.IsAsciiDigit(after[^1])
                    ? $"a sign is missing between {before} and {after}."
                : $"a sign is missing before '{after}'. To multiply, write {before}*{after}{(next.Is("(") ? "...)" : "")}."
                    + (last.Kind == TokenKind.Name ? " A name with a space in it needs double quotes." : "");
        }

        return next.Text switch
        {
            "," when opening?.Text == "[" => "a variable has one index. For a grid, write as in x[10*i + j].",
            "," when last.Kind == TokenKind.Number => $"a comma only parts the arguments of a function. {Decimals}",
            "," => "a comma only parts the arguments of a function.",
            ")" or "]" when opening is not null => $"'{after}' cannot close the '{opening.Text}' at column {opening.Start + 1}.",
            ")" or "]" => $"this '{after}' closes nothing.",
            "[" => "only a name can have an index, and only one.",
            ".." => "'..' only stands in the range of a sum, as in sum(j = 0..9, x[j]).",
            "not" => $"'{after}' cannot follow a value. For the factorial of n, write exp(lgamma(n + 1)).",
            _ => $"'{after}' cannot stand here, since this must be one number. For a choice, write as in select(x > 0, a, b).",
        };
    }

    /// <summary>How a function of another language is written here.</summary>
    private static string? Equivalent(string name) => name switch
    {
        "ln" => "log(x)",
        "lg" => "log10(x)",
        "log2" => "log(x)/log(2)",
        "arcsin" or "arccos" or "arctan" => $"a{name[3..]}(x)",
        "arctan2" => "atan2(y, x)",
        "power" => "pow(x, y)",
        "sqr" or "square" => "x^2",
        "cbrt" => "x^(1/3)",
        "hypot" => "sqrt(x^2 + y^2)",
        "fabs" or "absolute" => "abs(x)",
        "minimum" or "maximum" => $"{name[..3]}(x, y)",
        "if" or "ifelse" or "where" => "select(x > 0, a, b)",
        "sign" or "sgn" => "(x > 0) - (x < 0)",
        "ceil" or "ceiling" => "-floor(-x)",
        "round" => "floor(x + 0.5)",
        "mod" => "x - n*floor(x/n)",
        "gamma" => "exp(lgamma(x))",
        "gammaln" or "loggamma" => "lgamma(x)",
        "cot" => "1/tan(x)",
        "sec" => "1/cos(x)",
        "sech" => "1/cosh(x)",
        "asinh" or "arcsinh" => "log(x + sqrt(x^2 + 1))",
        "acosh" or "arccosh" => "log(x + sqrt(x^2 - 1))",
        "atanh" or "arctanh" => "(log1p(x) - log1p(-x))/2",
        _ => null,
    };

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex DecimalComma();
}
