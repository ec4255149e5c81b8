using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Runs through the sums of a formula, and works out the indices and ranges that depend on their counters.</summary>
internal sealed class FormulaIndices(string text)
{
    private const int Largest = 1_000_000_000;

    private readonly Dictionary<string, int> _counters = [];

    public int this[Token counter] => _counters[counter.Text];

    /// <summary>The first value of a sum's counter, and how many it takes.</summary>
    public (int First, int Count) RangeOf(Syntax sum)
    {
        int first = Whole(sum.Parts[0]), last = Whole(sum.Parts[1]);

        // The last rounds of an outer sum may leave an inner one empty, as over the pairs j = i + 1..n.
        return last >= first || _counters.Count > 0
            ? (first, Math.Max(0, last - first + 1))
            : throw sum.Parts[0].Token.Mistake(text, $"the range {first}..{last} is empty. Put its lower end first.");
    }

    /// <summary>Calls back once for each value of a sum's counter.</summary>
    public void ForEach(Syntax sum, Action round)
    {
        (int first, int count) = RangeOf(sum);
        for (int k = 0; k < count; k++)
        {
            _counters[sum.Token.Text] = first + k;
            round();
        }

        _counters.Remove(sum.Token.Text);
    }

    public FormulaVariable VariableOf(Syntax name)
    {
        int? index = name.Kind == SyntaxKind.Indexed ? Whole(name.Parts[0]) : null;
        return index < 0
            ? throw name.Parts[0].Token.Mistake(text, $"the index is {Words.Number(index.Value, 10)}{Where()}, which is below 0.")
            : new(name.Token.Text, index, name.Token.Start);
    }

    private static double Apply(double x, string sign, double y) =>
        sign switch { "+" => x + y, "-" => x - y, "*" => x * y, "/" => x / y, _ => Math.Pow(x, y) };

    private int Whole(Syntax part)
    {
        double value = Value(part);
        return double.IsInteger(value) && Math.Abs(value) <= Largest
            ? (int)value
            : throw part.Token.Mistake(
                text, $"this is {Words.Number(value, 10)}{Where()}, but must be a whole number, and at most a billion.");
    }

    private string Where() => _counters.Count == 0
        ? ""
        : " where " + string.Join(" and ", _counters.Select(pair => $"{pair.Key} = {Words.Number(pair.Value, 10)}"));

    private double Value(Syntax part) => (part.Kind, part.Token.Text) switch
    {
        (SyntaxKind.Number, _) => part.Token.Value,
        (SyntaxKind.Counter, _) => this[part.Token],
        (SyntaxKind.Negation, _) => -Value(part.Parts[0]),
        (SyntaxKind.Arithmetic, _) => part.Fold(Value, Apply),
        (SyntaxKind.Call, "floor") => Math.Floor(Value(part.Parts[0])),
        (SyntaxKind.Call, "abs") => Math.Abs(Value(part.Parts[0])),
        (SyntaxKind.Call, "min") => part.Parts.Select(Value).Aggregate(Math.Min),
        (SyntaxKind.Call, "max") => part.Parts.Select(Value).Aggregate(Math.Max),
        _ => throw part.Token.Mistake(
            text, "an index or a range can only have numbers, the counters of its sums, + - * / ^, floor, abs, min and max."),
    };
}

/// <summary>A variable of a formula, with its index if it has one, and the place in the text where it stands.</summary>
internal readonly record struct FormulaVariable(string Name, int? Index, int Start)
{
    public string FullName => Index is null ? Name : FormattableString.Invariant($"{Name}[{Index}]");
}
