using System.CommandLine;
using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The argument and the options that state what <c>minimize</c> is to solve.</summary>
internal sealed class MinimizeFlags(ToolCommand command)
{
    private readonly Argument<string> _formula = command.AddText("FORMULA", "What to minimise. It may begin with a minus sign.");
    private readonly VariableFlags _variables = new(command, "variable");
    private readonly Option<string[]> _constraints = command.AddRepeated(
        Topic.Common, "--subject-to", "RELATION", "Formulas with <=, >= or = between them, which must hold. Repeat it for more.");
    private readonly Option<string[]> _integers = command.AddRepeated(
        Topic.Common, "--integer", "NAME", "A variable that must be whole. Repeat it for more.");
    private readonly Option<string> _tolerance = command.AddValue(
        Topic.Search, "--equality-tolerance", "D",
        "How far apart the sides of an = may be. Default: for portfolio and descent in double precision 1e-8, or 1e-12 of the "
        + "largest number in an equality if that is more; otherwise 1e-4.");

    public FormulaProblem Read(ParseResult parsed)
    {
        TextFormula objective = Formulas.Pointing("the formula", () => TextFormula.Parse(parsed.GetValue(_formula)!));
        FormulaRelation[] relations =
        [
            .. (parsed.GetValue(_constraints) ?? [])
                .SelectMany(text => Formulas.Pointing(_constraints.Name, () => TextFormula.ParseRelations(text))),
        ];
        IReadOnlyList<string> names =
            TextFormula.VariablesOf([objective, .. relations.SelectMany(relation => new[] { relation.Left, relation.Right })]);
        if (names.Count is 0 or > FormulaLimits.Variables)
        {
            throw new InputException(
                $"the formula has {Words.Count(names.Count, "variable")}, but needs from 1 to {FormulaLimits.Variables:N0}.");
        }

        (Box box, double[] start) = _variables.Read(parsed, names);
        bool[] isWhole = _variables.Each(
            parsed, _integers, names, (place, text) => text is null ? true : throw new InputException($"{place} takes no value."),
            otherwise: false);
        return new(objective, relations, names, box, start, isWhole) { EqualityTolerance = parsed.Number(_tolerance) };
    }
}
