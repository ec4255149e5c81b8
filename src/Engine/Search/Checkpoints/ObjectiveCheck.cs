using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>Tells whether a checkpoint with no label came from this objective, by scoring its best candidate again.</summary>
internal static class ObjectiveCheck
{
    private const int Repeats = 16;

    // The stored value is the luckiest of perhaps millions, some five deviations low. Sixteen normal numbers span about 3.5.
    private const double NoiseSpans = 5;

    /// <summary>Why it cannot have, or null.</summary>
    public static string? Difference(IBatchObjective objective, Archipelago islands, History history, SearchOptions options)
    {
        double[] best = islands.Best();
        string? difference = Difference(objective, best, history, options);
        IBatchObjective[] now = [objective, .. options.BatchConstraints ?? []];
        if (difference is null || !now.OfType<BatchEvaluator>().Any())
        {
            return difference;
        }

        // Release 1.1 took a table's rows as they were and in one run, which in single precision can be far from today's value.
        IBatchObjective[] then = Array.ConvertAll(now, each => each is BatchEvaluator formula
            ? BatchEvaluator.Create(formula.Kernel.InRowOrder(), new() { Backend = Backend.Simd, Precision = formula.Precision })
            : each);
        return Difference(then[0], best, history, options with { BatchConstraints = then[1..] }) is null ? null : difference;
    }

    private static string? Difference(IBatchObjective objective, double[] best, History history, SearchOptions options)
    {
        ConstraintSet? constraints = options.HasConstraints ? new(options, best.Length) : null;
        double stored = history.Last.BestValue, first = history.Points[0].BestValue;
        double[] Score(int times)
        {
            var batch = new Population(times, best.Length);
            for (int i = 0; i < times; i++)
            {
                batch.SetCandidate(i, best);
            }

            objective.Evaluate(batch);
            constraints?.Judge(new HostWorkspace(new WorkerTeam(1), new Philox(0)), batch);
            return [.. batch.Fitness.ToArray().Select(value => double.IsFinite(value) ? value : double.PositiveInfinity)];
        }

        // Another machine may round differently. Near a minimum of 0 that is large beside the value, but not beside the first.
        double scale = double.IsFinite(first) && !Standing.IsInfeasible(first) ? Math.Abs(first) : 0;
        double rounding = double.IsFinite(stored) ? 1e-9 * Math.Abs(stored) + 1e-14 * scale : 0;
        double now = Score(1)[0];
        if (now == stored || Math.Abs(now - stored) <= rounding)
        {
            return null;
        }

        double[] again = [now, .. Score(Repeats - 1)];
        double least = again.Min(), most = again.Max(), noise = least == most ? 0 : NoiseSpans * (most - least);
        return stored < least - noise || stored > most + noise
            ? $"it is from another objective: its best candidate scored {Describe(stored)}, and now scores {Describe(now)}"
            : null;

        string Describe(double value) => constraints is not null && Standing.IsInfeasible(value)
            ? $"a violation of {Words.Number(Standing.Violation(value))}"
            : Words.Number(value);
    }
}
