using CurveSwarm.Formats;

namespace CurveSwarm;

/// <summary>
/// A formula that was read from text, such as <c>a*exp(-k*time) + c</c>. The text only ever becomes <see cref="Term"/>s, so it
/// may come from anyone. Immutable, and safe to share between threads.
/// </summary>
/// <remarks>
/// It has <c>+ - * / ^</c>, <c>pi</c>, the functions of <see cref="Term"/> in lower case, <c>select(x &lt; 0, a, b)</c> and
/// <c>sum(j = 0..9, x[j]^2)</c>. Any other name is a variable, and double quotes hold one that is no plain name. The limits are
/// 100,000 characters, 100 levels of nesting, and a million operations once the sums are written out.
/// </remarks>
/// <example><code>
/// TextFormula valley = TextFormula.Parse("100*(y - x^2)^2 + (1 - x)^2");
/// using BatchEvaluator evaluator = BatchEvaluator.Create(FitnessKernel.Of(valley.Variables.Count, valley.ToTerm));
///
/// SearchResult result = Minimizer.Minimize(evaluator, new Box(valley.Variables.Count, -5, 5));
/// Console.WriteLine(string.Join(", ", valley.Variables.Zip(result.Best)));   // (y, 1), (x, 1)
/// </code></example>
public sealed class TextFormula
{
    private readonly string _source;
    private readonly Syntax _syntax;
    private readonly Dictionary<string, FormulaVariable> _variables;
    private readonly Range _place;

    private TextFormula(string source, Syntax syntax, Range place, FormulaCensus census)
    {
        _source = source;
        _syntax = syntax;
        _place = place;
        _variables = census.VariablesOf(syntax);
        Variables = VariablesOf(this);
    }

    /// <summary>
    /// The names of its variables, without quotes, in the order in which they first appear. Indexed ones, such as <c>x[0]</c>,
    /// stand together in the order of their indices.
    /// </summary>
    public IReadOnlyList<string> Variables { get; }

    /// <summary>Reads a formula that gives one number.</summary>
    /// <exception cref="FormulaException">The text has a mistake, or is past a limit.</exception>
    public static TextFormula Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new(text, new FormulaParser(text).Number(), .., new(text));
    }

    /// <summary>Records the formula, given a term for each of its <see cref="Variables"/>.</summary>
    /// <exception cref="ArgumentException">There are more or fewer terms than variables.</exception>
    public Term ToTerm(IReadOnlyList<Term> variables)
    {
        ArgumentNullException.ThrowIfNull(variables);
        if (variables.Count != Variables.Count)
        {
            throw new ArgumentException(
                $"The formula has {Variables.Count} variables, but {variables.Count} terms were given.", nameof(variables));
        }

        Dictionary<string, Term> terms = Variables.Zip(variables).ToDictionary();
        return new FormulaRecorder(_source, name => terms[name]).Number(_syntax);
    }

    /// <summary>The formula as it was written.</summary>
    public override string ToString() => _source[_place].Trim();

    /// <summary>Reads formulas with <c>=</c>, <c>&lt;=</c> or <c>&gt;=</c> between them, as a relation for each sign.</summary>
    /// <exception cref="FormulaException">The text has a mistake or no such sign, or is past a limit.</exception>
    internal static IReadOnlyList<FormulaRelation> ParseRelations(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        (Syntax[] sides, Token[] signs) = new FormulaParser(text).Relations();
        var census = new FormulaCensus(text);
        Range Place(int k) => (k == 0 ? 0 : signs[k - 1].End)..(k == signs.Length ? text.Length : signs[k].Start);
        TextFormula[] formulas = [.. sides.Select((side, k) => new TextFormula(text, side, Place(k), census))];
        static RelationSign SignOf(Token sign) =>
            sign.Text switch { "<=" => RelationSign.AtMost, ">=" => RelationSign.AtLeast, _ => RelationSign.Equal };
        return [.. signs.Select((sign, k) => new FormulaRelation(formulas[k], SignOf(sign), formulas[k + 1]))];
    }

    /// <summary>The <see cref="Variables"/> of several formulas together, such as an objective and its constraints.</summary>
    internal static IReadOnlyList<string> VariablesOf(params IEnumerable<TextFormula> formulas) =>
    [
        .. formulas.SelectMany(formula => formula._variables.Values.OrderBy(variable => variable.Start))
            .GroupBy(variable => variable.Name)
            .SelectMany(named => named.OrderBy(variable => variable.Index))
            .Select(variable => variable.FullName)
            .Distinct(),
    ];

    /// <summary>Where a variable first stands in the text that was read, from 1.</summary>
    /// <exception cref="KeyNotFoundException">It is not one of the <see cref="Variables"/>.</exception>
    internal int ColumnOf(string variable) => _variables[variable].Start + 1;

    /// <summary>Records the formula, given the term that each name stands for.</summary>
    internal Term ToTerm(Func<string, Term> variable) => ToTerm([.. Variables.Select(variable)]);
}
