using CurveSwarm.Numerics;
using CurveSwarm.Search;

namespace CurveSwarm;

/// <summary>A function to minimise, one candidate at a time.</summary>
public delegate double Objective(ReadOnlySpan<double> candidate);

/// <summary>
/// Minimises any function over a box in one call. Safe to call from any thread. Cancelling does not throw: it saves any
/// checkpoint and returns the best so far. An exception from the objective ends the search and reaches the caller as it is.
/// </summary>
/// <remarks>
/// A candidate is a list of values, one for each variable, and the <see cref="Box"/> bounds each. Its fitness is the value of the
/// function there, and lower is better; NaN and infinities count as +∞. No derivatives are needed. The result is the best
/// candidate that was found, which is not proven to be the least.
/// </remarks>
public static class Minimizer
{
    /// <summary>Minimises a plain function. Only this thread calls it, unless <see cref="SearchOptions.ThreadSafe"/>.</summary>
    /// <exception cref="InputException">
    /// An option is not allowed, or the checkpoint is damaged or belongs to another search.
    /// </exception>
    /// <example><code>
    /// static double Valley(ReadOnlySpan&lt;double> x) => Math.Pow(1 - x[0], 2) + 100 * Math.Pow(x[1] - x[0] * x[0], 2);
    ///
    /// SearchResult result = Minimizer.Minimize(Valley, new Box(2, -5, 5), new SearchOptions { MaxEvaluations = 20_000 });
    /// Console.WriteLine($"{result.BestValue} at {string.Join(", ", result.Best)}");   // the least is 0, at 1, 1
    /// </code></example>
    public static SearchResult Minimize(
        Objective objective, Box box, SearchOptions? options = null, CancellationToken cancellation = default) =>
        Minimize(new DelegateObjective(objective, box.Variables, options ?? new()), box, options, cancellation);

    /// <summary>Minimises a function that scores whole batches, which is how to use SIMD, threads or a GPU for it.</summary>
    /// <inheritdoc cref="Minimize(Objective, Box, SearchOptions?, CancellationToken)" path="/exception"/>
    /// <example><code>
    /// FitnessKernel distance = FitnessKernel.Of(10, x => Term.Sum(10, j => Term.Pow(x[j] - j, 2)));
    /// using BatchEvaluator evaluator = BatchEvaluator.Create(distance);
    /// var options = new SearchOptions { Optimizer = "pso", Population = 10_000, Generations = 200 };
    /// Console.WriteLine(Minimizer.Minimize(evaluator, new Box(10, -20, 20), options).BestValue);
    /// </code></example>
    public static SearchResult Minimize(
        IBatchObjective objective, Box box, SearchOptions? options = null, CancellationToken cancellation = default) =>
        Minimize(objective, box, options ?? new(), Purpose.WholeSearch, cancellation);

    /// <summary>Runs an optimizer of your own, with the same stopping rules, islands and checkpoints as ours.</summary>
    /// <param name="objective">The function.</param>
    /// <param name="create">Makes the optimizer of each island from the options that it is handed.</param>
    /// <param name="options">The options of the whole search.</param>
    /// <param name="cancellation">Ends the search with the best so far.</param>
    /// <inheritdoc cref="Minimize(Objective, Box, SearchOptions?, CancellationToken)" path="/exception"/>
    /// <example><code>
    /// FitnessKernel bowl = FitnessKernel.Of(2, x => x[0] * x[0] + x[1] * x[1]);
    /// using BatchEvaluator evaluator = BatchEvaluator.Create(bowl);
    ///
    /// // Construct your own subclass of Optimizer here, and pass it the island's options.
    /// Optimizer Create(SearchOptions island) => Optimizer.Create(new Box(2, -5, 5), island);
    ///
    /// Console.WriteLine(Minimizer.Minimize(evaluator, Create, new SearchOptions { Islands = 2 }).BestValue);
    /// </code></example>
    public static SearchResult Minimize(
        IBatchObjective objective, Func<SearchOptions, Optimizer> create, SearchOptions options,
        CancellationToken cancellation = default) =>
        Run(objective, create, options, Purpose.OwnLoop, given: null, cancellation);

    internal static SearchResult Minimize(
        IBatchObjective objective, Box box, SearchOptions options, Purpose purpose, CancellationToken cancellation)
    {
        if (objective is BatchEvaluator evaluator && evaluator.Variables != box.Variables)
        {
            throw new ArgumentOutOfRangeException(
                nameof(box),
                $"The box has {Words.Count(box.Variables, "variable")}, but the formula has {evaluator.Variables}.");
        }

        int mixed = Catalogue.Members(options.Optimizer).Length;
        if (mixed > options.Islands)
        {
            throw new InputException($"a mix of {mixed} optimizers needs at least as many islands, not {options.Islands}.");
        }

        options = objective is BatchEvaluator formula ? options with { Formula = formula } : options;
        return Run(objective, each => Optimizer.Create(box, each), options, purpose, box, cancellation);
    }

