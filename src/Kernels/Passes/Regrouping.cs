namespace CurveSwarm.Kernels;

/// <summary>
/// Multiplies out sums of multiples, so that a chain of linear maps becomes one flat combination. That changes the rounding, so
/// it is for the engine's formulas of curves, and never for a user's.
/// </summary>
internal static class Regrouping
{
    public static Term[] Apply(Term[] roots) => new Rewriter(Rule).Rewrite(roots);

    public static Term Apply(Term root) => Rewriter.Apply(Rule, root);

    /// <summary>A regrouped term as a combination, though it may be one of a single term or of none.</summary>
    public static Term AsCombination(Term term) => term.Operation switch
    {
        Operation.Combination => term,
        Operation.Constant => Term.Combination([], [], term.Constant),
        _ => Term.Combination([1], [term]),
    };

    /// <summary>The sum of some regrouped terms, each times its factor, as one flat combination.</summary>
    public static Term MultiplyOut(ReadOnlySpan<double> factors, ReadOnlySpan<Term> terms, double constant = 0)
    {
        List<Term> operands = [];
        List<double> merged = [];
        for (int i = 0; i < terms.Length; i++)
        {
            bool isFlat = terms[i].Operation is Operation.Combination or Operation.Constant;
            constant += isFlat ? factors[i] * terms[i].Constant : 0;
            for (int k = 0; factors[i] != 0 && k < (isFlat ? terms[i].Operands.Length : 1); k++)
            {
                Term operand = isFlat ? terms[i].Operands[k] : terms[i];
                double factor = isFlat ? factors[i] * terms[i].Factors[k] : factors[i];
                int known = i == 0 ? -1 : operands.IndexOf(operand);
                if (known >= 0)
                {
                    merged[known] += factor;
                    continue;
                }

                operands.Add(operand);
                merged.Add(factor);
            }
        }

        return operands.Count == 0 ? constant
            : constant == 0 && merged is [1] ? operands[0]
            : Term.Combination([.. merged], [.. operands], constant);
    }

    public static Term Rule(Term term) => (term.Operation, term.Operands) switch
    {
        (not Operation.Combination, _) when term.HasOnlyConstants => Simplifying.FoldConstants(term),
        (Operation.Combination, var terms) => MultiplyOut(term.Factors, terms, term.Constant),
        (Operation.Add, var terms) => MultiplyOut([1, 1], terms),
        (Operation.Subtract, var terms) => MultiplyOut([1, -1], terms),
        (Operation.Negate, [var x]) => MultiplyOut([-1], [x]),
        (Operation.Multiply, [{ IsConstant: true } factor, var x]) => MultiplyOut([factor.Constant], [x]),
        (Operation.Multiply, [var x, { IsConstant: true } factor]) => MultiplyOut([factor.Constant], [x]),
        (Operation.Divide, [var x, { IsConstant: true } divisor]) => MultiplyOut([1 / divisor.Constant], [x]),
        _ => term,
    };
}
