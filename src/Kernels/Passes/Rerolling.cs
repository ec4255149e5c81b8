namespace CurveSwarm.Kernels;

/// <summary>
/// Turns a long sum of terms of one form back into a loop, so that its code stays short. The terms are walked side by side. Where
/// they differ in a constant, that becomes a column of a table; where they differ in a variable, its index must move in even
/// steps.
/// </summary>
internal sealed class Rerolling
{
    // Below this many operations, straight-line code is quicker, and shares work with the rest of the formula.
    private const int LeastOperations = 1200;

    private const int LeastTerms = 8, DeepestTerm = 2000, OperationsOfAFunction = 25;

    private readonly Loop _loop;
    private readonly List<double[]> _columns = [];
    private readonly Dictionary<Term, (Term[] Terms, Term? Form)> _known = new(Term.Identity);

    private Rerolling(Loop loop) => _loop = loop;

    /// <summary>Makes every sum over an index a loop, or else a chain of additions.</summary>
    public static Term Rule(Term term) =>
        term.Operation == Operation.Sum ? AsLoop(term.Operands) ?? term.Operands.Aggregate((sum, next) => sum + next) : term;

    /// <summary>The sum as a loop, or null if it is short or its terms have no common form.</summary>
    private static Term? AsLoop(Term[] terms)
    {
        if (terms.Length < LeastTerms || (long)terms.Length * OwnOperations(terms[0], terms[1]) < LeastOperations)
        {
            return null;
        }

        // The first walk finds the table, which the loop of the second needs.
        var trial = new Rerolling(new Loop(terms.Length));
        if (trial.CommonForm(terms, 0) is null)
        {
            return null;
        }

        double[] rows = [.. Enumerable.Range(0, terms.Length).SelectMany(row => trial._columns.Select(column => column[row]))];
        Loop loop = rows.Length == 0 ? trial._loop : Loop.Over(Table.Of(terms.Length, trial._columns.Count, rows));
        Term form = new Rerolling(loop).CommonForm(terms, 0)!;
        return loop.Fold(0, sum => sum + form);
    }

    /// <summary>Roughly how many operations a term has that it does not share with the next.</summary>
    private static int OwnOperations(Term term, Term next)
    {
        // Earlier terms of a recurrence would be walked again for every sum, so only a small term is looked into.
        const int SmallWeight = 10_000;
        if (term.Weight + next.Weight > SmallWeight)
        {
            return SmallWeight;
        }

        HashSet<Term> own = Term.Reach([term]);
        own.ExceptWith(Term.Reach([next]));
        return 1 + own.Sum(each => each.IsConstant ? 0 : each.Operation.IsFunction() ? OperationsOfAFunction : 1);
    }

    private Term? CommonForm(Term[] terms, int depth)
    {
        Term first = terms[0];
        if (Array.TrueForAll(terms, term => ReferenceEquals(term, first)))
        {
            return first;
        }

        bool isLeaf = first.Operands.Length == 0;
        if (_known.TryGetValue(first, out (Term[] Terms, Term? Form) known))
        {
            if (known.Terms.AsSpan().SequenceEqual(terms))
            {
                return known.Form;
            }

            // One term in two roles: the terms feed each other, and a loop would compute them twice.
            if (!isLeaf)
            {
                return null;
            }
        }

        bool mayDescend = depth < DeepestTerm && RuntimeHelpers.TryEnsureSufficientExecutionStack();
        bool isAlike = Array.TrueForAll(
            terms,
            term => term.Operation == first.Operation && term.Operands.Length == first.Operands.Length && term.Loop is null);
        Term? form = !isAlike || !mayDescend ? null : isLeaf ? CommonLeaf(terms) : CommonOperation(terms, depth);
        _known[first] = (terms, form);
        return form;
    }

    private Term? CommonLeaf(Term[] terms)
    {
        Term first = terms[0];
        if (first.IsConstant)
        {
            double[] column = Array.ConvertAll(terms, term => term.Constant);
            if (Array.TrueForAll(
                column, value => BitConverter.DoubleToInt64Bits(value) == BitConverter.DoubleToInt64Bits(column[0])))
            {
                return first;
            }

            _columns.Add(column);
            return _loop.Cell(_columns.Count - 1);
        }

        int step = terms[1].Index - first.Index;
        bool isEven = terms.Select((term, j) => term.Index == first.Index + (long)j * step).All(holds => holds);
        return first.Operation != Operation.Load || !isEven ? null : step == 0 ? first : _loop.Own(first.Index, step);
    }

    private Term? CommonOperation(Term[] terms, int depth)
    {
        var operands = new Term[terms[0].Operands.Length];
        for (int k = 0; k < operands.Length; k++)
        {
            if (terms[0].Operation == Operation.Combination
                || CommonForm(Array.ConvertAll(terms, term => term.Operands[k]), depth + 1) is not { } operand)
            {
                return null;
            }

            operands[k] = operand;
        }

        return terms[0].With(operands);
    }
}
