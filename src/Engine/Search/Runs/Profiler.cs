using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace CurveSwarm.Search;

/// <summary>
/// Splits the time of each round of generations, for <see cref="SearchProfile"/> and for the <c>CurveSwarm</c> meter. It only
/// reads clocks and devices' events, so the search fuses, queues and waits as it does without it.
/// </summary>
internal sealed class Profiler(Optimizer[] islands, Placement placement, bool isAsked)
{
    private static readonly Meter Meter = new("CurveSwarm");
    private static readonly Counter<double> Seconds = Meter.CreateCounter<double>(
        "curveswarm.search.time", "s", "Search time, by phase.");
    private static readonly Counter<long> Scored = Meter.CreateCounter<long>(
        "curveswarm.search.evaluations", "{candidate}", "Candidates scored.");

    private long _random, _update, _transfer, _kernel;
    private Reading? _begun;

    /// <summary>What times the devices' work, if a profile was asked for.</summary>
    public KernelClock? Clock { get; } = isAsked ? new() : null;

    public SearchProfile Totals => new()
    {
        Random = Time(_random),
        Update = Time(_update),
        Transfer = Time(_transfer),
        Kernel = Time(_kernel),
        DeviceTimes = Clock is { Totals.Count: > 0 } ? DeviceTimes(Clock) : [],
    };

    /// <summary>A round is timed if a profile was asked for, or a tool such as dotnet-counters is listening now.</summary>
    public void BeginRound()
    {
        if (isAsked || Seconds.Enabled || Scored.Enabled)
        {
            Array.ForEach(islands, island => island.Host.IsTimed = true);
            _begun = Read();
        }
    }

    /// <param name="waitTicks">How long the host waited for resident islands.</param>
    public void EndRound(long waitTicks)
    {
        if (_begun is not { } before)
        {
            return;
        }

        Reading now = Read();
        Array.ForEach(islands, island => island.Host.IsTimed = false);
        _begun = null;
        long random = now.Drawing - before.Drawing;
        long scoring = now.Scoring - before.Scoring + waitTicks;
        long transfer = now.Transfer - before.Transfer;
        Add(ref _random, "random", random);
        Add(ref _update, "update", Math.Max(0, now.Clock - before.Clock - random - scoring));
        Add(ref _transfer, "transfer", transfer);
        Add(ref _kernel, "kernel", scoring - transfer);
        Scored.Add(now.Evaluations - before.Evaluations);
    }

    private static DeviceTime[] DeviceTimes(KernelClock clock) =>
    [
        .. clock.Totals
            .Select(total => new DeviceTime(total.Key, total.Value.Count, TimeSpan.FromSeconds(total.Value.Seconds)))
            .OrderByDescending(job => job.Time),
    ];

    private static TimeSpan Time(long ticks) => Stopwatch.GetElapsedTime(0, ticks);

    private static void Add(ref long total, string phase, long ticks)
    {
        total += ticks;
        Seconds.Add((double)ticks / Stopwatch.Frequency, new KeyValuePair<string, object?>("phase", phase));
    }

    private Reading Read()
    {
        long drawing = 0, scoring = 0, evaluations = 0;
        foreach (Optimizer island in islands)
        {
            drawing += island.Host.DrawTicks;
            scoring += island.Host.ScoreTicks;
            evaluations += island.Evaluations;
        }

        return new(Stopwatch.GetTimestamp(), drawing, scoring, placement.TransferTicks, evaluations);
    }

    /// <summary>The ticks and evaluations so far. Scoring includes the transfers.</summary>
    private readonly record struct Reading(long Clock, long Drawing, long Scoring, long Transfer, long Evaluations);
}
