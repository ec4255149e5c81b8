using CurveSwarm.Fitting;

namespace CurveSwarm;

/// <summary>
/// Merges segments, lowers degrees and measures results. Safe to call from any thread. Cancelling does not throw: it ends the
/// searches early, and the results are the best so far, with true reports.
/// </summary>
public static class Fit
{
    /// <summary>Approximates a path by one segment.</summary>
    /// <exception cref="InputException">The options cannot be met for this input.</exception>
    /// <exception cref="ToleranceException">No degree meets the tolerance.</exception>
    /// <exception cref="DeviceException">The back end that was asked for cannot run.</exception>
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
    public static Surface ReduceSurface(Surface surface, FitOptions options, int? degreeV = null) =>
        PatchReduction.Reduce(surface, options, degreeV);

    /// <summary>Merges each of many paths, on all the threads that the options allow.</summary>
    /// <param name="paths">The input.</param>
    /// <param name="options">The options of every merge.</param>
    /// <param name="progress">Called from any thread with the share of the work that is done.</param>
    /// <param name="cancellation">Ends the searches early.</param>
    /// <inheritdoc cref="Merge" path="/exception"/>
    public static IReadOnlyList<PathFit> MergeAll(
        IReadOnlyList<CurvePath> paths, FitOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        new FitBatch(paths, options, merge: true).Run(progress, cancellation);

    /// <summary>Reduces each segment of many paths, on all the threads that the options allow.</summary>
    /// <inheritdoc cref="MergeAll"/>
    public static IReadOnlyList<PathFit> ReduceAll(
        IReadOnlyList<CurvePath> paths, FitOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        new FitBatch(paths, options, merge: false).Run(progress, cancellation);

    /// <summary>As <see cref="MergeAll"/>, but a path that cannot be merged gets its error, and costs no other path.</summary>
    /// <inheritdoc cref="MergeAll" path="/param"/>
    /// <exception cref="InputException">No path could be fitted with these options, or the checkpoint is refused.</exception>
    /// <exception cref="DeviceException">The back end that was asked for cannot run.</exception>
    public static IReadOnlyList<Outcome<PathFit>> TryMergeAll(
        IReadOnlyList<CurvePath> paths, FitOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        new FitBatch(paths, options, merge: true).Run(keepsGoing: true, progress, cancellation);

    /// <summary>As <see cref="ReduceAll"/>, but a path gets the error of the first of its segments that has one.</summary>
    /// <inheritdoc cref="TryMergeAll"/>
    public static IReadOnlyList<Outcome<PathFit>> TryReduceAll(
        IReadOnlyList<CurvePath> paths, FitOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default) =>
        new FitBatch(paths, options, merge: false).Run(keepsGoing: true, progress, cancellation);

    /// <summary>
    /// What a merge would warn of in the path itself, such as segments that do not meet. It is for <see cref="Measure"/> and
    /// <see cref="FitObjective"/>, which return no warnings.
    /// </summary>
    /// <exception cref="InputException">The path is past a limit.</exception>
    public static IReadOnlyList<string> WarningsAbout(CurvePath path) => new FitInput(path.Segments).JoinWarnings();

    /// <summary>Measures any segment against a path.</summary>
    /// <param name="path">The input.</param>
    /// <param name="result">Its approximation, which is not rational.</param>
    /// <param name="splits">
    /// By default those of the result's own report if it has one that fits the path, or else by arc length. A result
    /// whose report <see cref="FitReport.IsGeometric"/> is then measured in that way again.
    /// </param>
    /// <exception cref="InputException">The result is rational, or the splits do not fit the path.</exception>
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
