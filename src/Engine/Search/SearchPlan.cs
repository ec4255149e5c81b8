namespace CurveSwarm.Search;

/// <summary>What a search is for, which decides what it takes for options that are left unset.</summary>
internal enum Purpose
{
    /// <summary>A search in its own right, with the defaults that <see cref="SearchOptions"/> shows.</summary>
    WholeSearch,

    /// <summary>A user's own loop or optimizer. The default is <c>de</c>, whose batches are all of one size.</summary>
    OwnLoop,

    /// <summary>One of a job's many searches. The default is <c>de</c>, and a budget only cuts it short.</summary>
    SmallSearch,
}

/// <summary>What a search will do: which optimizers run, at what size and for how long.</summary>
internal sealed class SearchPlan
{
    public const string PlainOptimizer = "de";

    private readonly Traits[] _traits;

    /// <summary>The plan of options that are taken as they stand, as an optimizer takes those that it is made with.</summary>
    public SearchPlan(SearchOptions options)
    {
        Options = options;
        Names = Catalogue.Members(options.Optimizer);
        _traits = [.. Names.Select(Catalogue.TraitsOf)];
        SizesItself = _traits.Any(traits => traits.SizesItself);
        IsPaced = _traits.Any(traits => traits.IsPaced);
    }

    public SearchOptions Options { get; }

    /// <summary>The optimizers, through which the islands take turns.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Whether any of them chooses the sizes of its batches.</summary>
    public bool SizesItself { get; }

    /// <summary>Whether any of them paces its steps by the generations.</summary>
    public bool IsPaced { get; }

    /// <summary>Whether any of them runs descents.</summary>
    public bool Descends => _traits.Any(traits => traits.Descends);

    /// <summary>The first of them that needs a box of finite width even with a start, or null.</summary>
    public string? FirstThatNeedsBounds => Names.FirstOrDefault(name => Catalogue.TraitsOf(name).NeedsBounds);

    /// <summary>Whether its most evaluations are not the user's budget, but the cap on a search that has none.</summary>
    public bool IsCapped { get; private init; }

    public int CheckpointVersion => _traits.Max(traits => traits.CheckpointVersion);

    /// <summary>The population, or null if that is left to the optimizer.</summary>
    public int? Population => SizesItself ? Options.Given.Population : Options.Population;

    /// <summary>The generations after which it ends, or null if it goes on until its budget is spent.</summary>
    public int? Generations => Options.HasBudget ? Options.Given.Generations : Options.Generations;

    /// <summary>About how many generations the most evaluations buy, or the usual ones if those are more.</summary>
    public int? AffordedGenerations
    {
        get
        {
            double each = Options.Islands * _traits.Average(traits => traits.GenerationCost(Options.Population));
            double? rest = Options.MaxEvaluations - (double)Options.Population * Options.Islands;
            return rest is null ? null : (int)Math.Clamp(Math.Ceiling(rest.Value / each), Options.Generations, int.MaxValue);
        }
    }

    /// <summary>The population, the generations and constants are all meant for an optimizer that does not tune itself.</summary>
    public static string DefaultOptimizer(SearchOptions options) =>
        options is { Given: (_, null, null), Constants: null or { Count: 0 } } ? Portfolio.Title : PlainOptimizer;

    /// <summary>Fills in what the options leave unset. The variables count only towards the cap.</summary>
    public static SearchPlan Resolve(SearchOptions options, Purpose purpose = Purpose.WholeSearch, int variables = 0)
    {
        if (purpose != Purpose.WholeSearch)
        {
            options = options with { Optimizer = options.Given.Optimizer ?? PlainOptimizer };
        }

        if (options.Given.Population is null && Catalogue.TraitsOf(options.Optimizer).Population is { } usualPopulation)
        {
            options = options with { Population = usualPopulation };
        }

        if (Catalogue.Members(options.Optimizer).All(name => Catalogue.TraitsOf(name).Descends))
        {
            options = options.WithCloseEqualities();
        }

        var plan = new SearchPlan(options);
        if (purpose == Purpose.SmallSearch && !plan.SizesItself)
        {
            return new(options with { Generations = options.Generations });
        }

        if (plan.IsPaced || options.HasBudget || options.Given.Generations is not null)
        {
            return plan;
        }

        // The usual generations mean nothing to a search that they do not pace. If it cannot stop by itself, it spends as much.
        long usual = (long)options.Population * options.Generations, cap = Math.Max(usual, Patience.Cap(variables));
        return purpose == Purpose.WholeSearch
            ? new(options with { MaxEvaluations = cap * options.Islands, StopWhenConverged = true }) { IsCapped = true }
            : new(options with { MaxEvaluations = usual * options.Islands });
    }

    /// <summary>The name of the search, given one of its optimizers, which may be a user's own.</summary>
    public string Title(Optimizer model) => Names.Count > 1 ? string.Join(',', Names).ToLowerInvariant() : model.Name;

    /// <summary>The options of one island. The first has the search's own seed, so one island is a plain search.</summary>
    public SearchOptions OptionsOf(int island)
    {
        SearchOptions own = Options.ForOptimizer(Names[island % Names.Count], Names);
        long? evenShare = own.MaxEvaluations / own.Islands + (island < own.MaxEvaluations % own.Islands ? 1 : 0);
        return own with
        {
            Seed = unchecked(own.Seed + island * (long)0x9E3779B97F4A7C15),
            Threads = own.Threads ?? own.Cluster?.Threads,
            MaxEvaluations = own.HardCap ? evenShare : own.MaxEvaluations,

            // An optimizer from outside may read the generations in place of its progress.
            Given = own.Given with { Generations = own.Given.Generations ?? AffordedGenerations },
        };
    }

    /// <summary>How much of the search is done, by whichever of its ends is nearest.</summary>
    public double ShareDone(SearchPoint point, TimeSpan elapsed)
    {
        double ofEvaluations = (double)point.Evaluations / Options.MaxEvaluations ?? 0;
        double ofTime = Options.TimeLimit > TimeSpan.Zero ? elapsed / Options.TimeLimit.Value : 0;
        double ofGenerations = Generations is { } generations ? point.Generation / Math.Max(1.0, generations) : 0;
        return Math.Min(1, Math.Max(ofEvaluations, Math.Max(ofTime, ofGenerations)));
    }

    /// <summary>Whether the rule that stopped a search would stop it there under this plan too.</summary>
    public bool WouldEnd(SearchResult result, TimeSpan? itsTimeLimit) => result.StopReason switch
    {
        StopReason.Evaluations => result.Evaluations >= Options.MaxEvaluations,
        StopReason.Generations => Options.Given.Generations is not null || !(result.Evaluations < Options.MaxEvaluations),
        StopReason.Target => result.BestValue <= Options.Target,
        StopReason.Converged => Options.StopWhenConverged,
        StopReason.Time => Options.TimeLimit <= itsTimeLimit,
        StopReason.Stagnation => Options.Stagnation
            <= result.Generations - result.History.First(point => point.BestValue == result.BestValue).Generation,
        _ => true,
    };
}
