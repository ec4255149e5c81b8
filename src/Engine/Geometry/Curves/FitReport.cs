namespace CurveSwarm;

/// <summary>How one segment fits the segments it replaces, and how it was found.</summary>
public sealed record FitReport
{
    /// <summary>The errors, always measured in double precision on the segment as stored.</summary>
    public required FitErrors Errors { get; init; }

    /// <summary>The parameters of the result at which one input segment ends and the next starts.</summary>
    public required IReadOnlyList<double> Splits { get; init; }

    /// <summary>
    /// Whether the errors compare each point with its nearest partner on the other curve, as <c>Metric.Distance</c> does, and
    /// not with the point at the matching parameter.
    /// </summary>
    public bool IsGeometric { get; internal init; }

    /// <summary>For a geometric report that was measured and not read: the distance along the result, to be drawn.</summary>
    internal IReadOnlyList<(double Parameter, double Distance)>? Distances { get; init; }

    /// <summary>The solver that was asked for, or <c>none</c> for a segment that was only measured.</summary>
    public string Solver { get; init; } = "none";

    /// <summary>The back end that scored the candidates.</summary>
    public string Backend { get; init; } = "simd";

    /// <summary>The seed of the search.</summary>
    public long Seed { get; init; }

    /// <summary>How many candidates were scored.</summary>
    public long Evaluations { get; init; }

    /// <summary>True only if no segment allowed by the options has a lower error, to within rounding.</summary>
    public bool ProvenOptimal { get; init; }
}
