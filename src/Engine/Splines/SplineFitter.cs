using CurveSwarm.Numerics;
using CurveSwarm.Splines;

namespace CurveSwarm;

/// <summary>
/// Replaces paths and surfaces by B-splines with few controls, within a proven distance that each result's report gives. Safe to
/// call from any thread. Cancelling does not throw: what was not finished comes back as it was given, without a report.
/// </summary>
public static class SplineFitter
{
    /// <summary>
    /// Replaces a path by one B-spline, which is the result's <see cref="CurvePath.Spline"/>. A path with gaps gets one for each
    /// unbroken part. Corners are kept, and a smooth closed path becomes periodic.
    /// </summary>
    /// <exception cref="InputException">An option is out of range.</exception>
    /// <exception cref="ToleranceException">The tolerance is below the precision of the coordinates.</exception>
    public static CurvePath Fit(CurvePath path, SplineOptions options, CancellationToken cancellation = default) =>
        FitAll([path], options, null, cancellation)[0];

    /// <summary>Replaces each of many paths by a B-spline, on all the threads that the options allow.</summary>
    /// <param name="paths">The input.</param>
    /// <param name="options">The options for every path.</param>
    /// <param name="progress">Called from any thread with the share of the work that is done.</param>
    /// <param name="cancellation">Leaves the remaining paths as they are.</param>
    /// <inheritdoc cref="Fit(CurvePath, SplineOptions, CancellationToken)" path="/exception"/>
    public static IReadOnlyList<CurvePath> FitAll(
        IReadOnlyList<CurvePath> paths, SplineOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default)
    {
        options.Check();
        var results = new CurvePath[paths.Count];
        long total = paths.Sum(path => (long)path.Segments.Count), done = 0;
        ParallelLoop.For(paths.Count, options.Threads ?? Environment.ProcessorCount, index =>
        {
            CurvePath path = paths[index];
            long counted = 0;
            void Reach(double share)
            {
                long step = (long)(share * path.Segments.Count) - counted;
                counted += step;
                progress?.Invoke((double)Interlocked.Add(ref done, step) / total);
            }

            try
            {
                results[index] = new PathSpline(path, options, cancellation).Fit(index, Reach);
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                results[index] = path with { Report = null };
            }
            catch (ToleranceException error)
            {
                throw new ToleranceException($"{path.Describe(index)}: {error.Message}");
            }
        });
        return results;
    }

    /// <summary>
    /// Replaces a surface by one B-spline surface without weights. Creases and poles are kept, and a direction that closes
    /// smoothly becomes periodic.
    /// </summary>
    /// <exception cref="InputException">An option is out of range, or the surface is torn.</exception>
    /// <exception cref="ToleranceException">
    /// The tolerance is below the precision of the numbers, or takes too many controls.
    /// </exception>
    public static Surface FitSurface(Surface surface, SplineOptions options, CancellationToken cancellation = default) =>
        FitAllSurfaces([surface], options, null, cancellation)[0];

    /// <summary>Replaces each of many surfaces by a B-spline surface, on all the threads that the options allow.</summary>
    /// <param name="surfaces">The input.</param>
    /// <param name="options">The options for every surface.</param>
    /// <param name="progress">Called from any thread with the share of the work that is done.</param>
    /// <param name="cancellation">Leaves the remaining surfaces as they are.</param>
    /// <inheritdoc cref="FitSurface" path="/exception"/>
    public static IReadOnlyList<Surface> FitAllSurfaces(
        IReadOnlyList<Surface> surfaces, SplineOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default)
    {
        options.Check();
        var results = new Surface[surfaces.Count];
        int done = 0;
        ParallelLoop.For(surfaces.Count, options.Threads ?? Environment.ProcessorCount, index =>
        {
            try
            {
                results[index] = new SurfaceSpline(surfaces[index], options, cancellation).Fit();
                progress?.Invoke((double)Interlocked.Increment(ref done) / results.Length);
            }
            catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
            {
                results[index] = surfaces[index].WithReport(null);
            }
            catch (ToleranceException error)
            {
                throw new ToleranceException($"surface {index + 1}: {error.Message}");
            }
            catch (InputException error)
            {
                throw error.At($"surface {index + 1}");
            }
        });
        return results;
    }
}
