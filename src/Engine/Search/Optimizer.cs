using CurveSwarm.Search;

namespace CurveSwarm;

/// <summary>
/// A population optimizer that minimises over a box: <see cref="Ask"/> for a batch, score it, <see cref="Tell()"/> it, and
/// repeat until <see cref="IsFinished"/>. The first batch is the random initial population; after it a generation has one
/// batch or several. To add an optimizer, derive from this class and write <see cref="NextBatch"/>.
/// </summary>
/// <remarks>One thread may use an optimizer at a time. It needs no disposal.</remarks>
/// <example><code>
/// Optimizer optimizer = Optimizer.Create(new Box(2, -5, 5), new SearchOptions { Optimizer = "pso" });
/// while (!optimizer.IsFinished)
/// {
///     Population batch = optimizer.Ask();
///     for (int i = 0; i &lt; batch.Count; i++)
///     {
///         batch.Fitness[i] = Math.Abs(batch[i, 0] - 1) + Math.Abs(batch[i, 1]);
///     }
///
///     optimizer.Tell();
/// }
///
/// Console.WriteLine($"{optimizer.BestValue} at {optimizer.Best[0]}, {optimizer.Best[1]}");
/// </code></example>
public abstract partial class Optimizer
{
    private readonly Pass _scatter;
    private readonly Schedule _schedule;
    private Population? _batch, _shown;
    private int _stage;

    /// <summary>Checks the options and allocates <see cref="Individuals"/>.</summary>
    /// <param name="name">The name that reports give it.</param>
    /// <param name="box">The bounds of the search.</param>
    /// <param name="options">The population, generations, seed, threads and constants.</param>
    /// <exception cref="InputException">An option is out of range, or the population does not fit in memory.</exception>
    protected Optimizer(string name, Box box, SearchOptions options)
    {
        options.Check();
        ConditionCheck.Run(box, options, name, Catalogue.TraitsOf(name).NeedsBounds);
        Name = name;
        Box = box;
        Options = options;
        Draws = new Draws(options.Seed);
        Team = new WorkerTeam(options.Threads);
        Bytes = Population.BytesFor(Frame.Variable + 1, box.Variables, isNarrow: true);
        CheckMemory(Bytes);
        Frame = new Frame(box.Lower, box.Upper);
        Host = new HostWorkspace(Team, Draws.Source);
        Workspace = Host;
        _best = new double[box.Variables + 1];
        Individuals = NewState(options.Population, box.Variables);
        _scatter = PerCoordinate(step => Scatter(step, Individuals));
        Conditions = BatchConditions.AreNeeded(options) ? new(this, options.HasConstraints ? NewState(1, 1) : null) : null;
        _schedule = new Schedule(new SearchPlan(options));
    }

    /// <summary>The names that <see cref="Create"/> knows.</summary>
    public static IReadOnlyList<string> Names => Catalogue.Names;

    /// <summary>Its name in reports.</summary>
    public string Name { get; }

    /// <summary>The bounds of the search.</summary>
    public Box Box { get; }

    /// <summary>How many generations are complete, not counting the initial population.</summary>
    public int Generation { get; private set; }

    /// <summary>How many candidates it has been told the fitness of.</summary>
    public long Evaluations { get; private set; }

    /// <summary>The best candidate so far. It changes only when a strictly better one is told.</summary>
    public ReadOnlySpan<double> Best => CurrentBest().AsSpan(..^1);

    /// <summary>The fitness of <see cref="Best"/>, or +∞ if nothing finite has been told.</summary>
    /// <remarks>Under constraints, the fitness of an infeasible candidate is above 10²⁸⁸, and grows with its violation.</remarks>
    public double BestValue { get; private set; } = double.PositiveInfinity;

    /// <summary>Whether the last batch told completed a generation, or the initial population.</summary>
    public bool IsBetweenGenerations => _batch is null && Evaluations > 0;

    /// <summary>Whether all its generations are complete, and any budget that they were stretched to fit is spent.</summary>
    public bool IsFinished => IsBetweenGenerations && _schedule.IsFinished(Generation, Evaluations);

    /// <summary>Null if there are no integers, no constraints and no hard cap.</summary>
    internal BatchConditions? Conditions { get; }

