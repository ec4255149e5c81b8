namespace CurveSwarm;

/// <summary>A local minimum that a search found.</summary>
public sealed class LocalMinimum
{
    internal LocalMinimum(IReadOnlyList<double> point, double value) => (Point, Value) = (point, value);

    /// <summary>Its variables.</summary>
    public IReadOnlyList<double> Point { get; }

    /// <summary>The fitness there.</summary>
    public double Value { get; }
}
