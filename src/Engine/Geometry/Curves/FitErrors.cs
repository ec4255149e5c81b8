namespace CurveSwarm;

/// <summary>How far a result is from the segments that it replaces, by several measures.</summary>
/// <remarks>
/// <para>Let T₁ to Tₘ be the input segments, and D the result. Let s₀ = 0 and sₘ = 1, with the <see cref="FitReport.Splits"/>
/// between them. For t in [0, 1], the gap of segment k is <c>gₖ(t) = Tₖ(t) − D(sₖ₋₁ + t (sₖ − sₖ₋₁))</c>. If the report
/// <see cref="FitReport.IsGeometric"/>, each point is compared with its nearest partner on the other curve instead.</para>
/// <para>A gap has the channels x, y, z and, between curves with radii, the radius r. Its square is <c>‖g‖² = x² + y² + z² +
/// r²</c>, and its distance is <c>d(g) = √(x² + y² + z²) + |r|</c>. Sums are over k, and integrals over t from 0 to 1.</para>
/// </remarks>
public sealed record FitErrors
{
    /// <summary>The squared error: <c>Σ ∫ ‖gₖ(t)‖² dt</c>.</summary>
    public required double Squared { get; init; }

    /// <summary>The root mean square: <c>√(Squared / m)</c>, for m input segments.</summary>
    public required double Rms { get; init; }

    /// <summary>The squared error as a share of the input's own square: <c>Squared / Σ ∫ ‖Tₖ(t)‖² dt</c>.</summary>
    public required double Relative { get; init; }

    /// <summary>The integral of the distance: <c>Σ ∫ d(gₖ(t)) dt</c>.</summary>
    public required double L1 { get; init; }

    /// <summary>The largest distance: <c>max d(gₖ(t))</c>, over all k and t.</summary>
    public required double Max { get; init; }

    /// <summary>A proven upper bound on the largest distance, with rounding allowed for.</summary>
    public required double MaxBound { get; init; }
}
