namespace CurveSwarm.Python;

/// <summary>The search behind <c>minimize</c>.</summary>
internal static class Searches
{
    // A process can start MPI only once.
    private static readonly Lazy<MpiWorld> s_world = new(MpiWorld.Start);

    public static object Minimize(Job job, Value arguments)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(job.Cancellation);
        SearchOptions options = Options(job, arguments, stop);
        EvaluatorOptions place = Machine.Evaluator(arguments);
        place = place with
        {
            Threads = place.Threads ?? options.Cluster?.Threads,
            Device = place.Device ?? options.Cluster?.DeviceFor(place.Backend),
        };

        List<IBatchObjective> opened = [];
        IBatchObjective[] Open(params IEnumerable<Value> functions)
        {
            int first = opened.Count;
            foreach (Value function in functions)
            {
                opened.AddRange(function["formula"].IsNone
                    ? new BlackBox(job, function["call"], function["outputs"].Int()).Outputs()
                    : Formulas.KernelsOf(function["formula"]).Select(kernel => BatchEvaluator.Create(kernel, place)));
            }

            return [.. opened[first..]];
        }

        try
        {
            options = options with
            {
                BatchConstraints = Open(arguments["inequalities"].Items),
                BatchEqualities = Open(arguments["equalities"].Items),
            };
            var box = new Box(arguments["lower"].Span(), arguments["upper"].Span());
            IBatchObjective objective = Open(arguments["objective"])[0];
            SearchResult result = Minimizer.Minimize(objective, box, options, stop.Token);
            if (result.IsUnbounded)
            {
                result = Runaway.Retreat(result, box, options, near => Minimizer.Minimize(objective, near, options, stop.Token));
            }

            job.Warn(result.Warnings);
            return job.Cancellation.IsCancellationRequested ? new Reply() : Describe(result, options);
        }
        finally
        {
            opened.ForEach(each => (each as IDisposable)?.Dispose());
        }
    }

    public static object? LeaveCluster(Job job, Value arguments)
    {
        if (s_world.IsValueCreated)
        {
            s_world.Value.Dispose();
        }

        return null;
    }

    /// <summary>The arguments that every search has. What is not given stays unset, for the library to fill in.</summary>
    public static SearchOptions CommonOptions(Value given)
    {
        double? seconds = given["time_limit"].OrNull?.Number();
        var options = new SearchOptions
        {
            Seed = given["seed"].OrNull?.Long() ?? 0,
            MaxEvaluations = given["max_evaluations"].OrNull?.Long(),
            TimeLimit = seconds is null or > 1e9 ? null
                : seconds >= 0 ? TimeSpan.FromSeconds(seconds.Value)
                : throw new ArgumentException($"time_limit must be 0 seconds or more, not {seconds}."),
            Target = given["target"].OrNull?.Number(),
            Threads = given["threads"].OrNull?.Int(),
            Checkpoint = given["checkpoint"].OrNull?.Text(),
        };
        return given["population"].OrNull is { } population ? options with { Population = population.Int() } : options;
    }

    private static SearchOptions Options(Job job, Value given, CancellationTokenSource stop)
    {
        MpiWorld? world = given["mpi"].Bool() ? s_world.Value : null;
        SearchOptions common = CommonOptions(given);
        (long? budget, double? seconds) = (common.MaxEvaluations, common.TimeLimit?.TotalSeconds);
        long began = Environment.TickCount64;
        Value progress = given["progress"], callback = given["callback"];
        void Show(SearchPoint point)
        {
            double? share = (double?)point.Evaluations / budget ?? (Environment.TickCount64 - began) / (1000 * seconds);
            string Text() => $"{point.Evaluations:N0} evaluations, best {point.BestValue:G8}";

            // A share of 1 would be told at every generation that is left.
            job.Report(progress, Math.Min(0.99, share ?? double.NaN), Text);
        }

        void Tell(SearchPoint point, IReadOnlyList<double> best)
        {
            if (!stop.IsCancellationRequested
                && job.Ask(callback, best, point.BestValue, point.Generation, point.Evaluations) is [not 0])
            {
                stop.Cancel();
            }
        }

        SearchOptions options = common with
        {
            Optimizer = given["method"].Text(),
            Start = given["x0"].OrNull?.Vector(),
            StepSize = given["step_size"].OrNull?.Number(),
            Integers = given["integers"].OrNull?.Items.Select(index => index.Int()).ToArray(),
            HardCap = budget is not null,
            StopWhenConverged = given["stop_when_converged"].Bool(),
            Minima = given["minima"].Int(),
            Islands = given["islands"].OrNull?.Int() ?? world?.Size ?? 1,
            Cluster = world,
            Progress = progress.IsNone ? null : Show,
            Improved = callback.IsNone ? null : Tell,
        };
        options = given["equality_tolerance"].OrNull is { } band ? options with { EqualityTolerance = band.Number() } : options;
        return given["maxiter"].OrNull is { } generations ? options with { Generations = generations.Int() } : options;
    }

    private static Reply Describe(SearchResult result, SearchOptions options)
    {
        string ending = result.StopReason switch
        {
            StopReason.Converged => "The search has finished",
            StopReason.Target => "The search reached its target",
            StopReason.Cancelled => "The search was stopped",
            StopReason.Evaluations => "The search spent its evaluations",
            StopReason.Time => "The search ran out of time",
            _ => "The search ran all its generations",
        };
        (int status, string verdict) = result switch
        {
            { StopReason: StopReason.Cancelled } => (99, "with the best point so far"),
            { IsFeasible: false } => (2, "without finding a point that meets the constraints"),
            { BestValue: double.PositiveInfinity } => (3, "without finding a finite value"),
            { IsUnbounded: true } => (5, "but the function falls without end"),
            { Converged: true } => (0, "at a minimum"),
            { StopReason: StopReason.Target } => (0, "at a feasible point"),
            _ => (1, "at a point that has not been shown to be a minimum"),
        };
        return new()
        {
            ["message"] = $"{ending}, {verdict}.",
            ["success"] = status == 0,
            ["status"] = status,
            ["fun"] = result.BestValue,
            ["x"] = result.Best,
            ["nit"] = result.Generations,
            ["nfev"] = result.Evaluations,
            ["maxcv"] = result.Violation,
            ["optimizer"] = result.Optimizer,
            ["minima"] = options.Minima > 0
                ? result.Minima.Select(each => new Reply { ["x"] = each.Point, ["fun"] = each.Value })
                : null,
            ["rank"] = options.Cluster?.Rank,
        };
    }
}
