namespace CurveSwarm;

/// <summary>What refitting or reducing did to a surface.</summary>
public sealed record SurfaceReport
{
    internal SurfaceReport(double distanceBound) => DistanceBound = distanceBound;

    /// <summary>
    /// A proven upper bound on the two-sided (Hausdorff) distance: no point of the input or the result is further from the other.
    /// </summary>
    public double DistanceBound { get; }
}
