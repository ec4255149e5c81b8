using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>
/// How to join the segments of a path. With A the earlier segment, and derivatives taken in the path's parameter, the later
/// segment B is made to start with B′ = h A′ and B″ = h² A″ + z A′.
/// </summary>
public sealed record JoinOptions
{
    /// <summary>The continuity to reach.</summary>
    public required Continuity Continuity { get; init; }

    /// <summary>The ratio of speeds h &gt; 0 at every G1 or G2 join, or null for those that move the controls least.</summary>
    public double? H { get; init; }

    /// <summary>The tangential term z at every G2 join, or null for those that move the controls least.</summary>
    public double? Z { get; init; }

    /// <summary>A join that turns by more than this many degrees stays a corner, and only has its gap closed.</summary>
    public double CornerAngle { get; init; } = 180;

    internal bool IsHFree => this is { H: null, Continuity: Continuity.G1 or Continuity.G2 };

    internal bool IsZFree => this is { Z: null, Continuity: Continuity.G2 };

    internal void Check()
    {
        string? complaint = this switch
        {
            { H: not (null or > 0 and <= 1e6) } => $"h must be above 0 and at most 1e6, not {Words.Number(H.Value)}.",
            { Z: not (null or >= -1e100 and <= 1e100) } => $"z must be finite, not {Words.Number(Z.Value)}.",
            { H: not null, Continuity: not (Continuity.G1 or Continuity.G2) } =>
                $"h applies only to G1 and G2 joins, not to {Continuity}.",
            { Z: not null, Continuity: not Continuity.G2 } => $"z applies only to G2 joins, not to {Continuity}.",
            { CornerAngle: not (>= 0 and <= 180) } => $"the corner angle must lie in [0, 180], not {Words.Number(CornerAngle)}.",
            _ => null,
        };
        if (complaint is not null)
        {
            throw new InputException(complaint);
        }
    }
}

/// <summary>What happened at one join.</summary>
/// <param name="Before">How the segments met.</param>
/// <param name="After">How they meet now.</param>
/// <param name="H">The h that was used, or null if it played no part.</param>
/// <param name="Z">The z that was used, or null if it played no part.</param>
/// <param name="Moved">
/// The farthest that a control of the later segment moved. Where both sides moved, a control counts for its nearer join.
/// </param>
public sealed record JoinReport(JoinMeasure Before, JoinMeasure After, double? H, double? Z, double Moved);

/// <summary>A path after joining.</summary>
/// <param name="Path">The new path, with the name, knots, families and shapes of the old.</param>
/// <param name="Joins">Each join in order. In a closed path the last leads back to the first segment.</param>
/// <param name="MovedBothSides">
/// True if the controls after the joins could not make them alone, because there are too few, or they have no solution, or
/// their moves would grow from join to join. All the inner controls then moved, as little as possible.
/// </param>
public sealed record JoinResult(CurvePath Path, IReadOnlyList<JoinReport> Joins, bool MovedBothSides);
