using System.CommandLine;
using System.Text.RegularExpressions;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The options that give a formula's unknowns their bounds and starts by name.</summary>
/// <param name="command">Their command.</param>
/// <param name="noun">What it calls an unknown.</param>
internal sealed partial class VariableFlags(ToolCommand command, string noun)
{
    private readonly Option<string[]> _start = command.AddRepeated(
        Topic.Common, "--start", "NAME=VALUE", $"A guess at a {noun}. Repeat it for others. It is optional.");
    private readonly Option<string[]> _bound = command.AddRepeated(
        Topic.Common, "--bound", "NAME=LOW:HIGH",
        $"The range of a {noun}, or of all of x[0], x[1] and so on. Either end may be left out, as in k=0:. Default: none.");

    /// <summary>The box, and the start with NaN where none is given.</summary>
    public (Box Box, double[] Start) Read(ParseResult parsed, IReadOnlyList<string> names)
    {
        (double Low, double High)[] ranges =
            Each(parsed, _bound, names, Range, (double.NegativeInfinity, double.PositiveInfinity));
        double[] start = Each(parsed, _start, names, Value, double.NaN);
        var box = new Box([.. ranges.Select(range => range.Low)], [.. ranges.Select(range => range.High)]);
        CheckInside(_start, box, start, names);
        return (box, start);
    }

    /// <summary>Refuses a value of an option that is outside its bounds.</summary>
    public static void CheckInside(Option option, Box box, double[] values, IReadOnlyList<string> names)
    {
        for (int j = 0; j < names.Count; j++)
        {
            if (values[j] < box.Lower[j] || values[j] > box.Upper[j])
            {
                throw new InputException(
                    $"{option.Name} {names[j]}: {values[j]} is outside its bounds, {box.Lower[j]} to {box.Upper[j]}.");
            }
        }
    }

    /// <summary>
    /// What a repeated option says of each name. An item is NAME or NAME=TEXT, where x or x[..] is all of x, and x[2..5] some of
    /// it. The narrower item wins.
    /// </summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="option">The option, whose items may also be parted by commas.</param>
    /// <param name="names">The unknowns.</param>
    /// <param name="read">Converts an item, given its place for messages and any text.</param>
    /// <param name="otherwise">The value for a name that no item has.</param>
    public T[] Each<T>(
        ParseResult parsed, Option<string[]> option, IReadOnlyList<string> names, Func<string, string?, T> read, T otherwise)
    {
        Dictionary<string, int> places = names.Index().ToDictionary(name => name.Item, name => name.Index);
        Dictionary<string, (int[] Chosen, T Value)> items = [];
        foreach (string item in (parsed.GetValue(option) ?? []).SelectMany(value => ItemComma().Split(value)))
        {
            string[] parts = item.Split('=', 2, StringSplitOptions.TrimEntries);
            string name = parts[0].Trim('"');
            int[] chosen = places.TryGetValue(name, out int place) ? [place] : Members(name, names);
            if (chosen.Length == 0)
            {
                throw new InputException($"{option.Name}: {Unknown(name, names)}");
            }

            if (!items.TryAdd(name, (chosen, read($"{option.Name} {name}", parts.ElementAtOrDefault(1)))))
            {
                throw new InputException($"{option.Name}: '{name}' is given twice.");
            }
        }

        T[] values = [.. Enumerable.Repeat(otherwise, names.Count)];
        foreach ((int[] chosen, T value) in items.Values.OrderByDescending(item => item.Chosen.Length))
        {
            Array.ForEach(chosen, j => values[j] = value);
        }

        return values;
    }

    private static double Value(string place, string? text) =>
        Formulas.Constant(place, text ?? throw new InputException($"{place} needs a value, as in {place}=1."));

    private static (double Low, double High) Range(string place, string? text)
    {
        if (text?.Split(':', StringSplitOptions.TrimEntries) is not [string from, string to])
        {
            throw new InputException($"{place} needs a range with a colon, as in {place}=0:10, or {place}=0: for one end.");
        }

        double low = NoLowerEnd().IsMatch(from) ? double.NegativeInfinity : Formulas.Constant(place, from);
        double high = NoUpperEnd().IsMatch(to) ? double.PositiveInfinity : Formulas.Constant(place, to);
        return low <= high ? (low, high) : throw new InputException($"{place}: {from} is above {to}. Put the lower end first.");
    }

    private static int[] Members(string selection, IReadOnlyList<string> names)
    {
        GroupCollection wanted = Selection().Match(selection).Groups;
        long first = wanted["first"].Success ? long.Parse(wanted["first"].ValueSpan) : 0;
        long last = wanted["last"].Success ? long.Parse(wanted["last"].ValueSpan) : long.MaxValue;
        string opening = wanted["name"].Value + "[";
        bool IsMember(string name) => name.StartsWith(opening, StringComparison.Ordinal)
            && long.TryParse(name.AsSpan(opening.Length).TrimEnd(']'), out long index) && index >= first && index <= last;
        return [.. Enumerable.Range(0, names.Count).Where(j => IsMember(names[j]))];
    }

    [GeneratedRegex(@",(?!\s*[-+.0-9])")]
    private static partial Regex ItemComma();

    [GeneratedRegex(@"^(?<name>[^\[]+)(\[(?<first>[0-9]{1,10})?\.\.(?<last>[0-9]{1,10})?\])?$")]
    private static partial Regex Selection();

    [GeneratedRegex("^(-inf(inity)?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex NoLowerEnd();

    [GeneratedRegex(@"^(\+?inf(inity)?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex NoUpperEnd();

    private string Unknown(string name, IReadOnlyList<string> names) =>
        $"the formula has no {noun} '{Words.Printable(name)}'. {Words.Choices(name, names, $"Its {noun}s are")}";
}
