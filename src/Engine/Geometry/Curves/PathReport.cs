using System.Globalization;

namespace CurveSwarm;

/// <summary>What simplifying, or fitting arcs or a B-spline, did to a path.</summary>
public sealed record PathReport
{
    /// <summary>How many segments the input had.</summary>
    public required int SegmentsBefore { get; init; }

    /// <summary>
    /// A proven upper bound on the two-sided (Hausdorff) distance: no point of the input or the result is further from the other.
    /// </summary>
    public required double DistanceBound { get; init; }

    /// <summary>What a user should know, such as samples that may be the vertices of a polygon. Files do not keep it.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The count and the bound, with any warnings.</summary>
    public override string ToString()
    {
        string warnings = Warnings.Count > 0 ? $", Warnings = [{string.Join(' ', Warnings)}]" : "";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"PathReport {{ SegmentsBefore = {SegmentsBefore}, DistanceBound = {DistanceBound}{warnings} }}");
    }
}
