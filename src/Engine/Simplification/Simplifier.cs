using CurveSwarm.Simplification;

namespace CurveSwarm;

/// <summary>
/// Replaces paths by few segments within a proven distance, which each result's <see cref="CurvePath.Report"/> gives. Corners,
/// smooth joins, straight lines and closure are kept, and a border that paths of one call share stays shared. Safe to call from
/// any thread. Cancelling does not throw: a path that was not finished comes back as it was given, without a report.
/// </summary>
public static class Simplifier
{
    /// <summary>Replaces a path by lines and Bézier segments.</summary>
    /// <exception cref="InputException">An option is out of range.</exception>
    /// <exception cref="ToleranceException">The tolerance is below the precision of the coordinates.</exception>
    /// <example><code>
    /// Vec3[] points = [.. Enumerable.Range(0, 200).Select(i => new Vec3(i / 20.0, Math.Sin(i / 20.0)))];
    /// CurvePath smooth = Simplifier.Simplify(CurvePath.FromSamples(points), new SimplifyOptions { Tolerance = 0.01 });
    /// Console.WriteLine($"{smooth.Segments.Count} segments, within {smooth.Report!.DistanceBound}");
    /// </code></example>
    public static CurvePath Simplify(CurvePath path, SimplifyOptions options, CancellationToken cancellation = default) =>
        Run([path], options, null, cancellation)[0];

    /// <summary>Replaces a path by lines and circular arcs.</summary>
    /// <inheritdoc cref="Simplify" path="/exception"/>
    /// <example><code>
    /// var arch = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0)));
    /// foreach (Segment piece in Simplifier.ToArcs(arch, new ArcOptions { Tolerance = 0.01 }).Segments)
    /// {
    ///     Console.WriteLine($"to {piece.End} with bulge {piece.Bulge}");
    /// }
    /// </code></example>
    public static CurvePath ToArcs(CurvePath path, ArcOptions options, CancellationToken cancellation = default) =>
        Run([path], options, null, cancellation)[0];

    /// <summary>Replaces each of many paths by lines and Bézier segments, on all the threads that the options allow.</summary>
    /// <param name="paths">The input.</param>
    /// <param name="options">The options for every path.</param>
    /// <param name="progress">Called from any thread with the share of the work that is done.</param>
    /// <param name="cancellation">Leaves the remaining paths as they are.</param>
    /// <inheritdoc cref="Simplify" path="/exception"/>
    /// <example><code>
    /// var arch = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0)));
    /// var bend = new CurvePath(Segment.Arc(new(0, 5), new(6, 5), bulge: 0.3));
    /// var options = new SimplifyOptions { Tolerance = 0.01, Degree = 1 };
    /// IReadOnlyList&lt;CurvePath> polylines = Simplifier.SimplifyAll([arch, bend], options);
    /// Console.WriteLine($"{polylines.Sum(path => path.Segments.Count)} lines");
    /// </code></example>
    public static IReadOnlyList<CurvePath> SimplifyAll(
        IReadOnlyList<CurvePath> paths,
        SimplifyOptions options,
        Action<double>? progress = null,
        CancellationToken cancellation = default) =>
        Run(paths, options, progress, cancellation);

    /// <summary>Replaces each of many paths by lines and circular arcs, on all the threads that the options allow.</summary>
    /// <inheritdoc cref="SimplifyAll" path="/param"/>
    /// <inheritdoc cref="Simplify" path="/exception"/>
    /// <example><code>
    /// var arch = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0)));
    /// var bend = new CurvePath(Segment.Arc(new(0, 5), new(6, 5), bulge: 0.3));
    /// IReadOnlyList&lt;CurvePath> arcs = Simplifier.ToArcsAll([arch, bend], new ArcOptions { Tolerance = 0.01 });
    /// CurveFile.Write(new CurveDocument(arcs) { MillimetresPerUnit = 1 }, "arcs.dxf");
    /// </code></example>
    public static IReadOnlyList<CurvePath> ToArcsAll(
        IReadOnlyList<CurvePath> paths, ArcOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        Run(paths, options, progress, cancellation);

    /// <summary>
    /// As <see cref="SimplifyAll"/>, but a path that cannot meet the tolerance gets its error, and costs no other path.
    /// </summary>
    /// <inheritdoc cref="SimplifyAll" path="/param"/>
    /// <exception cref="InputException">An option is out of range.</exception>
    /// <example><code>
    /// var near = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(2, 0)));
    /// var far = new CurvePath(Segment.Bezier(new(1e15, 0), new(1e15 + 1, 2), new(1e15 + 2, 0)));   // too few digits are left
    /// var options = new SimplifyOptions { Tolerance = 0.01 };
    /// foreach (Outcome&lt;CurvePath> outcome in Simplifier.TrySimplifyAll([near, far], options))
    /// {
    ///     Console.WriteLine(outcome.Succeeded ? $"segments: {outcome.Value.Segments.Count}" : outcome.Error.Message);
    /// }
    /// </code></example>
    public static IReadOnlyList<Outcome<CurvePath>> TrySimplifyAll(
        IReadOnlyList<CurvePath> paths, SimplifyOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        Run(paths, options, keepsGoing: true, progress, cancellation);

    /// <summary>As <see cref="ToArcsAll"/>, but a path that cannot meet the tolerance gets its error.</summary>
    /// <inheritdoc cref="SimplifyAll" path="/param"/>
    /// <inheritdoc cref="TrySimplifyAll" path="/exception"/>
    /// <example><code>
    /// var near = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(2, 0)));
    /// var far = new CurvePath(Segment.Bezier(new(1e15, 0), new(1e15 + 1, 2), new(1e15 + 2, 0)));   // too few digits are left
    /// var options = new ArcOptions { Tolerance = 0.01 };
    /// foreach (Outcome&lt;CurvePath> outcome in Simplifier.TryToArcsAll([near, far], options))
    /// {
    ///     Console.WriteLine(outcome.Succeeded ? $"segments: {outcome.Value.Segments.Count}" : outcome.Error.Message);
    /// }
    /// </code></example>
    public static IReadOnlyList<Outcome<CurvePath>> TryToArcsAll(
        IReadOnlyList<CurvePath> paths, ArcOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        Run(paths, options, keepsGoing: true, progress, cancellation);

    private static CurvePath[] Run(
        IReadOnlyList<CurvePath> paths, ToleranceOptions options, Action<double>? progress, CancellationToken cancellation) =>
        Array.ConvertAll(Run(paths, options, keepsGoing: false, progress, cancellation), outcome => outcome.Value!);

    private static Outcome<CurvePath>[] Run(
        IReadOnlyList<CurvePath> paths, ToleranceOptions options, bool keepsGoing,
        Action<double>? progress, CancellationToken cancellation) =>
        new Batch(paths, options, progress, cancellation) { KeepsGoing = keepsGoing }.Run();
}
