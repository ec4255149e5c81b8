using CurveSwarm.Search;

namespace CurveSwarm.Modelling;

/// <summary>Runs the many searches of one job, and keeps what they have to report.</summary>
internal sealed class SmallSearches(EvaluatorOptions options, CancellationToken cancellation)
{
    private readonly List<string> _warnings = [];

    public long Evaluations { get; private set; }

    /// <summary>Each once, however many searches gave it.</summary>
    public string[] Warnings => [.. _warnings.Distinct()];

    /// <summary>The best candidate that a search finds.</summary>
    public IReadOnlyList<double> Minimize(
        FitnessKernel kernel, Box box, SearchOptions search, Purpose purpose = Purpose.SmallSearch)
    {
        using var evaluator = BatchEvaluator.Create(kernel, search.ForEvaluator(options));
        SearchResult run = Minimizer.Minimize(evaluator, box, search, purpose, cancellation);
        Evaluations += run.Evaluations;
        _warnings.AddRange(run.Warnings);
        return run.Best;
    }
}
