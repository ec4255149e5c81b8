using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using CurveSwarm.Numerics;
using CurveSwarm.Search;
using MathNet.Numerics.Statistics;

namespace CurveSwarm;

/// <summary>Runs many seeds of many optimizers side by side. Only the times depend on the threads and ranks.</summary>
public static class Comparison
{
    // A run is a record of numbers, so that ranks can exchange it: its value, evaluations and seconds, then its stages.
    // That of an unfinished run is NaN.
    private const int Stages = 101, Header = 3, Record = Header + 3 * Stages, MostRuns = 100_000;

    /// <summary>Compares optimizers on any objective, and returns a row for each, in the order given.</summary>
    /// <param name="createObjective">
    /// Makes the objective of one run. Runs overlap, and each disposes its own if it is disposable.
    /// </param>
    /// <param name="box">The bounds of the search.</param>
    /// <param name="options">The optimizers and their budget.</param>
    /// <param name="cancellation">
    /// Ends it early. The rows then hold the first seeds, as far as every optimizer finished them.
    /// </param>
    /// <exception cref="InputException">An option is not allowed.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled before each optimizer had finished a run.</exception>
    /// <example><code>
    /// FitnessKernel ripples = FitnessKernel.Of(5, x => Term.Sum(5, j => x[j] * x[j] - 10 * Term.Cos(2 * Math.PI * x[j])));
    /// var options = new ComparisonOptions { Optimizers = ["de", "pso", "gwo"], Runs = 5, Evaluations = 10_000 };
    /// foreach (ComparisonRow row in Comparison.Run(() => BatchEvaluator.Create(ripples), new Box(5, -4, 6), options))
    /// {
    ///     Console.WriteLine($"{row.Optimizer}: median {row.Median}, best {row.Best}");
    /// }
    /// </code></example>
    public static IReadOnlyList<ComparisonRow> Run(
        Func<IBatchObjective> createObjective, Box box, ComparisonOptions options,
        CancellationToken cancellation = default) => Run(
        search =>
        {
            IBatchObjective objective = createObjective();
            using (objective as IDisposable)
            {
                SearchResult result = Minimizer.Minimize(objective, box, search, cancellation);
                return (result.IsFeasible ? result.BestValue : double.PositiveInfinity, result.History);
            }
        },
        options,
        cancellation);

    /// <summary>Compares any solvers, given a function that runs the one that its options name.</summary>
    internal static IReadOnlyList<ComparisonRow> Run(
        Func<SearchOptions, (double Value, IReadOnlyList<SearchPoint> History)> solve,
        ComparisonOptions options,
        CancellationToken cancellation)
    {
        Check(options);
        MpiWorld? cluster = options.Search.Cluster;
        int rank = cluster?.Rank ?? 0;
        int ranks = cluster?.Size ?? 1;
        int jobs = options.Optimizers.Count * options.Runs, own = (jobs - rank + ranks - 1) / ranks;
        var tally = new ProgressTally(own, options.Progress);
        double[] records = new double[(jobs + ranks - 1) / ranks * Record];
        records.AsSpan().Fill(double.NaN);
        Lazy<SearchOptions>[] budgets =
            [.. options.Optimizers.Select(name => new Lazy<SearchOptions>(() => Budget(solve, options, name)))];
        try
        {
            var parallel = new ParallelOptions
            {
                MaxDegreeOfParallelism = options.Search.Threads ?? cluster?.Threads ?? Environment.ProcessorCount,
            };

            // Jobs start in order, so that an interruption leaves whole seeds.
            IEnumerable<int> pending = Enumerable.Range(0, own).TakeWhile(_ => !cancellation.IsCancellationRequested);
            Parallel.ForEach(Partitioner.Create(pending, EnumerablePartitionerOptions.NoBuffering), parallel, k =>
            {
                (int run, int optimizer) = Math.DivRem(rank + k * ranks, budgets.Length);
                SearchOptions search = budgets[optimizer].Value;
                Measure(solve, search with { Seed = search.Seed + run }, records.AsSpan(k * Record, Record), cancellation);
                tally.Add(1);
            });
        }
        catch (Exception error)
        {
            Exception cause = (error as AggregateException)?.InnerException ?? error;
            cluster?.Fail(cause);
            ExceptionDispatchInfo.Throw(cause);
        }

        double[] all = cluster is null ? records : new double[records.Length * ranks];
        cluster?.AllGather<double>(records, all);
        ArraySegment<double> RecordOf(int job) => new(all, job % ranks * records.Length + job / ranks * Record, Record);
        int runs = Enumerable.Range(0, jobs).TakeWhile(job => !double.IsNaN(RecordOf(job)[1])).Count() / budgets.Length;
        if (runs == 0)
        {
            throw new OperationCanceledException(cancellation);
        }

        ComparisonRow[] rows = [.. options.Optimizers.Select((name, optimizer) =>
            Summarise(name, [.. Enumerable.Range(0, runs).Select(run => RecordOf(run * budgets.Length + optimizer))]))];
        ComparisonRow leader = rows.MinBy(row => row.Median)!;
        return [.. rows.Select(
            row => ReferenceEquals(row, leader) ? row : row with { PValue = RankSum.PValue(row.Values, leader.Values) })];
    }

