namespace CurveSwarm.Kernels;

/// <summary>Turns a long sum of terms with a <see cref="CommonForm"/> back into a loop, so that its code stays short.</summary>
internal static class Rerolling
{
    /// <summary>With fewer, straight-line code is quicker, and shares work with the rest of the formula.</summary>
    public const int LeastOperations = 1200;

    private const int LeastTerms = 8, DeepestTerm = 2000;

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
        return 1 + own.Sum(CommonForm.Operations);
    }
}
