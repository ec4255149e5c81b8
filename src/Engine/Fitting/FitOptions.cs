namespace CurveSwarm;

/// <summary>What a result keeps of the input at both of its ends.</summary>
/// <remarks>
/// A channel is a coordinate, or the radius of a curve that has radii. The centre curve is the curve without its radii.
/// </remarks>
public enum Ends
{
    /// <summary>The end points and their radii.</summary>
    C0,

    /// <summary>Nothing.</summary>
    None,

    /// <summary><see cref="C0"/>, and the direction of the centre curve. It needs degree 3.</summary>
    G1,

    /// <summary><see cref="C0"/>, and the first derivative of every channel. It needs degree 3.</summary>
    C1,

    /// <summary><see cref="G1"/>, and the curvature vector. It needs degree 5.</summary>
    G2,

    /// <summary><see cref="C1"/>, and the second derivative of every channel. It needs degree 5.</summary>
    C2,
}

/// <summary>How a candidate holds the controls.</summary>
public enum Coordinates
{
    /// <summary>Turned and scaled so that the squared error is a round bowl. Optimizers converge far faster in these.</summary>
    Orthonormal,

    /// <summary>As they are.</summary>
    Raw,
}

/// <summary>What to approximate with, and how to find it. Give either <see cref="Degree"/> or <see cref="Tolerance"/>.</summary>
public sealed record FitOptions
{
    /// <summary>The degree of the result.</summary>
    public int? Degree { get; init; }

    /// <summary>Asks for the lowest degree whose <see cref="FitErrors.MaxBound"/> is within this distance.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The family of the result. By default it is the input's, or Bézier if that is mixed or lacks the degree.</summary>
    public Family? Family { get; init; }

    /// <summary>Shape parameters of the result. <c>q</c>, <c>m</c> and <c>omega</c> default to the input's.</summary>
    public IReadOnlyDictionary<string, double>? Shape { get; init; }

    /// <summary>Whether to search the shape parameters that <see cref="Shape"/> does not fix.</summary>
    public bool FreeShape { get; init; }

    /// <summary>
    /// Where the input segments meet along the result. By default that is free, or by arc length for <c>exact</c>.
    /// </summary>
    public Splits? Splits { get; init; }

    /// <summary>What the result keeps at its ends.</summary>
    public Ends Ends { get; init; }

    /// <summary>The error to minimise.</summary>
    public Metric Metric { get; init; }

    /// <summary>Whether to choose the radii so that the result is proven to contain the input.</summary>
    public bool Enclose { get; init; }

    /// <summary>
    /// <c>auto</c> for the best answer by any means, <c>exact</c> for least squares alone, or one of
    /// <see cref="Optimizer.Names"/>, which searches every variable and is not polished.
    /// </summary>
    public string Solver { get; init; } = "auto";

    /// <summary>
    /// How a candidate holds the controls. By default a named optimizer searches orthonormal coordinates, and a
    /// <see cref="FitObjective"/> takes raw ones.
    /// </summary>
    public Coordinates? Coordinates { get; init; }

    /// <summary>
    /// The budget and stopping rules of a named optimizer, whose name comes from <see cref="Solver"/>. The seed and the threads
    /// apply to every solver. Its progress callback is not used while several fits run at once.
    /// </summary>
    public SearchOptions Search { get; init; } = new();

    /// <summary>Where candidates are scored.</summary>
    public EvaluatorOptions Evaluator { get; init; } = new();

    internal Coordinates SearchCoordinates => Coordinates ?? CurveSwarm.Coordinates.Orthonormal;

    internal bool NamesOptimizer => !SolverIs("auto") && !SolverIs("exact");

    internal bool NamesDevice => Evaluator.NamesDevice;

    /// <summary>What a user should know of these options, whatever the input.</summary>
    internal string[] Warnings()
    {
        if (NamesOptimizer)
        {
            return Search.Warnings();
        }

        List<string> idle = [.. Search.ChangedFrom(new()).Select(name => $"{nameof(Search)}.{name}")];
        if (Coordinates is not null)
        {
            idle.Add(nameof(Coordinates));
        }

        return idle.Count == 0
            ? []
            : [$"the {Solver} solver does not use {string.Join(", ", idle)}. Set Solver to an optimizer."];
    }

    /// <summary>Whether <see cref="Solver"/> is this one, in any letter case.</summary>
    internal bool SolverIs(string name) => Solver.Equals(name, StringComparison.OrdinalIgnoreCase);
}
