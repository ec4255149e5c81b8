namespace CurveSwarm.Kernels;

/// <summary>
/// Walks like terms side by side, and gives the one term that is each of them in its round of a loop. Where they differ in a
/// constant, that becomes a column of a table; where they differ in a variable, its index must move in even steps.
/// </summary>
/// <param name="loop">Has a round for each of the terms.</param>
/// <param name="deepest">How far down it looks.</param>
internal sealed class CommonForm(Loop loop, int deepest)
{
    private readonly List<double[]> _columns = [];
    private readonly Dictionary<Term, (Term[] Terms, Term? Form)> _known = new(Term.Identity);

    /// <summary>The first variable that it found to move, as a load in the loop.</summary>
    public Term? FirstMoving { get; private set; }

    /// <summary>What the walk takes these terms for, without looking into them.</summary>
    public (Term[] Terms, Term Form)? Given { get; set; }

    /// <summary>The loop with the table that the walks so far have found. A second walk, on that, gives the true forms.</summary>
    public Loop LoopWithTable()
    {
        int rounds = loop.Count!.Value;
        double[] rows = [.. Enumerable.Range(0, rounds).SelectMany(row => _columns.Select(column => column[row]))];
        return rows.Length == 0 ? loop : Loop.Over(Table.Of(rounds, _columns.Count, rows));
    }

    /// <summary>Their form, or null if they have none.</summary>
    public Term? Of(Term[] terms, int depth = 0)
    {
        Term first = terms[0];
        if (Given is var (given, givenForm) && given.AsSpan().SequenceEqual(terms))
        {
            return givenForm;
        }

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

        bool mayDescend = depth < deepest && RuntimeHelpers.TryEnsureSufficientExecutionStack();
        bool isAlike = Array.TrueForAll(terms, term => term.Operation == first.Operation && term.Binding == first.Binding
            && term.Operands.Length == first.Operands.Length && term.Loop is null);
        Term? form = !isAlike || !mayDescend ? null : isLeaf ? OfLeaves(terms) : OfOperations(terms, depth);
        _known[first] = (terms, form);
        return form;
    }

    private Term? OfLeaves(Term[] terms)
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
            return loop.Cell(_columns.Count - 1);
        }

        int step = terms[1].Index - first.Index;
        bool isEven = terms.Select((term, j) => term.Index == first.Index + (long)j * step).All(holds => holds);
        Term? form = first.Operation != Operation.Load || !isEven ? null
            : step == 0 ? first
            : loop.Own(first.Index, step, first.Binding);
        FirstMoving ??= step == 0 ? null : form;
        return form;
    }

    private Term? OfOperations(Term[] terms, int depth)
    {
        var operands = new Term[terms[0].Operands.Length];
        for (int k = 0; k < operands.Length; k++)
        {
            if (terms[0].Operation == Operation.Combination
                || Of(Array.ConvertAll(terms, term => term.Operands[k]), depth + 1) is not { } operand)
            {
                return null;
            }

            operands[k] = operand;
        }

        return terms[0].With(operands);
    }
}
