namespace CurveSwarm.Regressions;

/// <summary>
/// Takes some data sets to their results, on one thread. All descend together from their starts. Each is then judged, and one
/// that is doubtful is searched for a better minimum.
/// </summary>
internal sealed class SetFitter(FitPlan plan, Workbench bench, FitPlace place) : IDisposable
{
    // A scale that is taken from the residuals has settled when it changes by less than this share.
    private const double SettledShare = 1e-3;

    private const int MostScales = 40;

    private readonly Descents _descents = new(plan, bench, place);
    private readonly Assessment _assessment = new(plan, bench);
    private readonly List<Job> _jobs = [], _begun = [];
    private readonly List<Attempt> _attempts = [];

    /// <summary>Whether to search as for a single fit, which takes some milliseconds.</summary>
    public bool IsThorough { get; init; }

    /// <summary>What stands in for the parts of a start that were not given.</summary>
    public double[]? CommonStart { get; init; }

    /// <exception cref="InputException">The call is for a single fit, whose data are bad.</exception>
    [MethodImpl(AggressiveOptimization)]
    public void Fit(int first, int count, FitRecords records)
    {
        _descents.ForgetData();
        _begun.Clear();
        for (int k = 0; k < count; k++)
        {
            if (k == _jobs.Count)
            {
                _jobs.Add(new(new(new(), new double[plan.Model.Variables]), new double[plan.Parameters]));
            }

            if (_jobs[k].IsBegun = Begin(first + k, _jobs[k], records.EstimateOf(first + k)))
            {
                _begun.Add(_jobs[k]);
            }
        }

        Descend(_begun, isOnDevice: true);
        for (int k = 0; k < count; k++)
        {
            if (_jobs[k].IsBegun)
            {
                Finish(_jobs[k], records.EstimateOf(first + k));
            }
        }
    }

    public void Dispose() => _descents.Dispose();

    [MethodImpl(AggressiveOptimization)]
    private bool Begin(int fit, Job job, Estimate estimate)
    {
        DataSet data = job.Attempt.Data;
        if (!plan.IsSingle && plan.Cancellation.IsCancellationRequested)
        {
            estimate.Fail(Findings.Interrupted, readings: 0);
            return false;
        }

        if (plan.Read(fit, data, job.Start) is { } fault)
        {
            estimate.Fail(Findings.BadData, readings: 0);
            return plan.IsSingle ? throw new InputException(fault) : false;
        }

        job.ForSquares = data.ForSquares(plan.Loss);
        job.Summary = job.ForSquares.Summary();

        bool isWhole = true, hasShapes = true;
        for (int j = 0; j < job.Start.Length; j++)
        {
            double start = job.Start[j] = double.IsNaN(job.Start[j]) && CommonStart is not null ? CommonStart[j] : job.Start[j];
            job.Attempt.Point[j] = start;
            isWhole &= !double.IsNaN(start);
            hasShapes &= !double.IsNaN(start) || plan.Model.Structure.IsLinear[j];
        }

        job.HasSearched = !hasShapes;
        if (!isWhole)
        {
            Effort effort = hasShapes ? Effort.None : Effort.Thorough;
            Search(job, found: null, effort).CopyTo(job.Attempt.Point, 0);
        }

        return true;
    }

    private void Descend(List<Job> jobs, bool isOnDevice)
    {
        foreach (Job job in plan.Model.IsRobust ? jobs : [])
        {
            job.Attempt.Point[^1] = plan.Options.LossScale ?? ScaleOf(job);
        }

        for (int round = 1; jobs.Count > 0; round++)
        {
            _attempts.Clear();
            _attempts.AddRange(jobs.Select(job => job.Attempt));
            _descents.Run(_attempts, Leg.First, isOnDevice && round == 1);
            _descents.Run(_attempts.FindAll(attempt => !attempt.IsAtRest), Leg.Further);
            bool mayRescale = plan.Model.IsRobust && plan.Options.LossScale is null && round < MostScales;
            jobs = mayRescale ? jobs.FindAll(Rescale) : [];
        }
    }

    private double ScaleOf(Job job)
    {
        // Most readings may be exact, and a scale of 0 would leave no loss.
        double least = Assessment.LeastDeviation(job.Attempt.Data, job.Summary.Size);
        double deviation = Math.Max(least, bench.Rows.RobustDeviation(job.Attempt.Data, job.Attempt.Point, plan.Free));
        return deviation > 0 && double.IsFinite(deviation) ? RowLoss.Tuning(plan.Loss) * deviation : 1;
    }

