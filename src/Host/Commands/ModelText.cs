using System.Text.RegularExpressions;
using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The right side of <c>--model</c>, with its names told apart into inputs and parameters.</summary>
internal sealed class ModelText
{
    public const string Place = "--model";

    private readonly FormulaRelation _equation;
    private readonly string[] _unused;

    /// <exception cref="InputException">It has no parameters, or no inputs, or a name in quotes that is no column.</exception>
    public ModelText(string text, FormulaRelation equation, Columns columns)
    {
        _equation = equation;
        TextFormula right = equation.Right;
        Inputs = [.. right.Variables.Where(columns.Has)];
        Parameters = [.. right.Variables.Except(Inputs)];
        _unused = [.. columns.Names.Except([.. Inputs, .. equation.Left.Variables])];

        // Only a constant needs no input. Otherwise one of these names was meant for a column.
        string? quoted = Array.Find(Parameters, name => text[right.ColumnOf(name) - 1] == '"');
        string? misspelt = Inputs.Length == 0 ? Array.Find(Parameters, name => NearHeading(name) is not null) : null;
        if ((quoted ?? misspelt) is { } meant)
        {
            throw columns.Lacks(meant, Place, text, right, NearHeading(meant));
        }

        string? fault = Inputs.Length == 0 && Parameters.Length > 1 ? $"its right side uses no column. {columns.Choices("")}"
            : Parameters.Length == 0 ? "it has no parameters to fit, since every name in it is a column."
            : Parameters.Length > RegressionModel.MostParameters
                ? $"it has {Parameters.Length:N0} parameters, which is past the limit of {RegressionModel.MostParameters}."
            : null;
        if (fault is not null)
        {
            throw new InputException($"{Place}: {fault}");
        }
    }

    public string[] Inputs { get; }

    public string[] Parameters { get; }

    /// <summary>What is measured, as an axis would show it.</summary>
    public string Response =>
        _equation.Left is { Variables: [string only] } left && left.ToString().Trim('"') == only ? only : $"{_equation.Left}";

    /// <summary>Reads the text, before anything is known of the data.</summary>
    public static FormulaRelation Parse(string text)
    {
        if (!text.Contains('='))
        {
            Formulas.Pointing(Place, () => TextFormula.Parse(text));
        }

        return text.Contains('=') && Formulas.Pointing(Place, () => TextFormula.ParseRelations(text)) is
            [{ Sign: RelationSign.Equal, Left.Variables.Count: > 0 } equation]
            ? equation
            : throw new InputException($"{Place} needs the measured column, one =, and its formula, as in \"y = a*x + b\".");
    }

    /// <summary>Warnings of names that may not mean what the user thinks, but for parameters that are surely meant.</summary>
    public IEnumerable<string> Doubts(Predicate<int> isMeant) =>
    [
        .. from parameter in Parameters.Index()
           let heading = NearHeading(parameter.Item)
           where heading is not null && !isMeant(parameter.Index)
           select $"{parameter.Item} is taken for a parameter. If you meant the column, write \"{Words.Printable(heading)}\".",
        .. from name in Inputs.Intersect(_equation.Left.Variables)
           where _equation.Left.Variables.Count == 1
           select $"the column '{Words.Printable(name)}' is on both sides of the model.",
        .. from heading in _unused
           where heading == "pi" && Regex.IsMatch($"{this}", @"\bpi\b")
           select "pi is taken for the number. If you meant the column, write \"pi\".",
    ];

    public RegressionModel Compile()
    {
        Term Record(IReadOnlyList<Term> b, IReadOnlyList<Term> x) => _equation.Right.ToTerm(
            name => Array.IndexOf(Parameters, name) is >= 0 and int j ? b[j] : x[Array.IndexOf(Inputs, name)]);
        return Formulas.Compiled(() => RegressionModel.Of(Parameters, Inputs.Length, Record));
    }

    public override string ToString() => $"{_equation.Left} = {_equation.Right}";

    /// <summary>An unused heading that differs from a name only by its case, its unit or a slip.</summary>
    private string? NearHeading(string name)
    {
        bool IsNear(string heading) =>
            new[] { heading, heading.Split(' ', '(', '[', '/', '_', ',')[0] }.Any(word =>
                word.Equals(name, StringComparison.OrdinalIgnoreCase)
                || (Math.Min(word.Length, name.Length) > 3 && char.ToUpperInvariant(word[0]) == char.ToUpperInvariant(name[0])
                    && Words.Nearest(name, [Words.Printable(word)]) is not null));
        return Array.Find(_unused, IsNear);
    }
}
