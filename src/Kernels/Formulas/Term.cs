namespace CurveSwarm.Kernels;

/// <summary>
/// A number that depends on the candidate. Arithmetic on terms records a formula, which <see cref="FitnessKernel.Of"/> compiles
/// for every back end. A <c>double</c> or an <c>int</c> converts to a term. Immutable, and safe to share between threads.
/// </summary>
/// <remarks>
/// <para>A formula is computed in the order in which it is written, except that a product that is added or subtracted is not
/// rounded first: <c>a * b + c</c> is a fused multiply-add. Accuracy is given in ulp: units in the last place of the
/// result.</para>
/// <para>An operation on NaN gives NaN, except that a comparison with it does not hold, <see cref="Select"/> ignores the side
/// that it does not choose, and <see cref="Pow(Term, Term)"/> has two cases that give 1. A candidate whose result is NaN or
/// infinite scores +∞.</para>
/// <para>In F#, compare terms with <c>.&lt;</c>, <c>.></c>, <c>.=</c> and so on.</para>
/// </remarks>
/// <example><code>
/// // A method on terms can be used in any formula.
/// static Term Distance(Term x, Term y) => Term.Sqrt(x * x + y * y);
///
/// FitnessKernel detour = FitnessKernel.Of(2, x => Distance(x[0], x[1]) + Distance(x[0] - 3, x[1] - 4));
/// using BatchEvaluator evaluator = BatchEvaluator.Create(detour);
/// Console.WriteLine(Minimizer.Minimize(evaluator, new Box(2, -10, 10)).BestValue);   // the least is 5
/// </code></example>
#pragma warning disable CS0660, CS0661 // == records a comparison, so that `if` cannot test it. Equals stays that of references.
public sealed partial class Term
#pragma warning restore CS0660, CS0661
{
    /// <summary>A constant.</summary>
    public static implicit operator Term(double constant) => new(Operation.Constant, []) { Constant = constant };

    /// <summary>left + right.</summary>
    public static Term operator +(Term left, Term right) => Apply(Operation.Add, left, right);

    /// <summary>left − right.</summary>
    public static Term operator -(Term left, Term right) => Apply(Operation.Subtract, left, right);

    /// <summary>−value.</summary>
    public static Term operator -(Term value) => Apply(Operation.Negate, value);

    /// <summary>left × right.</summary>
    public static Term operator *(Term left, Term right) => Apply(Operation.Multiply, left, right);

    /// <summary>left ÷ right.</summary>
    public static Term operator /(Term left, Term right) => Apply(Operation.Divide, left, right);

    /// <summary>Whether left &lt; right. It does not hold if either is NaN.</summary>
    public static Condition operator <(Term left, Term right) => Condition.Compare(Operation.IfLess, left, right);

    /// <summary>Whether left &gt; right. It does not hold if either is NaN.</summary>
    public static Condition operator >(Term left, Term right) => Condition.Compare(Operation.IfLess, right, left);

    /// <summary>Whether left ≤ right. It does not hold if either is NaN.</summary>
    public static Condition operator <=(Term left, Term right) => Condition.Compare(Operation.IfAtMost, left, right);

    /// <summary>Whether left ≥ right. It does not hold if either is NaN.</summary>
    public static Condition operator >=(Term left, Term right) => Condition.Compare(Operation.IfAtMost, right, left);

    /// <summary>Whether left = right. It does not hold if either is NaN. To test for null, write <c>is null</c>.</summary>
    public static Condition operator ==(Term left, Term right) => Condition.Compare(Operation.IfEqual, left, right);

    /// <summary>Whether left ≠ right. It holds if either is NaN.</summary>
    public static Condition operator !=(Term left, Term right) => !(left == right);

    /// <summary>
    /// <c>condition ? yes : no</c>, for each candidate. Both sides are computed, and the other may be NaN without harm.
    /// </summary>
    /// <example><code>
    /// // Huber's loss: a square near 0, and a straight line further out.
    /// static Term Huber(Term miss) => Term.Select(Term.Abs(miss) &lt; 1, miss * miss / 2, Term.Abs(miss) - 0.5);
    ///
    /// FitnessKernel loss = FitnessKernel.Of(1, x => Huber(x[0] - 2) + Huber(x[0] - 3) + Huber(x[0] - 40));
    /// </code></example>
    public static Term Select(Condition condition, Term yes, Term no)
    {
        ArgumentNullException.ThrowIfNull(condition);
        return condition.Choose(yes, no);
    }

    /// <summary>The lesser of x and y, or NaN if either is NaN.</summary>
    public static Term Min(Term x, Term y) => Apply(Operation.Min, x, y);

    /// <summary>The greater of x and y, or NaN if either is NaN.</summary>
    public static Term Max(Term x, Term y) => Apply(Operation.Max, x, y);

    /// <summary>The absolute value |x|. NaN gives NaN.</summary>
    public static Term Abs(Term x) => Apply(Operation.Abs, x);

    /// <summary>⌊x⌋, the greatest whole number that is not above x. NaN gives NaN.</summary>
    public static Term Floor(Term x) => Apply(Operation.Floor, x);

    /// <summary>√x, or NaN if x is negative or NaN.</summary>
    public static Term Sqrt(Term x) => Apply(Operation.Sqrt, x);

    /// <summary>
    /// eˣ, within 2 ulp for x from −708 up to where it overflows (in single precision, from −86). Further down it is 0. NaN gives
    /// NaN.
    /// </summary>
    public static Term Exp(Term x) => Apply(Operation.Exp, x);

    /// <summary>ln x, the natural logarithm, within 2 ulp everywhere. It is −∞ at 0, and NaN if x is negative or NaN.</summary>
    public static Term Log(Term x) => Apply(Operation.Log, x);

    /// <summary>
    /// sin x, with x in radians, within 2 ulp for |x| up to 10⁹ (in single precision, 10⁴). Further out it loses its digits, but
    /// stays in [−1, 1]. NaN and infinities give NaN.
    /// </summary>
    public static Term Sin(Term x) => Apply(Operation.Sin, x);

    /// <summary>cos x, with x in radians, and the range and accuracy of <see cref="Sin"/>. NaN and infinities give NaN.</summary>
    public static Term Cos(Term x) => Apply(Operation.Cos, x);

    /// <summary>tanh x = (eˣ − e⁻ˣ) / (eˣ + e⁻ˣ), within 2 ulp everywhere. It is ±1 at ±∞. NaN gives NaN.</summary>
    public static Term Tanh(Term x) => Apply(Operation.Tanh, x);

    /// <summary>The angle of the point (x, y), from −π to π, within 2 ulp everywhere. It is NaN if either is NaN.</summary>
    public static Term Atan2(Term y, Term x) => Apply(Operation.Atan2, y, x);

    /// <summary>
    /// xʸ, within 2 ulp wherever the result is in the range of <see cref="Exp"/>. A negative x needs a whole y, or the result is
    /// NaN. NaN gives NaN, except that x⁰ and 1ʸ are always 1. A small constant whole y costs only a few multiplications.
    /// </summary>
    public static Term Pow(Term x, Term y) => Apply(Operation.Pow, x, y);

    /// <summary>
    /// A number that <see cref="FitnessKernel.With(Term, double)"/> can change without recording or compiling the formula again.
    /// </summary>
    /// <param name="value">Its value until then.</param>
    /// <example><code>
    /// Term weight = Term.Argument(1);
    /// FitnessKernel pulled = FitnessKernel.Of(1, x => Term.Pow(x[0] - 4, 2) + weight * x[0] * x[0]);
    ///
    /// using BatchEvaluator evaluator = BatchEvaluator.Create(pulled.With(weight, 3));
    /// Console.WriteLine(Minimizer.Minimize(evaluator, new Box(1, 0, 5)).Best[0]);   // 4 / (1 + 3)
    /// </code></example>
    public static Term Argument(double value) => new(Operation.Argument, []) { Constant = value };

    /// <summary>The formula as it was written, such as <c>x[0] * exp(-x[1]) + 2</c>. A very long one is cut short.</summary>
    public override string ToString() => TermText.Of(this);

    /// <summary>a × b + c, rounded once.</summary>
    internal static Term MulAdd(Term a, Term b, Term c) => Apply(Operation.MulAdd, a, b, c);

    /// <summary>The lesser, or b if either is NaN. That is one instruction, where <see cref="Min"/> takes three.</summary>
    internal static Term Lesser(Term a, Term b) => Apply(Operation.Lesser, a, b);

    /// <summary>The greater, or b if either is NaN.</summary>
    internal static Term Greater(Term a, Term b) => Apply(Operation.Greater, a, b);

    /// <summary>NaN becomes <paramref name="low"/>, so the result is always in range.</summary>
    internal static Term Clamp(Term a, Term low, Term high) => Lesser(Greater(a, low), high);

    /// <summary>1 where a condition holds, and 0 elsewhere.</summary>
    internal static Term Flag(Condition holds) => Select(holds, 1, 0);

    internal static Condition IsNaN(Term a) => !Condition.Compare(Operation.IfEqual, a, a);
}
