using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>
/// A maximum over rows has the slope of its first greatest row. So this pass has its loop keep the numbers of that row, and
/// writes the row's term again on them, after the loop. Only that copy is differentiated, so every loop that is swept is a sum.
/// </summary>
internal static class Picking
{
    public static Term Rule(Term term)
    {
        if (term is not { Operation: Operation.Result, Operands: [{ Operands: [Term first, Term next] } fold] }
            || next.Operation != Operation.Max)
        {
            return term;
        }

        Loop rows = fold.Loop!;
        Term contender = next.Operands.Single(operand => operand.Operation != Operation.Carried);

        // What a maximum within the row has kept is kept in turn, so that its loop need not run again.
        bool IsKept(Term each) => (each.Operation == Operation.Cell || IsPicked(each))
            && each.OpenLoops.Except(fold.OpenLoops).SequenceEqual([rows]);
        Term[] OperandsInRow(Term each) => IsKept(each) || !each.OpenLoops.Contains(rows) ? [] : each.Operands;
        HashSet<Term> row = Reach([contender], OperandsInRow);
        Term[] kept = [.. row.Where(IsKept)];
        Term[] results = rows.Fold([first, .. kept.Select(_ => (Term)0)], carried =>
        [
            next.With([.. next.Operands.Select(operand => ReferenceEquals(operand, contender) ? operand : carried[0])]),
            .. kept.Select((each, k) => Select(carried[0] < contender, each, carried[k + 1])),
        ]);

        var onKept = new Rewriter(each => each);
        foreach (Term outside in row.Where(each => !each.OpenLoops.Contains(rows)))
        {
            onKept.Replace(outside, outside);
        }

        for (int k = 0; k < kept.Length; k++)
        {
            onKept.Replace(kept[k], Held(results[k + 1]));
        }

        Term greatest = Held(results[0]);
        return Apply(Operation.WithSlopeOf, greatest, Select(first < greatest, onKept.Rewrite(contender), first));
    }

    /// <summary>Whether it is something that a maximum has kept of its greatest row.</summary>
    public static bool IsPicked(Term term) =>
        term is { Operation: Operation.WithSlopeOf, Operands: [{ Operation: Operation.Result }, { IsConstant: true }] };
}
