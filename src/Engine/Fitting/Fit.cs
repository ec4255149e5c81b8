using CurveSwarm.Fitting;

namespace CurveSwarm;

/// <summary>
/// Merges segments, lowers degrees and measures results. Safe to call from any thread. Cancelling does not throw: it ends the
/// searches early, and the results are the best so far, with true reports.
/// </summary>
/// <remarks>
/// A <see cref="CurvePath"/> is a chain of <see cref="Segment"/>s. Merging replaces the whole chain by one segment, and reducing
/// replaces a segment by one of lower degree, which has fewer control points. Each input segment is compared with one stretch of
/// the result, and the parameters that divide those stretches are the <see cref="Splits"/>. <see cref="FitErrors"/> defines the
/// errors. For a result of several segments, use <see cref="Simplifier"/> or <see cref="SplineFitter"/>.
/// </remarks>
public static class Fit
{
    /// <summary>Approximates a path by one segment.</summary>
    /// <exception cref="InputException">The options cannot be met for this input.</exception>
    /// <exception cref="ToleranceException">No degree meets the tolerance.</exception>
    /// <exception cref="DeviceException">The back end that was asked for cannot run.</exception>
    /// <example><code>
    /// var path = new CurvePath(
    ///     Segment.Bezier(new(0, 0), new(1, 2), new(2, 2)),
    ///     Segment.Bezier(new(2, 2), new(4, 2), new(5, 0)));
    /// FitResult fit = Fit.Merge(path, new FitOptions { Degree = 4 });
    /// Console.WriteLine(string.Join(" ", fit.Segment.Points));
    /// Console.WriteLine($"never further than {fit.Report.Errors.MaxBound} from the input");
    /// </code></example>
    public static FitResult Merge(CurvePath path, FitOptions options, CancellationToken cancellation = default)
    {
        Fitter.Check(options);
        Func<int, Family> familyAt = FitProblem.FamilyChoice(path.Segments, options);
        return Fitter.WithCheckpoint(options, each => Fitter.Fit(path.Segments, each, familyAt, mayKeep: false, cancellation));
    }

    /// <summary>
    /// Approximates a segment by one of lower degree. One that already has the family and no more than the degree is kept.
    /// </summary>
    /// <inheritdoc cref="Merge" path="/exception"/>
    /// <example><code>
    /// Segment quartic = Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0));
    /// FitResult cubic = Fit.Reduce(quartic, new FitOptions { Degree = 3, Ends = Ends.G1, Metric = Metric.Max });
    /// Console.WriteLine($"the end tangents are kept, and the error is at most {cubic.Report.Errors.MaxBound}");
    /// </code></example>
    public static FitResult Reduce(Segment segment, FitOptions options, CancellationToken cancellation = default)
    {
        Fitter.Check(options);
        Func<int, Family> familyAt = FitProblem.FamilyChoice([segment], options);
        return Fitter.WithCheckpoint(options, each => Fitter.Fit([segment], each, familyAt, mayKeep: true, cancellation));
    }

    /// <summary>
    /// The patch in a polynomial family with the least squared gap at matching parameters. Its report bounds the largest gap. A
    /// B-spline surface becomes one patch.
    /// </summary>
    /// <param name="surface">The input.</param>
    /// <param name="options">
    /// The degree or tolerance, family and shape, as for curves. A patch keeps a degree that is lower already. With
    /// <see cref="Ends.C0"/> each edge is reduced by itself between its corners, so patches that shared it still do at the same
    /// degree; with <see cref="Ends.None"/> the edges are free. Other ends, metrics and searches are refused.
    /// </param>
    /// <param name="degreeV">The degree along v, if it is not <see cref="FitOptions.Degree"/>.</param>
    /// <exception cref="InputException">An option is not allowed.</exception>
    /// <exception cref="ToleranceException">No degrees meet the tolerance.</exception>
    /// <example><code>
    /// var dome = new Surface([
    ///     [new(0, 0, 0), new(0, 1, 1), new(0, 2, 0)],
    ///     [new(1, 0, 1), new(1, 1, 3), new(1, 2, 1)],
    ///     [new(2, 0, 0), new(2, 1, 1), new(2, 2, 0)]]);
    /// Surface vault = Fit.ReduceSurface(dome, new FitOptions { Degree = 2 }, degreeV: 1);
    /// Console.WriteLine($"degrees {vault.DegreeU} and {vault.DegreeV}, within {vault.Report!.DistanceBound}");
    /// </code></example>
    public static Surface ReduceSurface(Surface surface, FitOptions options, int? degreeV = null) =>
        PatchReduction.Reduce(surface, options, degreeV);

