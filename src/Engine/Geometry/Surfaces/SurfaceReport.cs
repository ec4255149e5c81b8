namespace CurveSwarm;

/// <summary>What refitting or reducing did to a surface.</summary>
public sealed record SurfaceReport
{
    internal SurfaceReport(double distanceBound) => DistanceBound = distanceBound;

    /// <summary>A proven upper bound on the two-sided distance between the input and the result.</summary>
    public double DistanceBound { get; }
}
