namespace CurveSwarm.Kernels;

/// <summary>
/// What every pass is made of. It takes each term once, after its operands, and replaces it by what a rule gives. What was
/// shared stays shared, also between calls, and what the rule leaves alone is not copied.
/// </summary>
/// <param name="rule">Is given a term whose operands have been rewritten.</param>
internal sealed class Rewriter(Func<Term, Term> rule)
{
    private readonly Dictionary<Term, Term> _rewritten = new(Term.Identity);
    private readonly Stack<Visit> _pending = [];

    public static Term Apply(Func<Term, Term> rule, Term root) => new Rewriter(rule).Rewrite(root);

    public Term[] Rewrite(Term[] roots) => Array.ConvertAll(roots, Rewrite);

    /// <remarks>It keeps a stack of its own, since a long chain of additions is deeper than is safe to recurse.</remarks>
    public Term Rewrite(Term root)
    {
        Term? done = Known(root);
        int bottom = _pending.Count;
        for (Visit visit = new(root, root.Operands, 0); done is null || _pending.Count > bottom;)
        {
            visit = done is null ? visit : _pending.Pop().With(done);
            while (visit.Next < visit.Operands.Length && Known(visit.Operands[visit.Next]) is { } operand)
            {
                visit = visit.With(operand);
            }

            if (visit.Next < visit.Operands.Length)
            {
                Term next = visit.Operands[visit.Next];
                _pending.Push(visit);
                (visit, done) = (new(next, next.Operands, 0), null);
                continue;
            }

            done = rule(visit.Operands == visit.Term.Operands ? visit.Term : visit.Term.With(visit.Operands));
            _rewritten[visit.Term] = done;
        }

        return done;
    }

    /// <summary>Settles what a term becomes, so that the rule sees neither it nor, for its sake, its operands.</summary>
    public void Replace(Term term, Term by) => _rewritten[term] = by;

    /// <summary>Constants are a third of a graph, and quicker to rewrite again than to remember.</summary>
    private Term? Known(Term term) => term.IsConstant ? rule(term) : _rewritten.TryGetValue(term, out Term? known) ? known : null;

    /// <summary>A term whose operands have been rewritten up to the next.</summary>
    private readonly record struct Visit(Term Term, Term[] Operands, int Next)
    {
        public Visit With(Term operand)
        {
            Term[] operands = Operands;
            if (!ReferenceEquals(operand, operands[Next]))
            {
                operands = operands == Term.Operands ? [.. operands] : operands;
                operands[Next] = operand;
            }

            return new(Term, operands, Next + 1);
        }
    }
}
