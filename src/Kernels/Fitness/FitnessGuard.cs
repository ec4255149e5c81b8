namespace CurveSwarm.Kernels;

/// <summary>
/// Makes a formula score +∞ when it overflows or is NaN, and when any variable is not finite, even one that it ignores.
/// </summary>
internal static class FitnessGuard
{
    /// <summary>Returns what a user's function recorded, if that is a whole formula.</summary>
    /// <exception cref="ArgumentException">It is null, or has a value only inside a loop.</exception>
    public static Term Whole(Term? formula, string parameterName) => formula switch
    {
        null => throw new ArgumentException("The formula is null.", parameterName),
        { OpenLoops.Length: > 0 } => throw new ArgumentException(
            "The formula uses a row of a table outside the SumRows or MaxRows that it belongs to.", parameterName),
        _ => formula,
    };

    /// <summary>A term from another kernel's formula has not been through this one's list of variables.</summary>
    /// <exception cref="ArgumentException">The formula reads a variable that a candidate does not have.</exception>
    public static void CheckVariables(Term fitness, int variables)
    {
        int last = Columns(Term.Reach([fitness])).DefaultIfEmpty(-1).Max();
        if (last >= variables)
        {
            throw new ArgumentException(FormulaLimits.OutOfRange("variable", last, "a candidate", variables));
        }
    }

    /// <summary>A constraint keeps −∞, at which it is met.</summary>
    public static Term Guarded(Term fitness, int variables, bool isConstraint)
    {
        // Zero times a variable is NaN unless that is finite. Most variables reach the result anyway, and need no such test.
        int[] untested = [.. Enumerable.Range(0, variables).Except(Columns(Term.Reach([fitness], OperandsThatShow)))];
        int[] tested = 2 * untested.Length > variables ? [.. Enumerable.Range(0, variables)] : untested;
        Term zeros = Rerolling.Rule(Term.Sum(tested.Length, k => 0 * Term.Leaf(Operation.Load, tested[k])));
        Term total = tested.Length == 0 ? fitness : fitness + Rewriter.Apply(Fusing.Rule, zeros);
        return Term.Select((isConstraint ? total : Term.Abs(total)) < double.PositiveInfinity, total, double.PositiveInfinity);
    }

    private static IEnumerable<int> Columns(IEnumerable<Term> terms) => terms
        .Where(term => term is { Operation: Operation.Variable or Operation.Load, HasSlope: true })
        .SelectMany(term => Enumerable.Range(0, term.Loop?.Count ?? 1).Select(round => term.Index + round * term.ColumnStep));

    /// <summary>The operands that leave a term not finite whenever they are not finite themselves.</summary>
    private static Term[] OperandsThatShow(Term term) => term.Operation switch
    {
        Operation.Add or Operation.Subtract or Operation.Multiply or Operation.MulAdd or Operation.Negate or Operation.Abs
            or Operation.Sqrt or Operation.Floor or Operation.Sin or Operation.Cos or Operation.Log or Operation.Result =>
            term.Operands,
        Operation.Divide => [term.Operands[0]],
        Operation.Combination => [.. term.Operands.Where((_, k) => term.Factors[k] != 0)],

        // A running sum keeps what each round adds, but a running maximum does not.
        Operation.Fold or Operation.SumRows when term.Operands is [_, Term next]
            && Array.Exists(OperandsThatShow(next), operand => operand.Operation == Operation.Carried) => term.Operands,
        _ => [],
    };
}
