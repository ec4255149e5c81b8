namespace CurveSwarm.Formats;

/// <summary>Records the terms of a formula that has passed its <see cref="FormulaCensus"/>, as the same C# would.</summary>
internal sealed class FormulaRecorder(string text, Func<string, Term> variable)
{
    private readonly FormulaIndices _indices = new(text);

    public Term Number(Syntax part) => part.Kind switch
    {
        SyntaxKind.Number => part.Token.Value,
        SyntaxKind.Counter => _indices[part.Token],
        SyntaxKind.Variable or SyntaxKind.Indexed => variable(_indices.VariableOf(part).FullName),
        SyntaxKind.Negation => -Number(part.Parts[0]),
        SyntaxKind.Arithmetic => part.Fold(Number, Apply),
        SyntaxKind.Sum => Sum(part),
        SyntaxKind.Select => Choose(part.Parts[0], Number(part.Parts[1]), Number(part.Parts[2])),
        SyntaxKind.Call => FormulaFunctions.All[part.Token.Text].Record(Array.ConvertAll(part.Parts, Number)),
        _ => Choose(part, 1, 0),
    };

    private static Term Apply(Term x, string sign, Term y) =>
        sign switch { "+" => x + y, "-" => x - y, "*" => x * y, "/" => x / y, _ => Term.Pow(x, y) };

    private static Condition Compare(Term left, Token sign, Term right) => sign.Text switch
    {
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        ">=" => left >= right,
        "=" => left == right,
        _ => left != right,
    };

    private Term Sum(Syntax sum)
    {
        List<Term> terms = [];
        _indices.ForEach(sum, () => terms.Add(Number(sum.Parts[2])));
        return Term.Sum(terms.Count, k => terms[k]);
    }

    /// <summary>It loops, since the operators of <see cref="Condition"/> recurse as deep as a chain is long.</summary>
    private Term Choose(Syntax condition, Term yes, Term no)
    {
        if (condition.Kind == SyntaxKind.Not)
        {
            return Choose(condition.Parts[0], no, yes);
        }

        if (condition.Kind == SyntaxKind.Logic)
        {
            return condition.Signs[0].Is("and")
                ? Enumerable.Reverse(condition.Parts).Aggregate(yes, (rest, part) => Choose(part, rest, no))
                : Enumerable.Reverse(condition.Parts).Aggregate(no, (rest, part) => Choose(part, yes, rest));
        }

        Term[] sides = Array.ConvertAll(condition.Parts, Number);
        for (int k = condition.Signs.Length - 1; k >= 0; k--)
        {
            yes = Term.Select(Compare(sides[k], condition.Signs[k], sides[k + 1]), yes, no);
        }

        return yes;
    }
}
