using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>
/// Reads option values. Options are declared as text and converted here, so that every bad value gets the same kind of
/// message, whatever the locale, and start-up compiles no generic parser code.
/// </summary>
internal static class Values
{
    public static bool Has(this ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>Those of the named options that are on the command line.</summary>
    public static string[] Given(this ParseResult parsed, params string[] names) =>
        Array.FindAll(names, name => parsed.GetResult(name) is OptionResult { Implicit: false });

    public static double? Number(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } text ? Number(option.Name, text) : null;

    public static double Number(string place, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new InputException($"{place}: '{text}' is not a number. Write decimals with a point, as in 0.5.");

    public static double? Positive(this ParseResult parsed, Option<string> option) => parsed.Number(option) switch
    {
        <= 0 => throw new InputException($"{option.Name} must be above 0, not {parsed.GetValue(option)}."),
        var value => value,
    };

    /// <summary>A number with a unit or without, which is above 0 unless <paramref name="allowsZero"/>.</summary>
    public static GivenLength? Length(this ParseResult parsed, Option<string> option, bool allowsZero = false)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        GivenLength length = Failure.At(option.Name, () => GivenLength.Parse(text));
        return length.Value > 0 || (allowsZero && length.Value == 0)
            ? length
            : throw new InputException($"{option.Name} must be {(allowsZero ? "0 or more" : "above 0")}, not {text}.");
    }

    public static long? Long(this ParseResult parsed, Option<string> option, long least = 0, long most = long.MaxValue)
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        if (!long.TryParse(text, NumberStyles.Integer | NumberStyles.AllowExponent, CultureInfo.InvariantCulture, out long value))
        {
            throw new InputException($"{option.Name}: '{text}' is not a whole number.");
        }

        return value < least ? throw new InputException($"{option.Name} must be {least} or more, not {text}.")
            : value > most ? throw new InputException($"{option.Name} {text} is past the limit of {most:N0}.")
            : value;
    }

    public static int? Integer(this ParseResult parsed, Option<string> option, int least = 0, int most = int.MaxValue) =>
        (int?)parsed.Long(option, least, most);

    /// <summary>An enum member by its name in any letter case, with hyphens between words: ArcLength is arc-length.</summary>
    public static T? Choice<T>(this ParseResult parsed, Option<string> option)
        where T : struct, Enum
    {
        if (parsed.GetValue(option) is not { } text)
        {
            return null;
        }

        string[] names = Array.ConvertAll(Enum.GetNames<T>(), Hyphenated);
        int index = Array.FindIndex(names, name => name.Equals(text.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw new InputException(Words.Unknown(option.Name + " value", text, names));
    }

    /// <summary>The NAME=VALUE pairs of a repeated option.</summary>
    public static Dictionary<string, double>? Pairs(this ParseResult parsed, Option<string[]> option)
    {
        if (!parsed.Has(option))
        {
            return null;
        }

        var pairs = new Dictionary<string, double>(StringComparer.OrdinalIgnoreCase);
        foreach (string pair in parsed.GetValue(option)!)
        {
            if (pair.Split('=', StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, string value])
            {
                throw new InputException($"{option.Name}: '{pair}' is not of the form NAME=VALUE.");
            }

            if (!pairs.TryAdd(name, Number($"{option.Name} {name}", value)))
            {
                throw new InputException($"{option.Name}: '{name}' is given twice.");
            }
        }

        return pairs;
    }

    public static InputException Missing(this Option option) => new($"{option.Name} {option.HelpName} is required.");

    private static string Hyphenated(string name) =>
        string.Concat(name.Select((letter, i) => (i > 0 && char.IsUpper(letter) ? "-" : "") + char.ToLowerInvariant(letter)));
}