    private static void Check(ComparisonOptions options)
    {
        options.Search.Check();
        if (options.Optimizers.Count == 0 || options.Runs < 1 || (long)options.Runs * options.Optimizers.Count > MostRuns)
        {
            throw new InputException(
                "a comparison needs at least one optimizer and one run, "
                + $"and has a limit of {Words.Count(MostRuns, "run")} in all.");
        }

        if (options.Search.Checkpoint is not null)
        {
            throw new InputException("a comparison cannot have a checkpoint.");
        }
    }

    /// <summary>
    /// For equal evaluations, a trial run finds what a generation costs on average, which varies with the phase.
    /// </summary>
    private static SearchOptions Budget(
        Func<SearchOptions, (double, IReadOnlyList<SearchPoint> History)> solve, ComparisonOptions options, string name)
    {
        SearchOptions search = options.Search.ForOptimizer(name, options.Optimizers);
        search = search with { Threads = 1, Cluster = null, Progress = null, Improved = null, IsCompared = true };
        if (options.Evaluations is not { } budget)
        {
            // Runs that each chose when to stop could not be compared.
            return SearchPlan.Resolve(search, Purpose.OwnLoop).Options;
        }

        if (!SearchPlan.Resolve(search).IsPaced)
        {
            bool isCut = search.HardCap || Catalogue.TraitsOf(name).HasLongGenerations;
            return search with { Given = search.Given with { Generations = null }, MaxEvaluations = budget, HardCap = isCut };
        }

        double first = (double)search.Population * search.Islands;
        int generations = (int)Math.Clamp(budget / first - 1, 1, 1000);
        SearchOptions unlimited =
            search with { Target = null, Stagnation = null, TimeLimit = null, MaxEvaluations = null, HardCap = false };
        SearchPoint trial = solve(unlimited with { Generations = generations }).History[^1];
        double each = Math.Max(1, trial.Evaluations - first) / generations;
        return search with
        {
            Generations = (int)Math.Clamp(Math.Round((budget - first) / each), 0, int.MaxValue),
            MaxEvaluations = budget,
        };
    }

    private static void Measure(
        Func<SearchOptions, (double, IReadOnlyList<SearchPoint>)> solve,
        SearchOptions search,
        Span<double> record,
        CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        (double value, IReadOnlyList<SearchPoint> history) = solve(search);
        if (cancellation.IsCancellationRequested)
        {
            // It may have been cut short, and would not be a fair sample.
            return;
        }

        record[0] = value;
        record[1] = history[^1].Evaluations;
        record[2] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        for (int stage = 0; stage < Stages; stage++)
        {
            SearchPoint point = history[stage * (history.Count - 1) / (Stages - 1)];
            record[Header + 3 * stage] = point.Generation;
            record[Header + 3 * stage + 1] = point.Evaluations;
            record[Header + 3 * stage + 2] = point.BestValue;
        }
    }

    private static ComparisonRow Summarise(string name, ArraySegment<double>[] runs)
    {
        double Quantile(int field, double share)
        {
            // The library's own interpolation gives NaN beside an infinity, even one of weight 0.
            double[] sorted = [.. runs.Select(run => run[field]).Order()];
            double place = share * (sorted.Length - 1), below = sorted[(int)place], above = sorted[(int)Math.Ceiling(place)];
            return below == above ? below : below + place % 1 * (above - below);
        }

        double[] values = [.. runs.Select(run => run[0])];
        return new ComparisonRow(name, values)
        {
            Best = values.Min(),
            Median = Quantile(0, 0.5),
            Mean = values.Average(),
            Deviation =
                values.Length == 1 ? 0 : values.All(double.IsFinite) ? values.StandardDeviation() : double.PositiveInfinity,
            Evaluations = runs.Average(run => run[1]),
            Time = TimeSpan.FromSeconds(Quantile(2, 0.5)),
            Convergence = [.. Enumerable.Range(0, Stages).Select(stage => Header + 3 * stage).Select(at =>
                new ConvergenceBand(
                    Quantile(at, 0.5), Quantile(at + 1, 0.5),
                    Quantile(at + 2, 0.25), Quantile(at + 2, 0.5), Quantile(at + 2, 0.75)))],
        };
    }
}
