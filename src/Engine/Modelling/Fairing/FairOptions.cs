namespace CurveSwarm;

/// <summary>How to fair a path or a surface.</summary>
public sealed record FairOptions
{
    /// <summary>The most continuity to keep at any join, or null to keep all that each has. Less leaves more freedom.</summary>
    public Continuity? Keep { get; init; }

    /// <summary>
    /// The optimizer, and the size of each of its searches. Unless one is named, a path's many small searches run <c>de</c>, and
    /// a surface's one search has the default of <see cref="SearchOptions.Optimizer"/>.
    /// </summary>
    public SearchOptions Search { get; init; } = new();

    /// <summary>Where the fitness runs.</summary>
    public EvaluatorOptions Evaluator { get; init; } = new();
}
