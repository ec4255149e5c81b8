namespace CurveSwarm;

/// <summary>How smoothly two segments meet.</summary>
public enum Continuity
{
    /// <summary>They share a point.</summary>
    G0,

    /// <summary>They also share a tangent direction.</summary>
    G1,

    /// <summary>They also share a curvature vector.</summary>
    G2,

    /// <summary>They share a point and the first derivative with respect to the path's parameter.</summary>
    C1,

    /// <summary>They also share the second derivative.</summary>
    C2,
}
