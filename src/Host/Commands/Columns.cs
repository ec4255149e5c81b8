using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The names that stand for data in a fit's formulas.</summary>
/// <param name="Names">Those to offer a user.</param>
/// <param name="Has">Whether a name is one of them, or another for the same column.</param>
internal sealed record Columns(string[] Names, Func<string, bool> Has)
{
    public string Choices(string given) => Words.Choices(given, Names, "The columns are");

    /// <summary>Refuses a formula that has any other name.</summary>
    public void CheckAll(string place, string text, TextFormula formula)
    {
        if (formula.Variables.FirstOrDefault(name => !Has(name)) is { } unknown)
        {
            throw Lacks(unknown, place, text, formula);
        }
    }

    /// <summary>The error for a name in a formula, with the column that it is likely to be a slip for.</summary>
    public InputException Lacks(string name, string place, string text, TextFormula formula, string? likely = null)
    {
        likely ??= Array.Find(Names, heading => heading.StartsWith(name, StringComparison.OrdinalIgnoreCase));
        string hint = likely is null ? Choices(name) : $"Did you mean \"{Words.Printable(likely)}\"? {Choices("")}";
        string cause = $"there is no column '{Words.Printable(name)}'. {hint}";
        return Formulas.Pointed(place, new(text, formula.ColumnOf(name), cause));
    }
}
