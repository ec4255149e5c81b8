using CurveSwarm.Numerics;

namespace CurveSwarm.Simplification;

/// <summary>
/// Simplifies many paths. Those that share borders go together, with the borders spread over the threads, and each of the
/// others goes alone. Rings that have come to cross themselves are tightened there and fitted again.
/// </summary>
/// <remarks>
/// <see cref="Outline"/> finds a path's corners, <see cref="SharedBorders"/> cuts it into borders, and <see cref="BorderFitter"/>
/// cuts those into runs. <see cref="GreedyCover"/> covers each curved run with pieces, and <see cref="Merger"/> and
/// <see cref="LineSlider"/> take some out. All three fit a <see cref="Chain"/>, and prove it, through <see cref="SpanFitter"/>.
/// </remarks>
internal sealed class Batch(
    IReadOnlyList<CurvePath> paths, ToleranceOptions options, Action<double>? progress, CancellationToken cancellation)
{
    // Each round pins a join in every piece at fault, which about halves it.
    private const int MostRounds = 40;

    private readonly Outcome<CurvePath>[] _results = new Outcome<CurvePath>[paths.Count];
    private readonly ProgressTally _tally = new(paths.Sum(path => (long)path.Segments.Count), progress);

    /// <summary>Whether a path that cannot meet the tolerance gets its error, instead of that being thrown.</summary>
    public bool KeepsGoing { get; init; }

    /// <summary>What each path must keep.</summary>
    public IReadOnlyList<Hold>? Holds { get; init; }

    public Outcome<CurvePath>[] Run()
    {
        options.Check();
        int threads = options.Threads ?? Environment.ProcessorCount;
        bool[] shares = Neighbours.Find(paths, options.Tolerance, countsTwins: Holds is not null);
        ILookup<bool, int> bySharing = Enumerable.Range(0, paths.Count).ToLookup(index => shares[index]);
        int[] alone = [.. bySharing[false]];
        ParallelLoop.For(alone.Length, threads, i => Solve([alone[i]], isShared: false, threads: 1));
        Solve([.. bySharing[true]], isShared: true, threads);
        progress?.Invoke(1);
        return _results;
    }

    private static void Each<T>(T[] items, int threads, Action<T> job)
    {
        if (threads == 1)
        {
            Array.ForEach(items, job);
        }
        else
        {
            ParallelLoop.For(items.Length, threads, i => job(items[i]));
        }
    }

    private void Solve(int[] indices, bool isShared, int threads)
    {
        try
        {
            ToleranceOptions inner = options with { Tolerance = options.Tolerance * (isShared ? 1 - SharedBorders.Reserve : 1) };
            Job[] jobs = Array.ConvertAll(indices, index => new Job(index));
            Each(jobs, threads, job => Attempt([job], () => job.Path = new(
                paths[job.Index], new(paths[job.Index], inner, cancellation), options.Tolerance, Holds?[job.Index] ?? default)));
            jobs = Array.FindAll(jobs, job => !job.HasFailed);
            if (isShared)
            {
                new SharedBorders(options.Tolerance).Cut(Array.ConvertAll(jobs, job => job.Path));
            }

            Fit(jobs, threads);
            foreach (Job job in jobs.Where(job => !job.HasFailed))
            {
                _results[job.Index] = new(job.Path.Result(job.Index, job.Crossings.Length > 0));
            }
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            Array.ForEach(indices, index => _results[index] = new(paths[index] with { Report = null }));
        }
    }

    private void Fit(Job[] jobs, int threads)
    {
        ILookup<Border, Job> users = jobs.SelectMany(job => job.Path.Borders, (job, use) => (job, use.Border))
            .ToLookup(each => each.Border, each => each.job);
        Border[] pending = [.. users.Select(each => each.Key)];
        for (int round = 0; pending.Length > 0; round++)
        {
            bool isFirst = round == 0;
            Each(pending, threads, border =>
                Attempt(users[border], () => Fit(border, isFirst ? border.Strands.Count * users[border].Count() : 0)));
            Job[] changed = [.. pending.SelectMany(border => users[border]).Distinct().Where(job => !job.HasFailed)];
            Each(changed, threads, job => job.Crossings = job.Path.Crossings());
            pending = round == MostRounds ? [] : [.. changed.SelectMany(job => job.Crossings)
                .GroupBy(crossing => crossing.Border, crossing => crossing.Piece)
                .Where(pieces => pieces.Key.Tighten(pieces))
                .Select(pieces => pieces.Key)];
        }
    }

    private void Fit(Border border, long weight)
    {
        Action<double> reach = _tally.Part(weight);
        cancellation.ThrowIfCancellationRequested();
        border.Fit(reach);
        reach(1);
    }

    private void Attempt(IEnumerable<Job> affected, Action work)
    {
        try
        {
            work();
        }
        catch (ToleranceException error)
        {
            foreach (Job job in affected)
            {
                ToleranceException placed = error.At(paths[job.Index].Describe(job.Index));
                _results[job.Index] = KeepsGoing ? new(placed) : throw placed;
                job.HasFailed = true;
            }
        }
    }

    private sealed class Job(int index)
    {
        public int Index => index;

        public PathSimplifier Path { get; set; } = null!;

        public bool HasFailed { get; set; }

        public (Border Border, Piece Piece)[] Crossings { get; set; } = [];
    }
}
