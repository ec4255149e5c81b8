namespace CurveSwarm.Kernels;

/// <summary>Turns a long sum of terms with a <see cref="CommonForm"/> back into a loop, so that its code stays short.</summary>
internal static class Rerolling
{
    /// <summary>With fewer, straight-line code is quicker, and shares work with the rest of the formula.</summary>
    public const int LeastOperations = 1200;

    private const int LeastTerms = 8, DeepestTerm = 2000;

    // Sums stay chains if at least so many loops would multiply the work by more than the second number.
    private const int LeastLoops = 8, MostWork = 2;

    // Past so many operations, chains would take seconds to tile.
    private const int MostInChains = 100_000;

    /// <summary>
    /// Simplifies a formula and gives it its loops. Each loop computes again what its terms shared with other sums, such as the
    /// sines of a point that is in many pairs. If that is most of the work, the sums stay chains, for <see cref="Tiling"/>.
    /// </summary>
    public static Term Apply(Term formula)
    {
        // For each sum in turn, the rounds of its loop, or 0 if it has none.
        Queue<int> rounds = [];
        Term Noting(Term term)
        {
            Term result = Rule(Simplifying.Rule(term));
            if (term.Operation == Operation.Sum)
            {
                rounds.Enqueue(result.Operation == Operation.Result ? term.Operands.Length : 0);
            }

            return result;
        }

        // Two passes in one walk, since for most formulas this is the only one that meets every term of a long sum.
        Term rolled = Rewriter.Apply(Noting, formula);
        if (rounds.Count(each => each > 0) < LeastLoops || rounds.Sum(each => (long)each) > MostInChains)
        {
            return rolled;
        }

        // The same sums come in the same order. One around them may now become a loop, as over the rows of a matrix.
        bool WasLoop(Term term) => term.Operation == Operation.Sum && rounds.Dequeue() > 0;
        Term chains = Rewriter.Apply(term => WasLoop(term) ? AsChain(term) : Rule(Simplifying.Rule(term)), formula);
        HashSet<Term> graph = Term.Reach([Sharing.Apply(chains)]);
        bool loopsRepeatWork = Cost.Work(Term.Reach([Sharing.Apply(rolled)])) > MostWork * Cost.Work(graph);
        return loopsRepeatWork && Cost.Code(graph) <= MostInChains ? chains : rolled;
    }

    /// <summary>Makes a sum over an index a loop, or else a chain of additions.</summary>
    public static Term Rule(Term term) => term.Operation == Operation.Sum ? AsLoop(term.Operands) ?? AsChain(term) : term;

    private static Term AsChain(Term sum) => sum.Operands.Aggregate((total, next) => total + next);

    /// <summary>The sum as a loop, or null if it is short or its terms have no common form.</summary>
    private static Term? AsLoop(Term[] terms)
    {
        if (terms.Length < LeastTerms || (long)terms.Length * OwnOperations(terms[0], terms[1]) < LeastOperations)
        {
            return null;
        }

        var trial = new CommonForm(new Loop(terms.Length), DeepestTerm);
        if (trial.Of(terms) is null)
        {
            return null;
        }

        Loop loop = trial.LoopWithTable();
        Term form = new CommonForm(loop, DeepestTerm).Of(terms)!;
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
        return 1 + own.Sum(Cost.Operations);
    }
}
