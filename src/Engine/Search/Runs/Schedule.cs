using System.Diagnostics;

namespace CurveSwarm.Search;

/// <summary>
/// How many generations a run has, which paces its steps. Unless the options give that number, it is the usual 500, stretched to
/// what a larger budget buys. It is never squeezed: a small budget stops a run that can be resumed, to the same end as if it had
/// never stopped. A run that outlasts the estimate goes on with its last steps until its budget is spent.
/// </summary>
internal sealed class Schedule(SearchPlan plan)
{
    private readonly SearchOptions _options = plan.Options;
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly double _afforded = plan.AffordedGenerations ?? double.PositiveInfinity;
    private bool _spendsTime = plan.Options.TimeLimit is not null;
    private int _resumedAt;

    /// <summary>The generation at which the run ends, if nothing else has ended it.</summary>
    public int LastGeneration => IsOpen ? int.MaxValue - 1 : _options.Generations;

    public bool IsOutOfTime => _options.TimeLimit is { } limit && Elapsed >= limit;

    private TimeSpan Elapsed => Stopwatch.GetElapsedTime(_start);

    private bool IsOpen => plan.Generations is null && (_options.MaxEvaluations is not null || _spendsTime);

    /// <summary>
    /// Carries on after a generation, or after −1 for a new run. A time limit is for one call, so if a run was stopped within its
    /// usual generations, later calls only carry it to their end.
    /// </summary>
    public void Resume(int generation)
    {
        _resumedAt = Math.Max(generation, 0);
        _spendsTime &= generation < 0 || generation > _options.Generations || !plan.IsPaced;
    }

    /// <summary>The length of the run as it seems after so many generations.</summary>
    public double Length(int generation) => IsOpen
        ? Math.Clamp(Math.Min(_afforded, LengthInTime(generation)), _options.Generations, int.MaxValue)
        : _options.Generations;

    /// <summary>For a loop of the user's own, which runs at least the usual generations unless a hard cap forbids it.</summary>
    public bool IsFinished(int generation, long evaluations)
    {
        bool isSpent = evaluations >= _options.MaxEvaluations;
        return generation >= LastGeneration || (isSpent && _options.HardCap)
            || (IsOpen && (isSpent || IsOutOfTime) && (generation >= _options.Generations || !plan.IsPaced));
    }

    /// <summary>How many more evaluations the limits allow, at the present pace.</summary>
    public double EvaluationsLeft(SearchPoint last, double secondsEach)
    {
        double byGenerations = (LastGeneration - last.Generation) * (last.Evaluations / (last.Generation + 1.0));
        double byBudget = _options.MaxEvaluations - last.Evaluations ?? double.PositiveInfinity;
        double byTime = (_options.TimeLimit - Elapsed)?.TotalSeconds / secondsEach ?? double.PositiveInfinity;
        return Math.Min(byGenerations, Math.Min(byBudget, byTime));
    }

    private double LengthInTime(int generation)
    {
        if (!_spendsTime)
        {
            return double.PositiveInfinity;
        }

        // Until a generation has been timed, the run is taken to be half way through.
        double spent = Math.Max(1, Elapsed.Ticks) / (double)_options.TimeLimit!.Value.Ticks;
        return generation > _resumedAt ? _resumedAt + (generation - _resumedAt) / spent : 2.0 * _resumedAt;
    }
}
