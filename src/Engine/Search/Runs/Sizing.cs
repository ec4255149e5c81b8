namespace CurveSwarm.Search;

/// <summary>
/// The population of a <c>portfolio</c> or <c>descent</c> that was given none, on a device. A generation there takes about as
/// long whether it fills the device or not, so it is as wide as the budget can pay for. No clock is read in choosing it.
/// </summary>
/// <param name="Plan">The search with that population, which is then like any that names it.</param>
/// <param name="Reason">Where the population came from.</param>
internal sealed record Sizing(SearchPlan Plan, string Reason)
{
    // Fewer would fill hardly more than one block, and so not be worth another result.
    private const int Least = 256;

    // Width saves few generations past a point, so a budget must still buy this many, and this many more for each variable.
    private const int LeastGenerations = 1000, GenerationsAVariable = 50;

    // For a limit in time: what a thread of a slow GPU does in a second, and what a generation's steps do for each variable.
    private const double InstructionsASecond = 2e6, StepWork = 200;

    // About how many populations the methods of a portfolio have, and how many more numbers there are for each individual.
    private const int PortfolioPopulations = 24, PortfolioFields = 100;

    private const long MostBytes = 1 << 30;

    public string[] Warnings =>
    [
        $"the population is {Plan.Population}, {Reason}, so the result is not that of the same options on the CPU. "
        + $"Naming {Plan.Options.Optimizer} with that population gives this result on any back end.",
    ];

    /// <summary>Null if the search stays as it was planned.</summary>
    /// <exception cref="InputException">The checkpoint is damaged.</exception>
    public static Sizing? Of(SearchOptions options, SearchPlan plan, Box box, CheckpointFile? checkpoint)
    {
        if (options.Given.Population is not null || !plan.Names.All(name => Catalogue.TraitsOf(name).Descends))
        {
            return null;
        }

        (int population, string reason) = checkpoint?.NextIdentity() is { } stored
            ? (Identity.PopulationOf(stored) ?? 0, "as in the checkpoint")
            : Choose(options, box);
        if (population < Least)
        {
            return null;
        }

        SearchOptions named = options with { Optimizer = options.Optimizer, Population = population };
        return new(SearchPlan.Resolve(named, Purpose.WholeSearch, box.Variables), reason);
    }

    private static (int Population, string Reason) Choose(SearchOptions options, Box box)
    {
        // One that stops when it has converged has promised no budget, and ranks may have different devices.
        if (options is not { Formula: { } formula, HasBudget: true, StopWhenConverged: false, Cluster: null, IsCompared: false }
            || Affordable(options, box, options.MaxEvaluations ?? double.PositiveInfinity) < Least)
        {
            return default;
        }

        // With a target, the CPU may be done before a GPU has started.
        bool mayMove = formula is SimdEvaluator { Options.Backend: Backend.Auto } && options.Target is null;
        using BatchEvaluator? tried = mayMove ? GpuFor((SimdEvaluator)formula, options) : null;
        return (tried ?? formula) is { Backend: not Backend.Simd } device ? ChooseFor(device, options, box) : default;
    }

    /// <summary>The GPU that a search under <see cref="Backend.Auto"/> would try, if it looks long enough for a trial.</summary>
    private static BatchEvaluator? GpuFor(SimdEvaluator cpu, SearchOptions options)
    {
        var trial = new GpuTrial(cpu, cpu.Options!);
        double each = 1e-9 * WorkEach(cpu) / SimdCode.InstructionsANanosecond / Environment.ProcessorCount;
        double seconds = Math.Min(
            options.MaxEvaluations * each ?? double.PositiveInfinity, options.TimeLimit?.TotalSeconds ?? double.PositiveInfinity);
        return trial.IsWorthwhile(seconds) ? trial.Open() : null;
    }

    // Not inlined, so that a search on the CPU never loads ILGPU.
    [MethodImpl(NoInlining)]
    private static (int Population, string Reason) ChooseFor(BatchEvaluator evaluator, SearchOptions options, Box box)
    {
        var device = (DeviceEvaluator)evaluator;
        var shape = DescentShape.Of(box, options);
        double inTime = options.TimeLimit?.TotalSeconds * device.ThreadsToFill * InstructionsASecond / WorkEach(device)
            ?? double.PositiveInfinity;
        double affordable = Affordable(options, box, Math.Min(inTime, options.MaxEvaluations ?? double.PositiveInfinity));

        // The host keeps a copy of all that the device does.
        long memory = Math.Min(device.Accelerator.MemorySize, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        long bytes = Math.Min(MostBytes, memory / 8);
        long numbers = Catalogue.Members(options.Optimizer).Max(name => Catalogue.TraitsOf(name).SizesItself
            ? (long)PortfolioPopulations * box.Variables + PortfolioFields
            : shape.Numbers);
        double most = Math.Min(device.CandidatesToFill, bytes / sizeof(double) / numbers) / options.Islands;

        // A constraint that is not a formula is called on the host for each candidate, so width is not free.
        double population = shape.IsExact ? Math.Min(affordable, most) : 0;
        return ((int)population / Least * Least, $"to suit {device.Accelerator.Name} and the budget");
    }

    private static double Affordable(SearchOptions options, Box box, double evaluations) =>
        evaluations / options.Islands / (LeastGenerations + (double)GenerationsAVariable * box.Variables);

    private static double WorkEach(BatchEvaluator formula) =>
        formula.Kernel.RoutineFor(Precision.Double).Work + StepWork * formula.Variables;
}
