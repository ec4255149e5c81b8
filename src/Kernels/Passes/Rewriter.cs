namespace CurveSwarm.Kernels;

/// <summary>
/// What every pass is made of. It takes each term once, after its operands, and replaces it by what a rule gives. What was
/// shared stays shared, also between calls, and what the rule leaves alone is not copied.
/// </summary>
/// <param name="rule">Is given a term whose operands have been rewritten.</param>
internal sealed class Rewriter(Func<Term, Term> rule)
{
    private readonly Dictionary<Term, Term> _rewritten = new(Term.Identity);

    public Term[] Rewrite(Term[] roots) => Array.ConvertAll(roots, Rewrite);

    public Term Rewrite(Term root)
    {
        Term.Walk(root, _rewritten.ContainsKey, term => term.Operands, Visit);
        return _rewritten[root];
    }

    /// <summary>Settles what a term becomes, so that the rule sees neither it nor, for its sake, its operands.</summary>
    public void Replace(Term term, Term by) => _rewritten[term] = by;

    private void Visit(Term term)
    {
        Term[] operands = term.Operands;
        for (int k = 0; k < operands.Length; k++)
        {
            Term operand = _rewritten[operands[k]];
            if (!ReferenceEquals(operand, operands[k]))
            {
                operands = operands == term.Operands ? [.. operands] : operands;
                operands[k] = operand;
            }
        }

        _rewritten[term] = rule(operands == term.Operands ? term : term.With(operands));
    }
}