    /// <summary>Its descents, if it has any.</summary>
    internal virtual DescentStrategy? Descents => null;

    /// <summary>The least value that it has shown to be a local minimum.</summary>
    internal virtual double LeastMinimum => Descents?.News.Proven ?? double.PositiveInfinity;

    /// <summary>The evaluations by which its descents had made their last gain.</summary>
    internal virtual double LastGain => Descents?.News.TriedAt ?? 0;

    /// <summary>K, if a loop sets it for all its islands. That loop also decides when they have finished.</summary>
    internal double? GivenLength { get; set; }

    internal Draws Draws { get; }

    internal WorkerTeam Team { get; }

    internal List<Pass> Passes { get; } = [];

    /// <summary>The options that it was made with.</summary>
    protected internal SearchOptions Options { get; }

    /// <summary>The population. It is random and scored when <see cref="Start"/> is called.</summary>
    protected internal Population Individuals { get; }

    /// <summary>How far through the run the end of this generation is: τ = k / K, for k from 1.</summary>
    protected double Progress { get; private set; }

    /// <summary>How far through the run the start of this generation is: τ′ = (k − 1) / K.</summary>
    private protected double ProgressBefore { get; private set; }

    /// <summary>K, the generations of the run. Under a time limit it is an estimate, which is revised as the run goes.</summary>
    private protected double Length { get; private set; }

    /// <summary>
    /// Makes the optimizer that <paramref name="options"/> names, or else <c>de</c>, whose batches are all of one size. Targets,
    /// islands and checkpoints belong to the loop, which is then yours: <see cref="Minimizer"/> has one that obeys them.
    /// </summary>
    /// <exception cref="InputException">The name, a constant or an option is not allowed.</exception>
    public static Optimizer Create(Box box, SearchOptions options)
    {
        options = SearchPlan.Resolve(options, Purpose.OwnLoop).Options;
        Optimizer optimizer =
            Catalogue.Create(options.Optimizer, box, options.ForOptimizer(options.Optimizer, [options.Optimizer]));
        optimizer.CheckConstants();
        return optimizer;
    }

    /// <summary>
    /// The batch to score next, which stays the optimizer's own: change only its fitness. Asking again before telling
    /// gives the same batch. A batch may be empty, and is then told like any other.
    /// </summary>
    /// <exception cref="InvalidOperationException">The optimizer has finished.</exception>
    public Population Ask()
    {
        _batch ??= Evaluations == 0 ? FirstPopulation() : BeginGeneration();
        if (_shown is null && Conditions?.Cuts(_batch) == true)
        {
            // A device's counts may be too high until its journal is read, and a cut needs the true ones.
            Evaluations -= Workspace.SettleCounts(_batch);
        }

        _shown ??= Conditions?.Show(_batch) ?? _batch;
        return _shown;
    }

    /// <summary>Takes the fitness of the last batch, in order. NaN and infinities count as +∞.</summary>
    public void Tell(ReadOnlySpan<double> fitness)
    {
        Population batch = Asked();
        ArgumentOutOfRangeException.ThrowIfNotEqual(fitness.Length, batch.Count);
        fitness.CopyTo(batch.Fitness);
        Tell();
    }

    /// <summary>Takes the fitness that has been written to the last batch's own <see cref="Population.Fitness"/>.</summary>
    public void Tell()
    {
        Population shown = Asked();
        bool isFirst = Evaluations == 0;
        if (Workspace is not DeviceWorkspace && !isFirst)
        {
            Descents?.Poles?.Notice(shown);
        }

        Conditions?.HandBack(shown, _batch!, isFirst);
        if (shown.Count > 0)
        {
            Workspace.KeepBest(shown, Frame.Rows, isFirst);
        }

        if (Workspace is not DeviceWorkspace)
        {
            NoteBest(Frame.Rows.Fitness[Frame.Best]);
        }

        Evaluations += shown.Count;
        _batch = null;
        _shown = null;
        if (isFirst)
        {
            Start();
            return;
        }

        do
        {
            _stage++;
            _batch = NextBatch(_stage);
        }
        while (_batch is { Count: 0 });

        Generation += _batch is null ? 1 : 0;
    }

