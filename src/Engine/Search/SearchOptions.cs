using CurveSwarm.Numerics;
using CurveSwarm.Search;

namespace CurveSwarm;

/// <summary>Which optimizer searches, and for how long. Every stopping rule is checked at the end of a generation.</summary>
/// <remarks>
/// An optimizer keeps a population of candidates, its individuals, and a generation is one round of moving and scoring them.
/// Islands are separate populations that now and then pass on their best. A checkpoint is a file from which a search can go on.
/// </remarks>
/// <example><code>
/// // The nearest point to (2.6, 3) whose x is whole, with x + y at most 4.
/// static double Distance(ReadOnlySpan&lt;double> x) => double.Hypot(x[0] - 2.6, x[1] - 3);
///
/// var options = new SearchOptions { Start = [0, 0], Integers = [0], Constraints = [x => x[0] + x[1] - 4] };
/// SearchResult result = Minimizer.Minimize(Distance, new Box(2, -10, 10), options);
/// Console.WriteLine($"{result.Best[0]}, {result.Best[1]:f3}; feasible: {result.IsFeasible}");   // 2, 2.000; feasible: True
/// </code></example>
public sealed partial record SearchOptions
{
    /// <summary>
    /// One of <see cref="CurveSwarm.Optimizer.Names"/>. Islands take turns through a list such as <c>de,pso</c>. The default is
    /// <c>portfolio</c>, or <c>de</c> if the population, the generations or constants are given.
    /// </summary>
    public string Optimizer
    {
        get => Given.Optimizer ?? SearchPlan.DefaultOptimizer(this);
        init => Given = Given with { Optimizer = value };
    }

    /// <summary>
    /// How many individuals there are on each island, at least 5. For <c>portfolio</c>, the fewest. For <c>descent</c>, how many
    /// descents run at once, which is 64 unless it is given. If it is not, those two choose a larger one for a formula on a
    /// device, as far as their budget can pay for, and say so in a warning.
    /// </summary>
    public int Population { get => Given.Population ?? 50; init => Given = Given with { Population = value }; }

    /// <summary>
    /// How many generations follow the initial population. Most optimizers pace their steps by it. If it is not given, it is
    /// 500, or as many more as spend <see cref="MaxEvaluations"/> or <see cref="TimeLimit"/>.
    /// </summary>
    public int Generations { get => Given.Generations ?? 500; init => Given = Given with { Generations = value }; }

    /// <summary>The same seed gives the same result, whatever the threads, vector width or ranks.</summary>
    public long Seed { get; init; }

    /// <summary>The most threads to use, or null for all that the process may use.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// Whether a plain objective and plain constraints may be called on <see cref="Threads"/> threads at once. It pays from some
    /// tens of microseconds a call, and does not change the result.
    /// </summary>
    public bool ThreadSafe { get; init; }

    /// <summary>
    /// Values for some of the optimizer's constants, by the names in docs/optimizers.md. Where several optimizers run, a name
    /// such as <c>de.f</c> is for one of them.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Constants { get; init; }

    /// <summary>
    /// Stops once this many candidates have been scored, over all islands. A formula's value with its gradient counts once. With
    /// no budget and no generations, <c>portfolio</c> and <c>descent</c> go on until they have converged and fresh starts have
    /// stopped paying, for at most 50,000 evaluations a variable on each island.
    /// </summary>
    public long? MaxEvaluations { get; init; }

    /// <summary>
    /// Whether <c>portfolio</c> or <c>descent</c> may leave its budget unspent, by stopping where it would with no budget.
    /// </summary>
    public bool StopWhenConverged { get; init; }

    /// <summary>
    /// The most minima for <see cref="SearchResult.Minima"/> to list. The default is none. It needs <c>portfolio</c> or
    /// <c>descent</c>, whose descents then all go on to their ends, even those that cannot be the best.
    /// </summary>
    public int Minima { get; init; }

    /// <summary>Whether the last generation is cut short, so that <see cref="MaxEvaluations"/> is never passed.</summary>
    public bool HardCap { get; init; }

    /// <summary>Stops once this call has run so long. Where it stops then depends on the machine.</summary>
    public TimeSpan? TimeLimit { get; init => field = value == Timeout.InfiniteTimeSpan ? null : value; }

    /// <summary>Stops once the best fitness is this low.</summary>
    public double? Target { get; init; }

    /// <summary>Stops once the best fitness has not fallen for this many generations.</summary>
    public int? Stagnation { get; init; }

    /// <summary>How many populations search side by side, passing their best round a ring.</summary>
    public int Islands { get; init; } = 1;

    /// <summary>The generations from one such pass to the next.</summary>
    public int MigrationInterval { get; init; } = 50;

    /// <summary>
    /// An MPI job to spread the islands over. Every rank must then make the same call, and gets the same result.
    /// </summary>
    public MpiWorld? Cluster { get; init; }

    /// <summary>A file that the search is saved to as it goes, and resumed from if it exists.</summary>
    public string? Checkpoint { get; init; }

    /// <summary>
    /// Names your objective in the checkpoint, which cannot see inside it. A checkpoint with another label, box or options is
    /// refused. With no label, its best candidate is scored again on resuming, and must give the value that it had.
    /// </summary>
    public string? CheckpointLabel { get; init; }

    /// <summary>Called on the searching thread after the initial population and after each generation.</summary>
    public Action<SearchPoint>? Progress { get; init; }