    /// <summary>Merges each of many paths, on all the threads that the options allow.</summary>
    /// <param name="paths">The input.</param>
    /// <param name="options">The options for every path.</param>
    /// <param name="progress">Called from any thread with the share of the work that is done.</param>
    /// <param name="cancellation">Ends the searches early.</param>
    /// <inheritdoc cref="Merge" path="/exception"/>
    /// <example><code>
    /// var hump = new CurvePath(Segment.Arc(new(0, 0), new(2, 1), bulge: -0.2), Segment.Bezier(new(2, 1), new(4, 1)));
    /// var bend = new CurvePath(Segment.Arc(new(0, 5), new(6, 5), bulge: 0.3));
    /// foreach (PathFit merged in Fit.MergeAll([hump, bend], new FitOptions { Tolerance = 0.05 }))
    /// {
    ///     Console.WriteLine($"one segment of degree {merged.Path.Segments[0].Degree}");
    /// }
    /// </code></example>
    public static IReadOnlyList<PathFit> MergeAll(
        IReadOnlyList<CurvePath> paths, FitOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        new FitBatch(paths, options, merge: true).Run(progress, cancellation);

    /// <summary>Reduces each segment of many paths, on all the threads that the options allow.</summary>
    /// <inheritdoc cref="MergeAll" path="/param"/>
    /// <inheritdoc cref="Merge" path="/exception"/>
    /// <example><code>
    /// var arch = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0)));
    /// var bend = new CurvePath(Segment.Arc(new(0, 5), new(6, 5), bulge: 0.3));
    /// IReadOnlyList&lt;PathFit> cubics = Fit.ReduceAll([arch, bend], new FitOptions { Degree = 3 });
    /// Console.WriteLine(cubics.SelectMany(path => path.Fits).Max(fit => fit.Report.Errors.MaxBound));
    /// </code></example>
    public static IReadOnlyList<PathFit> ReduceAll(
        IReadOnlyList<CurvePath> paths, FitOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        new FitBatch(paths, options, merge: false).Run(progress, cancellation);

    /// <summary>As <see cref="MergeAll"/>, but a path that cannot be merged gets its error, and costs no other path.</summary>
    /// <inheritdoc cref="MergeAll" path="/param"/>
    /// <exception cref="InputException">No path could be fitted with these options, or the checkpoint is refused.</exception>
    /// <exception cref="DeviceException">The back end that was asked for cannot run.</exception>
    /// <example><code>
    /// var bend = new CurvePath(Segment.Arc(new(0, 5), new(6, 5), bulge: 0.3));
    /// var corner = new CurvePath(Segment.Bezier(new(0, 0), new(1, 1)), Segment.Bezier(new(1, 1), new(2, 0)));
    /// var options = new FitOptions { Tolerance = 1e-4, Splits = Splits.ArcLength };
    /// foreach (Outcome&lt;PathFit> outcome in Fit.TryMergeAll([bend, corner], options))
    /// {
    ///     Console.WriteLine(outcome.Succeeded ? $"degree {outcome.Value.Path.Segments[0].Degree}" : outcome.Error.Message);
    /// }
    /// </code></example>
    public static IReadOnlyList<Outcome<PathFit>> TryMergeAll(
        IReadOnlyList<CurvePath> paths, FitOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        new FitBatch(paths, options, merge: true).Run(keepsGoing: true, progress, cancellation);

    /// <summary>As <see cref="ReduceAll"/>, but a path gets the error of the first of its segments that has one.</summary>
    /// <inheritdoc cref="MergeAll" path="/param"/>
    /// <inheritdoc cref="TryMergeAll" path="/exception"/>
    /// <example><code>
    /// var arch = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0)));
    /// var bend = new CurvePath(Segment.Arc(new(0, 5), new(6, 5), bulge: 0.3));
    /// IReadOnlyList&lt;Outcome&lt;PathFit>> outcomes = Fit.TryReduceAll([arch, bend], new FitOptions { Tolerance = 0.01 });
    /// Console.WriteLine($"{outcomes.Count(outcome => outcome.Succeeded)} of {outcomes.Count} paths met the tolerance");
    /// </code></example>
    public static IReadOnlyList<Outcome<PathFit>> TryReduceAll(
        IReadOnlyList<CurvePath> paths, FitOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        new FitBatch(paths, options, merge: false).Run(keepsGoing: true, progress, cancellation);

    /// <summary>
    /// What a merge would warn of in the path itself, such as segments that do not meet. It is for <see cref="Measure"/> and
    /// <see cref="FitObjective"/>, which return no warnings.
    /// </summary>
    /// <exception cref="InputException">The path is past a limit.</exception>
    /// <example><code>
    /// var broken = new CurvePath(Segment.Bezier(new(0, 0), new(1, 0)), Segment.Bezier(new(2, 0), new(3, 0)));
    /// Console.WriteLine(Fit.WarningsAbout(broken)[0]);
    /// </code></example>
    public static IReadOnlyList<string> WarningsAbout(CurvePath path) => new FitInput(path.Segments).JoinWarnings();

    /// <summary>Measures any segment against a path.</summary>
    /// <param name="path">The input.</param>
    /// <param name="result">Its approximation, which is not rational.</param>
    /// <param name="splits">
    /// By default those of the result's own report if it has one that fits the path, or else by arc length. A result
    /// whose report <see cref="FitReport.IsGeometric"/> is then measured in that way again.
    /// </param>
    /// <exception cref="InputException">The result is rational, or the splits do not fit the path.</exception>
    /// <example><code>
    /// var path = new CurvePath(
    ///     Segment.Bezier(new(0, 0), new(1, 2), new(2, 2)),
    ///     Segment.Bezier(new(2, 2), new(4, 2), new(5, 0)));
    /// Segment guess = Segment.Bezier(new(0, 0), new(1, 3), new(4, 2.5), new(5, 0));
    /// FitReport report = Fit.Measure(path, guess, Splits.At(0.45));
    /// Console.WriteLine($"rms {report.Errors.Rms}, at most {report.Errors.MaxBound}");
    /// </code></example>
    public static FitReport Measure(CurvePath path, Segment result, Splits? splits = null)
    {
        if (result.WeightValues is not null)
        {
            throw new InputException("a rational segment cannot be measured as a result.");
        }

        var input = new FitInput(path.Segments);
        if (splits is null && result.Report is { IsGeometric: true })
        {
            return new DistanceMeasure(input).Report(result);
        }

        splits ??= result.Report?.Splits.Count == path.Segments.Count - 1 ? Splits.At(result.Report.Splits) : Splits.ArcLength;
        return ErrorMeasure.Report(input, result, splits == Splits.Free ? SplitAlignment.Best(input, result) : splits.For(input));
    }
}
