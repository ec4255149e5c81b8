using System.Diagnostics;

namespace CurveSwarm.Search;

/// <summary>
/// The host loop. It alone owns stopping, progress, history, cancellation and checkpoints. All ranks pool their status and
/// then decide alike, so the number of ranks cannot change a result.
/// </summary>
internal sealed class SearchLoop(IBatchObjective objective, Archipelago islands, SearchPlan plan, CheckpointFile? checkpoint)
    : IDisposable
{
    private readonly SearchOptions _options = plan.Options;
    private readonly History _history = new((int)Math.Min(plan.Options.Generations, plan.Options.MaxEvaluations ?? int.MaxValue));
    private readonly Cadence _cadence = new(plan.Options, islands.Local);
    private readonly Placement _placement = new(objective, islands.Local, plan.Options);
    private readonly Schedule _schedule = new(plan);

    private Profiler Profiler => field ??= new(islands.Local, _placement, _options.Profile);

    /// <param name="cancellation">Ends the search with the best so far.</param>
    /// <param name="keepsState">Whether the caller may go on with the optimizers, which must then leave any device.</param>
    public SearchResult Run(bool keepsState, CancellationToken cancellation)
    {
        if (checkpoint?.Begin(plan, _history, islands, objective) is { } finished)
        {
            return Plain(finished);
        }

        using var range = new NvtxRange("search"u8);
        _placement.Begin();
        (long Bytes, long Launches) setUp = _placement.Traffic;
        int generationsBefore = _history.Last.Generation;
        _schedule.Resume(generationsBefore);
        StopReason? stop = generationsBefore < 0 ? null
            : StopFor(_options.StopWhenConverged ? islands.Agree(islands.Unfinished()) : Signals.None);
        while (stop is null)
        {
            double before = _history.Last.BestValue;
            Signals signals = Advance(cancellation);
            stop = StopFor(signals);
            if (stop is null && signals.Has(Signals.SaveDue))
            {
                using var saving = new NvtxRange("checkpoint"u8);
                checkpoint!.Save();
            }

            if (_history.Last.BestValue < before)
            {
                _options.Improved?.Invoke(Plain(_history.Last), islands.Best());
            }

            _options.Progress?.Invoke(Plain(_history.Last));
        }

        (long bytes, long launches) = _placement.Traffic;
        double generations = Math.Max(1, _history.Last.Generation - generationsBefore);
        SearchProfile profile = Profiler.Totals with
        {
            IsResident = _placement.IsResident,
            BytesPerGeneration = (bytes - setUp.Bytes) / generations,
            LaunchesPerGeneration = (launches - setUp.Launches) / generations,
        };
        double[] best = islands.Best();
        Signals verdict = plan.Descends ? islands.Judge(_history.Last.BestValue) : Signals.None;
        string? nearMiss = ToleranceCheck.TooTight(islands, plan, _history.Last.BestValue);
        bool isShown = verdict.Has(Signals.Converged) && nearMiss is null;
        var result = new SearchResult
        {
            Best = best,
            Convergence = isShown || nearMiss is not null ? new(value: isShown) : null,
            IsUnbounded = verdict.Has(Signals.Pole),
            Minima = _options.Minima == 0 ? [] : islands.Minima(_options, isShown ? [.. best, _history.Last.BestValue] : null),
            BestValue = _history.Last.BestValue,
            Generations = _history.Last.Generation,
            Evaluations = _history.Last.Evaluations,
            StopReason = stop.Value,
            History = _history.Points,
            Profile = _options.Profile ? profile : null,
            Device = _placement.Device,
        };
        result = checkpoint?.End(result) ?? result;
        if (keepsState)
        {
            _placement.MoveHome();
        }

        string?[] warnings = [.. _placement.Warnings, .. result.Warnings, ToleranceCheck.TooLoose(islands, _options), nearMiss];
        return Plain(result) with { Warnings = [.. warnings.OfType<string>()] };
    }

    public void Dispose() => _placement.Dispose();

    /// <summary>Under constraints a search compares standings, which its user never sees.</summary>
    private SearchPoint Plain(SearchPoint point) => _options.HasConstraints && Standing.IsInfeasible(point.BestValue)
        ? point with { BestValue = double.PositiveInfinity }
        : point;

    private SearchResult Plain(SearchResult result) => !_options.HasConstraints ? result : result with
    {
        BestValue = Standing.IsInfeasible(result.BestValue) ? islands.ValueAt(result.BestValue) : result.BestValue,
        Violation = Standing.Violation(result.BestValue),
        History = [.. result.History.Select(Plain)],
    };

    /// <summary>Runs and records the generations up to the next meeting, and returns what any rank signalled there.</summary>
    private Signals Advance(CancellationToken cancellation)
    {
        int first = _history.Last.Generation + 1;
        long evaluationsBefore = _history.Last.Evaluations;
        long begun = Stopwatch.GetTimestamp();
        int count = _cadence.Begin(_history.Last, _schedule.LastGeneration, _placement.IsResident);
        Span<RankStatus> statuses = stackalloc RankStatus[count];
        RunGenerations(statuses);
        double seconds = Stopwatch.GetElapsedTime(begun).TotalSeconds;
        statuses[^1] = statuses[^1] with { Signals = LocalSignals(cancellation) | _cadence.Vote };
        islands.Pool(statuses);
        _cadence.End(statuses.Length, statuses[^1].Signals);
        for (int k = 0; k < statuses.Length; k++)
        {
            _history.Record(new SearchPoint(first + k, statuses[k].Evaluations, statuses[k].BestValue));
            if (k < statuses.Length - 1)
            {
                _options.Progress?.Invoke(Plain(_history.Last));
            }
        }

        if (_options.Islands > 1 && _history.Last.Generation > 0 && _history.Last.Generation % _options.MigrationInterval == 0)
        {
            using var range = new NvtxRange("migrate"u8);
            islands.Migrate();
        }

        if (first > 0)
        {
            double secondsEach = seconds / Math.Max(1, _history.Last.Evaluations - evaluationsBefore);
            _placement.Review(secondsEach, _schedule.EvaluationsLeft(_history.Last, secondsEach));
        }

        return statuses[^1].Signals;
    }

    /// <summary>Every device gets all its generations before the host waits for any, so that they work side by side.</summary>
    private void RunGenerations(Span<RankStatus> statuses)
    {
        using KernelClock.Running clock = KernelClock.Run(Profiler.Clock);
        Profiler.BeginRound();
        double length = _schedule.Length(_history.Last.Generation);
        foreach (ref RankStatus status in statuses)
        {
            using var range = new NvtxRange("generation"u8);
            status = RankStatus.None;
            foreach (Optimizer island in islands.Local)
            {
                island.GivenLength = length;
                RunGeneration(island);
                Resident? resident = _placement.ResidentOf(island);
                resident?.EndGeneration();
                status = resident is null ? status.With(RankStatus.Of(island)) : status;
            }
        }

        long waitTicks = 0;
        foreach (Optimizer island in islands.Local)
        {
            if (_placement.ResidentOf(island) is { } resident)
            {
                using var range = new NvtxRange("wait"u8);
                long queued = Stopwatch.GetTimestamp();
                resident.Report(statuses);
                waitTicks += Stopwatch.GetTimestamp() - queued;
            }
        }

        Profiler.EndRound(waitTicks);
    }

    private Signals LocalSignals(CancellationToken cancellation) =>
        (cancellation.IsCancellationRequested ? Signals.Cancelled : 0)
        | (_schedule.IsOutOfTime ? Signals.OutOfTime : 0)
        | (_options.StopWhenConverged ? islands.Unfinished() : 0)
        | (checkpoint?.IsDue == true ? Signals.SaveDue : 0);

    private StopReason? StopFor(Signals signals) => _history.Last switch
    {
        var last when last.Generation >= _schedule.LastGeneration => StopReason.Generations,
        var last when last.BestValue <= _options.Target => StopReason.Target,
        _ when _options.StopWhenConverged && !signals.Has(Signals.Unfinished) => StopReason.Converged,
        var last when last.Evaluations >= _options.MaxEvaluations => StopReason.Evaluations,
        var last when last.Generation - _history.LastImprovement >= _options.Stagnation => StopReason.Stagnation,
        _ when signals.Has(Signals.Cancelled) => StopReason.Cancelled,
        _ when signals.Has(Signals.OutOfTime) => StopReason.Time,
        _ => null,
    };

    private void RunGeneration(Optimizer optimizer)
    {
        SoloTrial? trial = optimizer.Team.Trial;
        long begun = trial is null ? 0 : Stopwatch.GetTimestamp();
        do
        {
            Population batch;
            using (new NvtxRange("ask"u8))
            {
                batch = optimizer.Ask();
            }

            if (batch.Count > 0 && optimizer.Descents?.HasScored(batch) != true)
            {
                using var scoring = new NvtxRange("score"u8);
                optimizer.Workspace.Score(batch, _placement.Objective);
            }

            using var telling = new NvtxRange("tell"u8);
            optimizer.Tell();
        }
        while (!optimizer.IsBetweenGenerations);

        trial?.Record(Stopwatch.GetElapsedTime(begun).TotalSeconds);
    }
}
