namespace CurveSwarm.Host;

/// <summary>Times whole searches through the public <see cref="Minimizer"/>.</summary>
internal static class WholeRuns
{
    public const string Workload = "default";

    private const int LeastPopulation = 5, LeastGenerations = 4, MostGenerations = 4096;

    // Shares of a workload's seconds: the least length of the run that counts, and how long each length is repeated.
    private const double TimedShare = 0.05, RepeatShare = 0.02;

    public static IReadOnlyList<string> Optimizers { get; } = ["pso", "de", "beeso"];

    /// <summary>
    /// Doubles the generations until a run is long enough to time. A time limit would instead cut off the later phases
    /// of an optimizer, which cost differently.
    /// </summary>
    public static RunResult Measure(string optimizer, EvaluatorOptions options, int population, double seconds, Terminal terminal)
    {
        FitObjective objective = Workloads.Objective(Workload);
        var search = new SearchOptions
        {
            Optimizer = optimizer,
            Population = Math.Max(population, LeastPopulation),
            Generations = LeastGenerations,
            Threads = options.Threads,
        };
        using var evaluator = BatchEvaluator.Create(objective.Kernel, options with { ExpectedPopulation = search.Population });

        // The quickest of several runs, since the first waits for the compilers and any may be disturbed.
        double Seconds() => Timing.Seconds(() => Minimizer.Minimize(evaluator, objective.Box, search), RepeatShare * seconds);
        double taken = Seconds();
        while (taken < TimedShare * seconds && search.Generations < MostGenerations)
        {
            search = search with { Generations = 2 * search.Generations };
            taken = Seconds();
        }

        // Reading the clock costs a little, so the same search is counted in a run of its own.
        SearchResult counted = Minimizer.Minimize(evaluator, objective.Box, search with { Profile = true });
        terminal.Warn(counted.Warnings.Select(warning => $"{optimizer}: {warning}"));
        return new RunResult(optimizer, Workload, evaluator.Backend.Name(), search.Population, counted.Generations)
        {
            EvaluationsPerSecond = counted.Evaluations / taken,
            Resident = counted.Profile!.IsResident,
            BytesPerGeneration = counted.Profile.BytesPerGeneration,
            LaunchesPerGeneration = counted.Profile.LaunchesPerGeneration,
        };
    }
}