    /// <summary>Gives it the scale of its residuals, unless it has nearly that. Returns whether it did.</summary>
    private bool Rescale(Job job)
    {
        double[] point = job.Attempt.Point;
        double scale = ScaleOf(job);
        bool changes = Math.Abs(scale - point[^1]) > SettledShare * scale && !plan.Cancellation.IsCancellationRequested;
        point[^1] = changes ? scale : point[^1];
        return changes;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Finish(Job job, Estimate estimate)
    {
        Attempt attempt = job.Attempt;
        DataSummary summary = job.Summary;
        summary = plan.Loss == RegressionLoss.Poisson ? summary with { Noise = Math.Max(summary.Noise, 1.2) } : summary;
        if (job.HasSearched && !attempt.IsAtRest)
        {
            _descents.Run([attempt], Leg.Last);
        }

        _assessment.Run(attempt, summary.Size, estimate);
        double misfit = Misfit(attempt, estimate);
        bool maySearch = !job.HasSearched && !plan.IsLinear;
        bool searches = maySearch && (plan.Options.Search ?? IsDoubtful(attempt.Data, estimate, misfit, summary));
        if (searches || (maySearch && plan.Model.Squares.Symmetries.MayBeNearer(estimate.Point, job.Start, plan)))
        {
            Effort effort = !searches ? Effort.None : IsThorough ? Effort.Thorough : Effort.Brief;
            misfit = TakeIfBetter(Search(job, [.. estimate.Point], effort), job, estimate, misfit);
            job.HasSearched = searches;
        }

        bool mayBeUnfinished = job.HasSearched || !estimate.Has(Findings.Converged);
        estimate.Findings |= (job.HasSearched ? Findings.Searched : 0)
            | (mayBeUnfinished && plan.Cancellation.IsCancellationRequested ? Findings.Interrupted : 0)
            | (!plan.IsLinear && summary.IsFarFrom(misfit, estimate.DegreesOfFreedom) ? Findings.Misfit : 0);
    }

    /// <summary>The loss. A robust one has a scale of its own, so it counts as squares of the median size.</summary>
    private double Misfit(Attempt attempt, Estimate estimate)
    {
        if (!plan.Model.IsRobust || double.IsNaN(estimate.Deviance))
        {
            return estimate.Deviance;
        }

        double deviation = bench.Rows.RobustDeviation(attempt.Data, estimate.Point, plan.Free);
        return Math.Max(1, estimate.DegreesOfFreedom) * deviation * deviation;
    }

    private bool IsDoubtful(DataSet data, Estimate estimate, double misfit, DataSummary summary)
    {
        double mostLeft = IsThorough ? DataSummary.MostLeftAlone
            : CommonStart is null ? double.PositiveInfinity : DataSummary.MostLeftAmongMany;
        summary = CommonStart is null ? summary : bench.Rows.Sharpen(summary, data, estimate.Point);
        return !estimate.Has(Findings.Converged)
            || (estimate.Errors.Contains(double.NaN) && (estimate.DegreesOfFreedom > 0 || plan.KnowsNoise))
            || !summary.IsExplainedBy(misfit, estimate.DegreesOfFreedom, mostLeft);
    }

    private double[] Search(Job job, double[]? found, Effort effort)
    {
        double[] On(Workbench squares)
        {
            using var descents = new Descents(plan, squares, new(place.Cpu));
            return new StartSearch(plan, descents, job.ForSquares, job.Start).Run(found, effort);
        }

        return plan.Loss == RegressionLoss.Squares ? On(bench) : plan.Model.Squares.With(On);
    }

    /// <summary>Descends from a point, and returns the misfit of the estimate that is kept.</summary>
    private double TakeIfBetter(double[] point, Job job, Estimate estimate, double misfit)
    {
        var rival = new Attempt(job.Attempt.Data, new double[plan.Model.Variables]);
        var other = Estimate.Blank(plan.Parameters);
        point.CopyTo(rival.Point, 0);
        Descend([job with { Attempt = rival }], isOnDevice: false);
        _descents.Run(rival.IsAtRest ? [] : [rival], Leg.Last);
        _assessment.Run(rival, job.Summary.Size, other);

        double rivalMisfit = Misfit(rival, other);
        double sameness = Assessment.Sameness(rivalMisfit, job.Summary.Size);
        sameness += plan.Model.IsRobust ? 10 * SettledShare * rivalMisfit : 0;
        bool winsTie = estimate.Has(Findings.Converged) == other.Has(Findings.Converged)
            ? plan.Model.Squares.Symmetries.IsNearer(other.Point, estimate.Point, job.Start)
            : other.Has(Findings.Converged);
        if (double.IsNaN(misfit) || rivalMisfit < misfit + (winsTie ? sameness : -sameness))
        {
            other.CopyTo(estimate);
            return rivalMisfit;
        }

        return misfit;
    }

    /// <summary>The room for one fit, which passes to another in the next batch.</summary>
    private sealed record Job(Attempt Attempt, double[] Start)
    {
        /// <inheritdoc cref="DataSet.ForSquares"/>
        public DataSet ForSquares { get; set; } = Attempt.Data;

        /// <summary>That of those data.</summary>
        public DataSummary Summary { get; set; }

        public bool IsBegun { get; set; }

        public bool HasSearched { get; set; }
    }
}
