namespace CurveSwarm.Kernels;

/// <summary>The error that a fit minimises.</summary>
/// <remarks>
/// The gap gₖ(t), for t in [0, 1], is the point of input segment k less the point of the result at the matching parameter. It has
/// the channels x, y, z and, between curves with radii, the radius r. Its square is <c>‖g‖² = x² + y² + z² + r²</c>, and its
/// distance is <c>d(g) = √(x² + y² + z²) + |r|</c>. Sums are over k, and integrals over t.
/// </remarks>
public enum Metric
{
    /// <summary>The squared error: <c>Σ ∫ ‖gₖ(t)‖² dt</c>.</summary>
    Squared,

    /// <summary>The integral of the distance: <c>Σ ∫ d(gₖ(t)) dt</c>.</summary>
    L1,

    /// <summary>The largest distance: <c>max d(gₖ(t))</c>, over all k and t.</summary>
    Max,

    /// <summary>
    /// The largest distance from either curve to the other, with the parametrisation free. The others compare points at matching
    /// parameters. It has no kernel, so only the <c>auto</c> solver minimises it.
    /// </summary>
    Distance,
}
