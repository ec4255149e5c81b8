using CurveSwarm.Numerics;

namespace CurveSwarm.Fitting;

/// <summary>The fits of many paths. Each is independent, so with several of them the threads take one each.</summary>
internal sealed class FitBatch
{
    private readonly IReadOnlyList<CurvePath> _paths;
    private readonly FitOptions _options;
    private readonly bool _merge;
    private readonly List<Job> _jobs = [];

    public FitBatch(IReadOnlyList<CurvePath> paths, FitOptions options, bool merge)
    {
        Fitter.Check(options);
        _paths = paths;
        _options = options;
        _merge = merge;
        for (int path = 0; path < paths.Count; path++)
        {
            Func<int, Family> familyAt = FitProblem.FamilyChoice(paths[path].Segments, options);
            for (int segment = 0; segment < (merge ? 1 : paths[path].Segments.Count); segment++)
            {
                _jobs.Add(new Job(path, segment, familyAt));
            }
        }
    }

    /// <summary>Stops at the first error.</summary>
    public IReadOnlyList<PathFit> Run(Action<double>? progress, CancellationToken cancellation) =>
        [.. Run(keepsGoing: false, progress, cancellation).Select(outcome => outcome.Value!)];

    /// <summary>With <paramref name="keepsGoing"/>, an error that is one path's alone becomes that path's outcome.</summary>
    public Outcome<PathFit>[] Run(bool keepsGoing, Action<double>? progress, CancellationToken cancellation)
    {
        var fits = new Outcome<FitResult>[_jobs.Count];
        var tally = new ProgressTally(fits.Length, progress);
        void Solve(int index, FitOptions options)
        {
            fits[index] = Attempt(_jobs[index], options, cancellation);
            if (fits[index].Error is { } error && !keepsGoing)
            {
                throw error;
            }

            tally.Add(1);
        }

        // A checkpoint and a cluster each follow one search at a time.
        if (fits.Length == 1
            || (_options.NamesOptimizer && (_options.Search.Checkpoint is not null || _options.Search.Cluster is not null)))
        {
            Fitter.WithCheckpoint(_options, options =>
            {
                for (int index = 0; index < fits.Length; index++)
                {
                    Solve(index, options);
                }

                return fits;
            });
        }
        else
        {
            int threads = _options.Search.Threads ?? _options.Evaluator.Threads ?? Environment.ProcessorCount;
            FitOptions each = Sharing(threads);
            ParallelLoop.For(fits.Length, threads, index => Solve(index, each));
        }

        return ByPath(fits);
    }

    /// <summary>The options of one of the jobs that run side by side on these threads.</summary>
    private FitOptions Sharing(int threads)
    {
        int share = Math.Max(1, threads / Math.Max(1, _jobs.Count));
        return _options with
        {
            Search = _options.Search with { Threads = share, Progress = null },
            Evaluator = _options.Evaluator with
            {
                Threads = Math.Min(share, _options.Evaluator.Threads ?? share),
                SideBySide = Math.Min(threads, _jobs.Count),
            },
        };
    }

    private Outcome<PathFit>[] ByPath(Outcome<FitResult>[] fits)
    {
        var results = new Outcome<PathFit>[_paths.Count];
        int first = 0;
        for (int path = 0; path < results.Length; path++)
        {
            Outcome<FitResult>[] own = fits[first..(first + (_merge ? 1 : _paths[path].Segments.Count))];
            first += own.Length;
            results[path] = Array.Find(own, fit => !fit.Succeeded)?.Error is { } error
                ? new(error)
                : new(Assembled(_paths[path], Array.ConvertAll(own, fit => fit.Value!)));
        }

        return results;
    }

    private PathFit Assembled(CurvePath input, FitResult[] fits)
    {
        CurvePath fitted = input.WithSegments(Array.ConvertAll(fits, fit => fit.Segment));
        return new(fitted with { Closed = fitted.Closed && _options.Ends != Ends.None }, fits);
    }

    private Outcome<FitResult> Attempt(Job job, FitOptions options, CancellationToken cancellation)
    {
        CurvePath path = _paths[job.Path];
        string place = _merge ? path.Describe(job.Path) : $"{path.Describe(job.Path)}, segment {job.Segment + 1}";
        try
        {
            FitResult fit = Fitter.Fit(
                _merge ? path.Segments : [path.Segments[job.Segment]], options, job.FamilyAt, mayKeep: !_merge, cancellation);
            return new(fit with { Warnings = [.. fit.Warnings.Select(warning => $"{place}: {warning}")] });
        }
        catch (InputException error) when (error.IsAboutSearch)
        {
            // Going on past a checkpoint that was refused would write over it.
            throw error.At(place);
        }
        catch (InputException error)
        {
            return new(error.At(place));
        }
        catch (ToleranceException error)
        {
            return new(error.At(place));
        }
    }

    private sealed record Job(int Path, int Segment, Func<int, Family> FamilyAt);
}
