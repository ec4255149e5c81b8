namespace CurveSwarm.Kernels;

/// <summary>Works out what is constant, in double precision whatever the kernel's, and multiplies out small powers.</summary>
internal static class Simplifying
{
    public static Term Rule(Term term) => ExpandPower(FoldConstants(term));

    /// <summary>The term's value if all its operands are constants, as a kernel would compute it.</summary>
    public static Term FoldConstants(Term term) =>
        !term.HasOnlyConstants || !term.Operation.IsPure() ? term
        : term.Operation.IsArithmetic() ? Scalar.Fold<double>(term.Operation, term.Operands)
        : new Lowering(Precision.Double).Lower(term);

    private static Term ExpandPower(Term term)
    {
        if (term is not { Operation: Operation.Pow, Operands: [Term x, { IsConstant: true } exponent] })
        {
            return term;
        }

        static Term Square(Term value) => value * value;
        return exponent.Constant switch
        {
            1 => x,
            2 => Square(x),
            3 => Square(x) * x,
            4 => Square(Square(x)),
            -1 => 1 / x,
            0.5 => Term.Sqrt(x),
            _ => term,
        };
    }
}