    private static SearchResult Run(
        IBatchObjective objective, Func<SearchOptions, Optimizer> create, SearchOptions options, Purpose purpose, Box? given,
        CancellationToken cancellation)
    {
        options.Check();
        if (options.HardCap && options.MaxEvaluations < options.Islands)
        {
            throw new InputException($"a hard cap needs at least one evaluation for each of the {options.Islands} islands.");
        }

        using CheckpointFile? own = options is { SharedCheckpoint: null, Checkpoint: { } path }
            ? new(path, options.Cluster)
            : null;
        try
        {
            SearchPlan plan = SearchPlan.Resolve(options, purpose, given?.Variables ?? 0);
            if ((options.StopWhenConverged || options.Minima > 0) && !plan.Descends)
            {
                throw new InputException(
                    $"only portfolio and descent can {(options.Minima > 0 ? "list minima" : "stop when they have converged")}.");
            }

            // Checkpoints from when the default was de carry on as the runs that they were, which no budget stretched.
            bool wasPlain = options.Given.Optimizer is null && plan.SizesItself && own?.Holds(SearchPlan.PlainOptimizer) == true;
            plan = wasPlain ? SearchPlan.Resolve(options, Purpose.SmallSearch) : plan;
            CheckpointFile? checkpoint = own ?? options.SharedCheckpoint;
            Sizing? sizing = purpose == Purpose.WholeSearch ? Sizing.Of(options, plan, given!, checkpoint) : null;
            plan = sizing?.Plan ?? plan;
            var islands = new Archipelago(create, plan);
            using var loop = new SearchLoop(objective, islands, plan, checkpoint);
            SearchResult result = loop.Run(keepsState: purpose == Purpose.OwnLoop, cancellation);
            Box box = islands.Model.Box;
            bool isAnswer = result.IsFeasible && double.IsFinite(result.BestValue);
            bool mayHavePole = isAnswer && purpose != Purpose.SmallSearch;
            string? unbounded = Unbounded.Doubt(result, box, options, mayHavePole ? objective as BatchEvaluator : null);
            Func<bool>? check = isAnswer ? ConvergenceCheck.For(objective, box, plan.Options, result.Best) : null;
            result = unbounded is null ? result : result with { IsUnbounded = true, Convergence = new(value: false) };
            string?[] warnings =
            [
                .. options.Warnings(), .. result.Warnings, .. Warnings(result, box, options, wasPlain),
                .. CapWarnings(result, plan), .. FormulaWarnings(objective, result, box, options).Distinct(),
                .. sizing?.Warnings ?? [], unbounded,
            ];
            return result with
            {
                Optimizer = plan.Title(islands.Model),
                Warnings = [.. warnings.OfType<string>()],
                Convergence = result.Convergence ?? (check is null ? null : new(check)),
            };
        }
        catch (Exception error) when (options.Cluster is { } cluster)
        {
            cluster.Fail(error);
            throw;
        }
    }

    private static IEnumerable<string> CapWarnings(SearchResult result, SearchPlan plan)
    {
        bool hasAnswer = result is { IsFeasible: true, IsUnbounded: false, BestValue: < double.MaxValue };
        if (plan.IsCapped && result.StopReason == StopReason.Evaluations && hasAnswer)
        {
            yield return $"the search met its cap of {Words.Count(plan.Options.MaxEvaluations!.Value, "evaluation")} "
                + (result.Converged ? "while fresh starts were still paying" : "before it had converged")
                + ", so there may be a lower value. Give it a larger budget.";
        }
    }

    private static IEnumerable<string> FormulaWarnings(
        IBatchObjective objective, SearchResult result, Box box, SearchOptions options)
    {
        IBatchObjective?[] all = [objective, .. ConstraintSet.Batches(options)];
        IEnumerable<string> warnings = all.OfType<BatchEvaluator>().SelectMany(evaluator => evaluator.Warnings);
        if (objective is not BatchEvaluator formula)
        {
            return warnings;
        }

        bool isLost = result.IsFeasible && double.IsPositiveInfinity(result.BestValue);
        string?[] doubts = [isLost ? formula.Kernel.MissingNumber() : null, PrecisionCheck.Doubt(formula, box, result)];
        return warnings.Concat(doubts.OfType<string>());
    }

    private static IEnumerable<string> Warnings(SearchResult result, Box box, SearchOptions options, bool wasPlain)
    {
        if (options.Problem is null && box.Variables > 0 && box.Lower.SequenceEqual(box.Upper))
        {
            yield return "the box is a single point, so there was nothing to search. It takes all the lower bounds, and then all "
                + "the upper ones.";
        }

        if (!result.IsFeasible)
        {
            yield return "no feasible point was found. The result is the candidate that came nearest, "
                + $"and it violates the constraints by {Words.Number(result.Violation, 3)}.";
        }
        else if (double.IsPositiveInfinity(result.BestValue))
        {
            yield return $"the objective was NaN or infinite at all of the {Words.Count(result.Evaluations, "candidate")}, "
                + "so the result means nothing.";
        }

        if (wasPlain && result.StopReason == StopReason.Generations && options.HasBudget)
        {
            yield return $"the checkpoint holds a de run of {options.Generations} generations, which ended within the budget.";
        }
    }
}
