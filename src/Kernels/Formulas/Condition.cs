namespace CurveSwarm.Kernels;

/// <summary>
/// A comparison of <see cref="Term"/>s, for <see cref="Term.Select"/>. It holds for some candidates and not for others, so C#'s
/// <c>if</c> cannot test it. Immutable.
/// </summary>
/// <example><code>
/// FitnessKernel fenced = FitnessKernel.Of(1, x => x[0] * x[0] + Term.Select(x[0] &lt; 1 | x[0] > 2, 100, 0));
/// </code></example>
public sealed class Condition
{
    private Condition(Func<Term, Term, Term> choose) => Choose = choose;

    /// <summary>Gives its first argument where the condition holds, and else its second.</summary>
    internal Func<Term, Term, Term> Choose { get; }

    /// <summary>Whether both hold.</summary>
    public static Condition operator &(Condition left, Condition right) =>
        new((yes, no) => Term.Select(left, Term.Select(right, yes, no), no));

    /// <summary>Whether either holds.</summary>
    public static Condition operator |(Condition left, Condition right) =>
        new((yes, no) => Term.Select(left, yes, Term.Select(right, yes, no)));

    /// <summary>Whether it does not hold.</summary>
    public static Condition operator !(Condition value) => new((yes, no) => Term.Select(value, no, yes));

    internal static Condition Compare(Operation comparison, Term left, Term right) =>
        new((yes, no) => Term.Apply(comparison, left, right, yes, no));
}