    /// <summary>
    /// Offers, between generations, a candidate from elsewhere, such as another island. It is taken if it beats the best.
    /// </summary>
    /// <exception cref="InvalidOperationException">A generation is under way.</exception>
    /// <exception cref="ArgumentException">It would be taken, but is outside the box.</exception>
    public void Offer(ReadOnlySpan<double> candidate, double fitness)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(candidate.Length, Box.Variables);
        if (!IsBetweenGenerations)
        {
            throw new InvalidOperationException("A candidate can be offered only between generations.");
        }

        if (double.IsFinite(fitness) && fitness < BestValue)
        {
            if (!Box.Contains(candidate))
            {
                throw new ArgumentException("The candidate is outside the box.", nameof(candidate));
            }

            SetBest(candidate, fitness);
            AdoptBest();
        }
    }

    /// <summary>
    /// Works a new <see cref="Best"/> that was offered into the state. By default it replaces the worst individual.
    /// </summary>
    protected virtual void AdoptBest() => ReplaceWorst(Individuals);

    /// <summary>Sets up any other state from the scored initial population.</summary>
    protected virtual void Start()
    {
    }

    /// <summary>
    /// One stage of a generation. It uses the fitness of the batch that the stage before returned, and returns the next batch,
    /// inside the box, or null to end the generation. Stage 0 must return a batch.
    /// </summary>
    protected abstract Population? NextBatch(int stage);

    /// <summary>
    /// Fresh uniform numbers on [0, 1). They depend only on the seed, the generation and how many draws came before in it, so a
    /// resumed run repeats them.
    /// </summary>
    protected void FillUniform(Span<double> numbers) => Draws.Fill(numbers);

    /// <summary>Puts a candidate at a random place in the box.</summary>
    private protected static void Scatter(Step step, Population population) => step[population] = step.Place(step.Uniform());

    /// <summary>A step that runs on each variable of each individual.</summary>
    internal Pass PerCoordinate(Action<Step> step, [CallerArgumentExpression(nameof(step))] string name = "") =>
        new(this, step, name, Box.Variables);

    /// <summary>A step that runs once an individual.</summary>
    internal Pass PerIndividual(Action<Step> step, [CallerArgumentExpression(nameof(step))] string name = "") =>
        new(this, step, name, variables: 0);

    /// <summary>A step that only keeps the books. It takes no addresses, so adding one changes no random number.</summary>
    internal Pass Bookkeeping(
        Action<Step> step, bool isPerCoordinate = false, [CallerArgumentExpression(nameof(step))] string name = "") =>
        new(this, step, name, isPerCoordinate ? Box.Variables : 0, draws: 0);

    private protected void PutBest(Population population, RowIndex index) =>
        Workspace.CopyRow(Frame.Rows, Frame.Best, population, index);

    /// <summary>Puts the best candidate in place of a population's worst, or of the worst among its first.</summary>
    internal void ReplaceWorst(Population population, int? among = null)
    {
        Workspace.FindWorst(Column.FitnessOf(population), 0..(among ?? population.Count), Frame.Spare);
        PutBest(population, Frame.Spare);
    }

    private Population FirstPopulation()
    {
        CheckConstants();
        if (PreparesAhead)
        {
            Prepare();
        }

        if (Options.Start is null)
        {
            _scatter.Run(Individuals.Count);
        }
        else
        {
            Guess.Spread(Individuals, Box, Options, Draws);
            Workspace.Send(Individuals);
        }

        return Individuals;
    }

    private Population BeginGeneration()
    {
        if (GivenLength is null && IsFinished)
        {
            throw new InvalidOperationException("The optimizer has run all its generations.");
        }

        Length = Math.Max(GivenLength ?? _schedule.Length(Generation), Generation + 1.0);
        ProgressBefore = Generation / Length;
        Progress = (Generation + 1.0) / Length;
        Draws.Begin(Generation + 1);
        _stage = 0;
        return NextBatch(_stage) ?? throw new InvalidOperationException("A generation needs at least one batch.");
    }

    private Population Asked() =>
        _batch is null ? throw new InvalidOperationException("Ask for a batch before telling its fitness.") : Ask();
}
