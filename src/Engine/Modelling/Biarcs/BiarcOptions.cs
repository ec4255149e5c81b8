namespace CurveSwarm;

/// <summary>A point that a biarc curve passes through, in a given direction.</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
/// <param name="Angle">The direction, in degrees anticlockwise from +x.</param>
public readonly record struct BiarcKnot(double X, double Y, double Angle)
{
    /// <summary>
    /// For <see cref="BiarcRule.Paper"/>, the ratio r of the span that starts here, in place of <see cref="BiarcOptions.Ratio"/>.
    /// </summary>
    public double? Ratio { get; init; }

    internal Vec3 Point => new(X, Y);

    internal Vec3 Direction => new(double.CosPi(Angle % 360 / 180), double.SinPi(Angle % 360 / 180));
}

/// <summary>How the legs are chosen: the distances from the two knots to the apexes of the two halves.</summary>
public enum BiarcRule
{
    /// <summary>The true biarc with equal legs.</summary>
    Equal,

    /// <summary>The true biarc whose joint runs parallel to the chord. Only C shapes have one.</summary>
    Sabin,

    /// <summary>The true biarc with the least apex distance.</summary>
    Park,

    /// <summary>
    /// Bi-QT only: the procedure of Nordin and Misro (2024), which searches the first leg over a short interval.
    /// </summary>
    Paper,

    /// <summary>Bi-QT only: both legs are searched for the least apex distance.</summary>
    Free,
}

/// <summary>How to draw a curve through knots.</summary>
public sealed record BiarcOptions
{
    /// <summary>How the legs are chosen.</summary>
    public BiarcRule Rule { get; init; }

    /// <summary>
    /// <see cref="Family.Arc"/> or <see cref="Family.QtBezier"/>. By default arcs, if the rule makes true biarcs.
    /// </summary>
    public Family? Family { get; init; }

    /// <summary>The shape of bi-QT curves: <c>m</c>, which is 0 by default.</summary>
    public IReadOnlyDictionary<string, double>? Shape { get; init; }

    /// <summary>Whether a last span leads back to the first knot.</summary>
    public bool Closed { get; init; }

    /// <summary>For <see cref="BiarcRule.Paper"/>, the second leg over the first. By default, the best in [0.2, 5].</summary>
    public double? Ratio { get; init; }

    /// <summary>
    /// The search for the legs of each span, under the two rules for bi-QT curves only. By default it is <c>pso</c>. Options of
    /// your own that name no optimizer run <c>de</c>.
    /// </summary>
    public SearchOptions Search { get; init; } = new() { Optimizer = "pso" };

    /// <summary>Where its fitness runs.</summary>
    public EvaluatorOptions Evaluator { get; init; } = new();

    /// <summary>Whether the rule runs an optimizer.</summary>
    internal bool Searches => Rule is BiarcRule.Paper or BiarcRule.Free;
}

/// <summary>
/// The two halves between one pair of knots. An arc of a half circle or more has no apex, and its leg and distance are +∞.
/// </summary>
/// <param name="FirstLeg">From the first knot to the first apex.</param>
/// <param name="SecondLeg">From the second apex to the second knot.</param>
/// <param name="Joint">Where the halves meet.</param>
/// <param name="ApexDistance">The larger, over the halves, of the distance from the apex to the middle of the half.</param>
/// <param name="Length">The length of both halves.</param>
public sealed record BiarcSpan(double FirstLeg, double SecondLeg, Vec3 Joint, double ApexDistance, double Length);

/// <summary>A G1 curve through knots.</summary>
/// <param name="Path">Two segments for each span.</param>
/// <param name="Spans">The figures of each span.</param>
/// <param name="Warnings">What a user should know, such as what was done where the rule has no sound answer.</param>
public sealed record BiarcResult(CurvePath Path, IReadOnlyList<BiarcSpan> Spans, IReadOnlyList<string> Warnings)
{
    /// <summary>The length of the whole curve.</summary>
    public double Length => Spans.Sum(span => span.Length);
}
