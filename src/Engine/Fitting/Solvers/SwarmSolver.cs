using CurveSwarm.Search;

namespace CurveSwarm.Fitting;

/// <summary>
/// A named optimizer on every variable of a problem, as the papers run it: no polish, and no help from the exact answer.
/// </summary>
internal static class SwarmSolver
{
    private const double LeastSingleSize = 1e-12;

    public static FitResult Solve(FitProblem problem, CancellationToken cancellation)
    {
        FitOptions options = problem.Options;
        SearchOptions search = options.Search with
        {
            Optimizer = options.Solver,
            Problem = options.Search.Checkpoint is null ? null : Fingerprint(problem),
        };
        if (options.Evaluator.Precision == Precision.Single && problem.Input.Scale is > 0 and < LeastSingleSize)
        {
            throw new InputException("its errors would round to 0: the curve is too small for single precision.");
        }

        var objective = new FitObjective(problem, options.SearchCoordinates);
        using BatchEvaluator evaluator = BatchEvaluator.Create(objective.Kernel, search.ForEvaluator(options.Evaluator));
        SearchResult? run = objective.Variables == 0 ? null : Search(evaluator, objective.Box, search, cancellation);
        if (run is { BestValue: double.PositiveInfinity })
        {
            throw new InputException("no candidate had a finite error: the coordinates are too large for this precision.");
        }

        Segment segment = objective.ToSegment(run?.Best ?? []);
        FitReport report = segment.Report! with
        {
            Backend = (run?.Device ?? evaluator.Backend).Name(),
            Evaluations = run?.Evaluations ?? 0,
        };
        return new FitResult(problem.Input.Segments, segment.WithReport(report)) { Search = run, History = run?.History ?? [] };
    }

    private static SearchResult Search(BatchEvaluator evaluator, Box box, SearchOptions search, CancellationToken cancellation)
    {
        try
        {
            return Minimizer.Minimize(evaluator, box, search, cancellation);
        }
        catch (InputException error)
        {
            throw new InputException(error.Message, error.InnerException) { IsAboutSearch = true };
        }
    }

    /// <summary>A hash of the problem as it was stated. Checkpoints store it, so what goes into it must never change.</summary>
    private static string Fingerprint(FitProblem problem)
    {
        FitOptions options = problem.Options;
        IEnumerable<string> segments = problem.Input.Segments.Select(segment =>
            $"{segment.Family} {segment.Dimension} {segment.HasRadii} " + Identity.Hash(
            [
                .. segment.Controls.SelectMany(control => new[] { control.X, control.Y, control.Z, control.Radius }),
                .. segment.ShapeValues, .. segment.WeightValues ?? [], segment.Bulge,
            ]));
        string splits = problem.FreeSplits > 0 ? "free"
            : ReferenceEquals(problem.Start.Splits, problem.Input.ArcLengthSplits) ? "arc-length"
            : Identity.Hash(problem.Start.Splits);
        return Identity.Hash(string.Join(
            ';',
            [
                .. segments, problem.Family.Name, $"{problem.Degree}", Identity.Hash(problem.Start.Shape),
                string.Join(',', problem.FreeShape), splits,
                $"{options.Ends} {options.Metric} {options.SearchCoordinates} {options.Evaluator.Precision}",
            ]));
    }
}