    /// <summary>Called before <see cref="Progress"/> whenever the best value has fallen, with the best candidate.</summary>
    public Action<SearchPoint, IReadOnlyList<double>>? Improved { get; init; }

    /// <summary>Whether to measure <see cref="SearchResult.Profile"/>, which slows small populations a little.</summary>
    public bool Profile { get; init; }

    /// <summary>An open checkpoint that several searches share in turn, in place of <see cref="Checkpoint"/>.</summary>
    internal CheckpointFile? SharedCheckpoint { get; init; }

    /// <summary>
    /// Identifies a problem of our own as it was stated, in place of its box, which is computed and may round differently.
    /// </summary>
    internal string? Problem { get; init; }

    /// <summary>The objective, if it is a formula, whose derivatives the optimizer may take.</summary>
    internal BatchEvaluator? Formula { get; init; }

    /// <summary>Whether it is one of a comparison, whose runs must not depend on the back end.</summary>
    internal bool IsCompared { get; init; }

    /// <summary>What has been set of the options whose defaults depend on the rest. The others are null.</summary>
    internal (string? Optimizer, int? Population, int? Generations) Given { get; init; }

    internal bool HasBudget => MaxEvaluations is not null || TimeLimit is not null;

    /// <summary>Evaluator options that take this search's threads, and a rank's share of its machine.</summary>
    internal EvaluatorOptions ForEvaluator(EvaluatorOptions evaluator) => evaluator with
    {
        Threads = evaluator.Threads ?? Threads ?? Cluster?.Threads,
        Device = evaluator.Device ?? Cluster?.DeviceFor(evaluator.Backend),
    };

    /// <summary>The options of one of several optimizers, without the constants that are addressed to the others.</summary>
    internal SearchOptions ForOptimizer(string name, IEnumerable<string> all)
    {
        if (Constants is null)
        {
            return this with { Optimizer = name };
        }

        StringComparer anyCase = StringComparer.OrdinalIgnoreCase;
        string[] members = Catalogue.Members(name), everyone = [.. all.SelectMany(Catalogue.Members)];
        var own = new Dictionary<string, double>(anyCase);
        foreach ((string key, double value) in Constants)
        {
            if (key.Split('.') is not [string owner, string constant] || !everyone.Contains(owner, anyCase))
            {
                own.TryAdd(key, value);
            }
            else if (members.Contains(owner, anyCase))
            {
                // A mix of islands shares its constants out again.
                own[members.Length == 1 ? constant : key] = value;
            }
        }

        return this with { Optimizer = name, Constants = own };
    }

    /// <summary>The names of the options that only an optimizer uses, and that differ from the standard ones.</summary>
    internal IEnumerable<string> ChangedFrom(SearchOptions standard)
    {
        (string Name, bool IsChanged)[] options =
        [
            (nameof(Population), Population != standard.Population),
            (nameof(Generations), Generations != standard.Generations),
            (nameof(Constants), Constants is { Count: > 0 }),
            (nameof(MaxEvaluations), MaxEvaluations != standard.MaxEvaluations),
            (nameof(HardCap), HardCap),
            (nameof(Start), Start is not null),
            (nameof(Constraints), HasConstraints),
            (nameof(Integers), Integers is { Count: > 0 }),
            (nameof(TimeLimit), TimeLimit != standard.TimeLimit),
            (nameof(StopWhenConverged), StopWhenConverged),
            (nameof(Target), Target != standard.Target),
            (nameof(Stagnation), Stagnation != standard.Stagnation),
            (nameof(Islands), Islands != standard.Islands),
            (nameof(MigrationInterval), MigrationInterval != standard.MigrationInterval),
            (nameof(Cluster), Cluster is not null),
            (nameof(Checkpoint), Checkpoint is not null),
            (nameof(Profile), Profile),
        ];
        return options.Where(option => option.IsChanged).Select(option => option.Name);
    }

    /// <summary>What a user should know of these options, whatever the objective.</summary>
    internal string[] Warnings() => Cluster?.Size > Islands
        ? [$"{Cluster.Size} ranks share {Words.Count(Islands, "island")}, so some have nothing to do. Raise --islands."]
        : [];

    /// <summary>For a job of many searches under these same options, which one checkpoint file cannot serve.</summary>
    internal void CheckRepeatable()
    {
        if (Checkpoint is not null)
        {
            throw new InputException("this job is many small searches, so it cannot use a checkpoint.");
        }

        if (Start is not null || HasConstraints || Integers is { Count: > 0 })
        {
            throw new InputException("this job chooses its own variables, so it cannot use a start, constraints or integers.");
        }
    }

    internal void Check()
    {
        const int MostIslands = 100_000;
        AtLeast("population", Population, 5);
        AtLeast("generations", Generations, 0);
        AtLeast("threads", Threads, 1);
        AtLeast("evaluations", MaxEvaluations, 1);
        AtLeast("generations of stagnation", Stagnation, 1);
        AtLeast("islands", Islands, 1);
        AtLeast("number of minima", Minima, 0);
        AtLeast("migration interval", MigrationInterval, 1);
        CheckConditions();
        if (HardCap && MaxEvaluations is null)
        {
            throw new InputException("a hard cap needs the most evaluations to be given.");
        }

        if (Islands > MostIslands)
        {
            throw new InputException(
                $"{Words.Count(Islands, "island")} is past the limit of {Words.Count(MostIslands, "island")}.");
        }
    }

    private static void AtLeast(string name, long? value, int least)
    {
        if (value < least)
        {
            throw new InputException($"the {name} must be {least} or more, not {value}.");
        }
    }
}
