namespace CurveSwarm.Kernels;

/// <summary>Arithmetic for derivatives, which are full of signs and constant factors. It records as little as it can.</summary>
internal static class Algebra
{
    public static Term Minus(Term a) => a switch
    {
        { IsConstant: true } => -a.Constant,
        { Operation: Operation.Negate } => a.Operands[0],
        _ => -a,
    };

    public static Term Plus(Term a, Term b) => (a, b) switch
    {
        ({ IsZero: true }, _) => b,
        (_, { IsZero: true }) => a,
        ({ IsConstant: true }, { IsConstant: true }) => a.Constant + b.Constant,
        (_, { Operation: Operation.Negate }) => Fusing.Rule(a - b.Operands[0]),
        _ => Fusing.Rule(a + b),
    };

    /// <summary>Signs move outwards, to where a sum can take them for nothing.</summary>
    public static Term Times(Term a, Term b) => (a, b) switch
    {
        ({ IsConstant: true }, { IsConstant: true }) => a.Constant * b.Constant,
        (_, { IsConstant: true }) => Times(b, a),
        ({ IsConstant: true, Constant: 1 }, _) => b,
        ({ IsConstant: true, Constant: -1 }, _) => Minus(b),
        ({ Operation: Operation.Negate }, _) => Minus(Times(a.Operands[0], b)),
        (_, { Operation: Operation.Negate }) => Minus(Times(a, b.Operands[0])),
        _ => a * b,
    };

    /// <summary>A divisor that is data, or that a loop does not change, is inverted once.</summary>
    public static Term Over(Term a, Term b) =>
        !b.HasSlope || IsInvariant(b, a) ? Times(a, Simplifying.FoldConstants(1 / b)) : a / b;

    /// <summary>Whether a term stays the same while a loop changes another.</summary>
    public static bool IsInvariant(Term term, Term other) => term.OpenLoops.Length == 0 && other.OpenLoops.Length > 0;
}
