using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>How much the root of a formula changes for a change in one of its terms.</summary>
/// <remarks>
/// A choice gives the adjoint a gate. That is applied only where adjoints are added or stored, so a NaN from the side that was
/// not taken goes no further.
/// </remarks>
/// <param name="Value">That slope, where the term is used.</param>
/// <param name="Gate">
/// Null if the term is always used. Otherwise it is 0 where no choice took the term, and the value may there be NaN.
/// </param>
internal readonly record struct Adjoint(Term Value, Term? Gate = null)
{
    /// <summary>The slope, with 0 where the term is not used.</summary>
    public Term Slope => Gate is null ? Value
        : Value.Operation == Operation.Negate ? -Gated(Value.Operands[0])
        : Gated(Value);

    /// <summary>That of a term with both uses. Gates are never negative, so their sum is 0 only if both are.</summary>
    public static Adjoint operator +(Adjoint a, Adjoint b) => ReferenceEquals(a.Gate, b.Gate)
        ? new(Algebra.Plus(a.Value, b.Value), a.Gate)
        : new(Algebra.Plus(a.Slope, b.Slope), a.Gate is null || b.Gate is null ? null : a.Gate + b.Gate);

    /// <summary>That of a term which is used only where a condition holds.</summary>
    public Adjoint Where(Condition isTaken) => new(Value, Select(isTaken, Gate ?? 1, 0));

    /// <summary>A gate that is one choice between 1 and 0 can make that choice on the value itself.</summary>
    private Term Gated(Term value) => Gate is { Operands: [Term a, Term b, { IsConstant: true } yes, { IsConstant: true } no] }
        ? Gate.With([a, b, yes.IsZero ? yes : value, no.IsZero ? no : value])
        : Select(Gate! == 0, 0, value);
}
