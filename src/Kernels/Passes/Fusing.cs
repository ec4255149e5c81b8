namespace CurveSwarm.Kernels;

/// <summary>Makes a multiply-add of each product that is added or subtracted. Of two products, the second is fused.</summary>
internal static class Fusing
{
    public static Term Rule(Term term)
    {
        if (term is not { Operation: Operation.Add or Operation.Subtract, Operands: [Term left, Term right] })
        {
            return Lowering.WithoutExactDivision(term);
        }

        Term Signed(Term value) => term.Operation == Operation.Subtract ? -value : value;
        return Factors(right) is [Term a, Term b] ? Term.MulAdd(Signed(a), b, left)
            : Factors(left) is [Term c, Term d] ? Term.MulAdd(c, d, Signed(right))
            : term;
    }

    /// <summary>A factor that every lane shares goes first, where a change of sign costs nothing.</summary>
    private static Term[] Factors(Term term) => term is { Operation: Operation.Multiply, Operands: [Term a, Term b] }
        ? b.VariesByLane ? [a, b] : [b, a]
        : [];
}
