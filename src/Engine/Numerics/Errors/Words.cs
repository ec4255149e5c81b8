using System.Globalization;

namespace CurveSwarm.Numerics;

/// <summary>Pieces of messages, worded the same way everywhere and in every locale.</summary>
internal static class Words
{
    /// <summary>A number for a person to read.</summary>
    public static string Number(double value, int digits = 6) =>
        value.ToString("g" + digits.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A bound for a person to read, still one because six digits round by at most 5e-6 of a number.</summary>
    public static string UpperBound(double value) => Number(value * (1 + 5e-6));

    /// <summary>A bound, rounded up to so many digits.</summary>
    public static string UpperBound(double value, int digits) => Number(Decimals.Up(value, digits), digits);

    /// <summary>"1 path", "1,200 paths".</summary>
    public static string Count(long count, string noun) =>
        $"{count.ToString("N0", CultureInfo.InvariantCulture)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A user's text, short and with no control characters that a terminal would act on.</summary>
    public static string Printable(string text)
    {
        const int Longest = 60;
        char[] letters = (text.Length > Longest ? text[..Longest] + "..." : text).ToCharArray();
        foreach (ref char letter in letters.AsSpan())
        {
            letter = char.IsControl(letter) ? '?' : letter;
        }

        return new string(letters);
    }

    /// <summary>The complaint about a name that is not one of <paramref name="known"/>, with the nearest that is.</summary>
    public static string Unknown(string what, string given, IReadOnlyCollection<string> known)
    {
        string shown = Printable(given);
        string hint = Nearest(shown, known) is { } nearest ? $" Did you mean '{nearest}'?" : "";
        return $"unknown {what} '{shown}'.{hint} The choices are: {string.Join(", ", known)}.";
    }

    /// <summary>The nearest of a user's own names if one is near, and then an opening and the first few.</summary>
    public static string Choices(string given, IReadOnlyCollection<string> known, string opening)
    {
        const int MostListed = 12;
        string? nearest = given.Length > 2 ? Nearest(Printable(given), known) : null;
        string listed = string.Join(", ", known.Take(MostListed).Select(Printable)) + (known.Count > MostListed ? "..." : ".");
        return (nearest is null ? "" : $"Did you mean '{Printable(nearest)}'? ") + $"{opening}: {listed}";
    }

    /// <summary>The known name that <paramref name="given"/> is most likely a slip for, if any is close.</summary>
    public static string? Nearest(string given, IEnumerable<string> known)
    {
        string? nearest = known.MinBy(name => EditDistance(given, name));
        return nearest is not null && EditDistance(given, nearest) <= Math.Max(2, nearest.Length / 3) ? nearest : null;
    }

    private static int EditDistance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        for (int i = 1; i <= from.Length; i++)
        {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= to.Length; j++)
            {
                int change = char.ToUpperInvariant(from[i - 1]) == char.ToUpperInvariant(to[j - 1]) ? 0 : 1;
                int above = row[j];
                row[j] = Math.Min(diagonal + change, Math.Min(above, row[j - 1]) + 1);
                diagonal = above;
            }
        }

        return row[^1];
    }
}
