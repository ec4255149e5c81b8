using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>
/// Finds the variables of the formulas in one text, and whatever would stop their terms from being recorded. It makes no terms,
/// so one that is too large is refused in little time and memory.
/// </summary>
internal sealed class FormulaCensus(string text)
{
    private readonly FormulaIndices _indices = new(text);
    private readonly Dictionary<string, SyntaxKind> _uses = [];
    private long _operations;

    public Dictionary<string, FormulaVariable> VariablesOf(Syntax formula)
    {
        Dictionary<string, FormulaVariable> variables = [];
        Visit(formula, variables, blamed: null);
        return variables;
    }

    /// <summary>The outermost sum is blamed for the size of all that is in it.</summary>
    private void Visit(Syntax part, Dictionary<string, FormulaVariable> variables, Token? blamed)
    {
        // An index costs nothing in the kernel, so only its arithmetic counts, which takes time here.
        int own = part.Kind switch
        {
            SyntaxKind.Sum => Math.Max(1, _indices.RangeOf(part).Count),
            SyntaxKind.Negation or SyntaxKind.Not or SyntaxKind.Select => 1,
            SyntaxKind.Call => Math.Max(1, part.Parts.Length - 1),
            _ => part.Signs.Length,
        };
        if ((_operations += own) > FormulaLimits.Operations)
        {
            throw (blamed ?? part.Token).Mistake(
                text, $"written out, the formula is past the limit of {Words.Count(FormulaLimits.Operations, "operation")}.");
        }

        if (part.Kind is SyntaxKind.Variable or SyntaxKind.Indexed)
        {
            FormulaVariable variable = _indices.VariableOf(part);
            CheckUse(part);
            variables.TryAdd(variable.FullName, variable);
        }

        foreach (Syntax inner in part.Parts.AsSpan(0, part.Kind == SyntaxKind.Sum ? 2 : part.Parts.Length))
        {
            Visit(inner, variables, blamed);
        }

        if (part.Kind == SyntaxKind.Sum)
        {
            CheckUse(part);
            VisitRounds(part, variables, blamed ?? part.Token);
        }
    }

    private void VisitRounds(Syntax sum, Dictionary<string, FormulaVariable> variables, Token blamed) =>
        _indices.ForEach(sum, () => Visit(sum.Parts[2], variables, blamed));

    /// <summary>A name that has two meanings is nearly always a lost index or a misplaced bracket.</summary>
    private void CheckUse(Syntax name)
    {
        static string Meaning(SyntaxKind kind) =>
            kind switch { SyntaxKind.Sum => "the counter of a sum", SyntaxKind.Indexed => "indexed", _ => "a plain variable" };
        if (!_uses.TryAdd(name.Token.Text, name.Kind) && _uses[name.Token.Text] is var earlier && earlier != name.Kind)
        {
            throw name.Token.Mistake(
                text, $"{Words.Printable(name.Token.Text)} is {Meaning(name.Kind)} here, but {Meaning(earlier)} before.");
        }
    }
}
