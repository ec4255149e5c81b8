using CurveSwarm.Modelling;

namespace CurveSwarm;

/// <summary>Measures and makes smooth joins. Safe to call from any thread.</summary>
/// <remarks>
/// A join is where one segment of a path ends and the next starts. <see cref="Continuity"/> names how smooth it is.
/// </remarks>
public static class Joins
{
    /// <summary>Each join of a path in order. In a closed path the last leads back to the first segment.</summary>
    /// <example><code>
    /// var path = new CurvePath(
    ///     Segment.Bezier(new(0, 0), new(1, 2), new(2, 2), new(3, 2)),
    ///     Segment.Bezier(new(3, 2), new(3.5, 2.5), new(5, 1), new(6, 0)));
    /// JoinMeasure join = Joins.Measure(path)[0];
    /// Console.WriteLine($"{join}: it turns by {join.Angle:f0} degrees");   // G0: it turns by 45 degrees
    /// </code></example>
    public static IReadOnlyList<JoinMeasure> Measure(CurvePath path) =>
        [.. Enumerable.Range(0, path.Segments.Count - (path.Closed ? 0 : 1)).Select(from => new JoinMeasure(path, from))];

    /// <summary>Moves the first one, two or three controls after each join, so that it has the continuity.</summary>
    /// <remarks>
    /// The last control of a segment never moves. With h and z free, no G join moves a control further than the C join of the
    /// same order would. See also <see cref="JoinResult.MovedBothSides"/>.
    /// </remarks>
    /// <exception cref="InputException">
    /// An option is not allowed, or a join cannot be made. The message names the segment and the reason.
    /// </exception>
    /// <example><code>
    /// var path = new CurvePath(
    ///     Segment.Bezier(new(0, 0), new(1, 2), new(2, 2), new(3, 2)),
    ///     Segment.Bezier(new(3, 2), new(3.5, 2.5), new(5, 1), new(6, 0)));
    /// JoinResult smooth = Joins.Smooth(path, new JoinOptions { Continuity = Continuity.G1 });
    /// Console.WriteLine($"now {smooth.Joins[0].After}; a control moved by {smooth.Joins[0].Moved}");
    /// </code></example>
    public static JoinResult Smooth(CurvePath path, JoinOptions options)
    {
        options.Check();
        return new Joiner(path, options).Join();
    }
}
