using CurveSwarm.Geometry;
using CurveSwarm.Numerics;
using CurveSwarm.Search;

namespace CurveSwarm.Fitting;

/// <summary>Takes one run of segments from options to result: picks the degree and the solver, and encloses if asked.</summary>
internal static class Fitter
{
    /// <summary>Refuses options that no input could make good, before any work is done.</summary>
    public static void Check(FitOptions options)
    {
        if (options.Degree is null == options.Tolerance is null)
        {
            throw new InputException("give either a degree or a tolerance.");
        }

        if (options.Tolerance is { } tolerance && !(tolerance > 0))
        {
            throw new InputException($"the tolerance must be above 0, not {Words.Number(tolerance)}.");
        }

        string[] names = options.NamesOptimizer ? options.Solver.Split(',', StringSplitOptions.TrimEntries) : [];
        if (names.Except(Optimizer.Names, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        {
            throw new InputException(Words.Unknown("solver", unknown, ["auto", "exact", .. Optimizer.Names]));
        }

        if (options.Search.Given.Optimizer is { } stray && !options.SolverIs(stray))
        {
            throw new InputException(
                $"a fit takes its optimizer from Solver, so set that to '{stray}' and not Search.Optimizer.");
        }

        if (options.Metric == Metric.Distance && !options.SolverIs("auto"))
        {
            throw DistanceSolver.NeedsAuto();
        }

        if (options is { Metric: Metric.Distance, Enclose: true })
        {
            throw new InputException(
                "an enclosure is proven at matching parameters, which the distance metric gives up. Use the max metric.");
        }

        if (options.SolverIs("exact") && options.Metric != Metric.Squared)
        {
            throw AutoSolver.NotLeastSquares();
        }

        if (options.Family == Family.Arc)
        {
            throw new InputException("a merged or reduced segment cannot be an arc. Fit arcs with 'arcs'.");
        }

        options.Search.Check();
        if (options.Degree is { } degree)
        {
            (options.Family ?? Family.Bezier).CheckDegree(degree);
        }

        options.Evaluator.RequireNamedDevice();
    }

    /// <summary>
    /// Runs some fits with their checkpoint open, since a tolerance or many paths make several searches that share it.
    /// </summary>
    public static T WithCheckpoint<T>(FitOptions options, Func<FitOptions, T> work)
    {
        if (!options.NamesOptimizer || options.Search.Checkpoint is not { } path)
        {
            return work(options);
        }

        using var checkpoint = new CheckpointFile(path, options.Search.Cluster);
        return work(options with { Search = options.Search with { SharedCheckpoint = checkpoint } });
    }

    /// <param name="segments">The input.</param>
    /// <param name="options">Options that have been checked.</param>
    /// <param name="familyAt">The family of a result of each degree.</param>
    /// <param name="mayKeep">
    /// Whether a lone segment that already has the family and no more than the degree stays as it is.
    /// </param>
    /// <param name="cancellation">Ends a search with its best so far.</param>
    public static FitResult Fit(
        IReadOnlyList<Segment> segments,
        FitOptions options,
        Func<int, Family> familyAt,
        bool mayKeep,
        CancellationToken cancellation)
    {
        var input = new FitInput(segments);
        FitResult AtDegree(int degree)
        {
            FitOptions settled = options with { Degree = degree, Tolerance = null, Family = familyAt(degree) };
            return mayKeep && CanKeep(segments[0], settled)
                ? Kept(input, settled)
                : OutOfReach(input, settled, options.Tolerance, cancellation)
                    ?? Solve(input, settled, cancellation, options.Tolerance);
        }

        FitResult result = options.Degree is { } degree ? AtDegree(degree) : LowestDegree(AtDegree, input, options, cancellation);
        List<string> warnings = input.JoinWarnings();
        if (options.NamesDevice && result.Report.Backend != options.Evaluator.Backend.Name())
        {
            warnings.Add(
                "this problem is solved directly on the CPU, "
                + $"so the {options.Evaluator.Backend.Name()} back end had no candidates to score.");
        }

        if (result.Report.Errors.MaxBound > options.Tolerance)
        {
            warnings.Add("it was stopped before any degree met the tolerance.");
        }

        if (LoosenessOf(result, input) is { } looseness)
        {
            warnings.Add(looseness);
        }

        return result with { Warnings = [.. warnings, .. result.Search?.Warnings ?? options.Warnings()] };
    }

    /// <summary>Why a bound is more than 0.1% above the distance, if it is and both are above the input's own rounding.</summary>
    private static string? LoosenessOf(FitResult result, FitInput input) =>
        result.Report is { IsGeometric: false, Errors: var errors }
            && errors.MaxBound > 1.001 * errors.Max + 1e-9 * input.Scale + 1e-14 * input.Origin.Length
            ? $"at degree {result.Segment.Degree} the controls reach "
                + $"{Words.Number(GapBound.Magnitude(result.Segment.Controls), 2)}, "
                + "and their rounding loosens the bound."
                + (result.Segment.Family == Family.Bezier ? "" : " The bezier family needs far smaller ones.")
            : null;

    private static FitResult Solve(FitInput input, FitOptions options, CancellationToken cancellation, double? tolerance = null)
    {
        var problem = new FitProblem(input, options);
        FitResult result = options.NamesOptimizer ? SwarmSolver.Solve(problem, cancellation)
            : options.Metric == Metric.Distance ? new DistanceSolver(problem, tolerance, cancellation).Solve()
            : new AutoSolver(problem, cancellation).Solve();
        Segment segment = result.Segment;
        FitReport report = Signed(result.Report, options);
        if (!(GapBound.Magnitude(segment.Controls) <= Limits.Coordinate))
        {
            throw new InputException($"the result's controls would be past the limit of {Words.Number(Limits.Coordinate)}.");
        }

        if (options.Enclose)
        {
            double[] splits = [.. report.Splits];
            segment = Enclosure.Enclose(input, segment, splits, keepEndRadii: options.Ends != Ends.None);
            report = report with { Errors = ErrorMeasure.Report(input, segment, splits).Errors, ProvenOptimal = false };
        }

        return result with { Segment = segment.WithReport(report) };
    }

    /// <summary>
    /// The least-squares fit, if even its root mean square is past the tolerance. No fit's largest distance is less than that,
    /// so the far slower solvers of the other metrics need not try this degree.
    /// </summary>
    private static FitResult? OutOfReach(FitInput input, FitOptions options, double? tolerance, CancellationToken cancellation)
    {
        if (tolerance is null || options.Metric is Metric.Squared or Metric.Distance || options.NamesOptimizer)
        {
            return null;
        }

        FitOptions squared = options with { Metric = Metric.Squared };
        FitResult screen = Solve(input, squared with { Enclose = false }, cancellation);
        return screen.Report.Errors.Rms <= tolerance ? null : options.Enclose ? Solve(input, squared, cancellation) : screen;
    }

    private static FitReport Signed(FitReport report, FitOptions options) =>
        report with { Solver = options.Solver.ToLowerInvariant(), Seed = options.Search.Seed };

    private static bool CanKeep(Segment segment, FitOptions options) =>
        segment.Degree <= options.Degree && segment.Family == options.Family && segment.WeightValues is null
            && options.Shape is null or { Count: 0 };

    private static FitResult Kept(FitInput input, FitOptions options)
    {
        var nothing = new FitErrors { Squared = 0, Rms = 0, Relative = 0, L1 = 0, Max = 0, MaxBound = 0 };
        return new(
            input.Segments,
            input.Segments[0].WithReport(Signed(new FitReport { Errors = nothing, Splits = [], ProvenOptimal = true }, options)));
    }

    private static FitResult LowestDegree(
        Func<int, FitResult> atDegree, FitInput input, FitOptions options, CancellationToken cancellation)
    {
        double tolerance = options.Tolerance!.Value;
        FitResult? closest = null;
        string? looseness = null;
        InputException? obstacle = null;
        for (int degree = options.Family?.MinDegree ?? 1; degree <= (options.Family?.MaxDegree ?? Limits.Degree); degree++)
        {
            FitResult result;
            try
            {
                result = atDegree(degree);
            }
            catch (InputException unsuitable) when (!unsuitable.IsAboutSearch)
            {
                // The ends, or the shape parameters that were named, may need a higher degree.
                obstacle = unsuitable;
                continue;
            }

            looseness = result.Report.Errors.Max <= tolerance ? looseness ?? LoosenessOf(result, input) : looseness;
            closest = result.Report.Errors.MaxBound >= closest?.Report.Errors.MaxBound ? closest : result;
            if (result.Report.Errors.MaxBound <= tolerance || cancellation.IsCancellationRequested)
            {
                return closest;
            }
        }

        throw closest is null ? obstacle! : new ToleranceException(
            $"no degree meets the tolerance {Words.Number(tolerance)}: "
            + $"the closest is degree {closest.Segment.Degree}, with a bound of "
            + $"{Words.Number(closest.Report.Errors.MaxBound)}. "
            + (options.Metric == Metric.Distance ? "" : "'--metric distance' frees the parametrisation, and may need far less. ")
            + "'simplify' can use more than one segment."
            + (looseness is null ? "" : $" One fit may be close enough, but {looseness}"));
    }
}
