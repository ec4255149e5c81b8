using System.Collections;
using System.ComponentModel;

namespace CurveSwarm.Kernels;

// What F# needs. It does not convert the operands of an operator, and lets no library redefine its comparisons.
#pragma warning disable CA1707, IDE1006 // F# finds an operator by these names.
public sealed partial class Term : IStructuralEquatable
{
    /// <summary>left + right.</summary>
    public static Term operator +(double left, Term right) => (Term)left + right;

    /// <summary>left + right.</summary>
    public static Term operator +(Term left, double right) => left + (Term)right;

    /// <summary>left − right.</summary>
    public static Term operator -(double left, Term right) => (Term)left - right;

    /// <summary>left − right.</summary>
    public static Term operator -(Term left, double right) => left - (Term)right;

    /// <summary>left × right.</summary>
    public static Term operator *(double left, Term right) => (Term)left * right;

    /// <summary>left × right.</summary>
    public static Term operator *(Term left, double right) => left * (Term)right;

    /// <summary>left ÷ right.</summary>
    public static Term operator /(double left, Term right) => (Term)left / right;

    /// <summary>left ÷ right.</summary>
    public static Term operator /(Term left, double right) => left / (Term)right;

    /// <summary>In F#, <c>x ** y</c>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Term Pow(Term x, double y) => Pow(x, (Term)y);

    /// <summary>In F#, <c>left .&lt; right</c>.</summary>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotLess(Term left, Term right) => left < right;

    /// <inheritdoc cref="op_DotLess(Term, Term)"/>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotLess(Term left, double right) => left < right;

    /// <summary>In F#, <c>left .&lt;= right</c>.</summary>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotLessEquals(Term left, Term right) => left <= right;

    /// <inheritdoc cref="op_DotLessEquals(Term, Term)"/>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotLessEquals(Term left, double right) => left <= right;

    /// <summary>In F#, <c>left .> right</c>.</summary>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotGreater(Term left, Term right) => left > right;

    /// <inheritdoc cref="op_DotGreater(Term, Term)"/>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotGreater(Term left, double right) => left > right;

    /// <summary>In F#, <c>left .>= right</c>.</summary>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotGreaterEquals(Term left, Term right) => left >= right;

    /// <inheritdoc cref="op_DotGreaterEquals(Term, Term)"/>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotGreaterEquals(Term left, double right) => left >= right;

    /// <summary>In F#, <c>left .= right</c>.</summary>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotEquals(Term left, Term right) => left == right;

    /// <inheritdoc cref="op_DotEquals(Term, Term)"/>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotEquals(Term left, double right) => left == right;

    /// <summary>In F#, <c>left .&lt;> right</c>.</summary>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotLessGreater(Term left, Term right) => left != right;

    /// <inheritdoc cref="op_DotLessGreater(Term, Term)"/>
    [SpecialName, EditorBrowsable(EditorBrowsableState.Never)]
    public static Condition op_DotLessGreater(Term left, double right) => left != right;

    /// <summary>F#'s <c>=</c> calls this. An answer would silently take one branch of an <c>if</c> for every candidate.</summary>
    bool IStructuralEquatable.Equals(object? other, IEqualityComparer comparer) => other is Term && !ReferenceEquals(this, other)
        ? throw new InvalidOperationException(
            $"= and <> cannot compare {this} with {other}, since a term has no value while a formula is recorded. "
            + "Write Term.Select(a .= b, yes, no).")
        : ReferenceEquals(this, other);

    /// <summary>It differs between terms, so that F#'s hash tables do not compare them.</summary>
    int IStructuralEquatable.GetHashCode(IEqualityComparer comparer) => Hash;
}
