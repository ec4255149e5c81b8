using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>All the constraints of a search, however they were given.</summary>
internal sealed class ConstraintSet
{
    private readonly (IBatchObjective Function, BatchPass AddMisses)[] _constraints;
    private readonly BatchPass _setValuesAside, _giveStandings;

    // Each candidate's value, as the one variable. The fitness is the violation so far, and at last the standing.
    private Population _judged = new(0, 1);
    private Population _kept = Population.Deferred(0, 0);

    public ConstraintSet(SearchOptions options, int variables)
    {
        // These steps read no bounds.
        var frame = new Frame([], []);
        BatchPass PerIndividual(Action<Step, Population> record, [CallerArgumentExpression(nameof(record))] string name = "") =>
            new(frame, isPerCoordinate: false, record, name);
        IBatchObjective Batched(Objective function) => new DelegateObjective(function, variables, options);

        BatchPass inequality = PerIndividual((step, batch) => AddMiss(step, step.Fitness(batch)));
        BatchPass equality = PerIndividual((step, batch) => AddMiss(step, Abs(step.Fitness(batch)) - options.EqualityTolerance));
        _constraints =
        [
            .. (options.Constraints ?? []).Select(each => (Batched(each), inequality)),
            .. (options.BatchConstraints ?? []).Select(each => (each, inequality)),
            .. (options.Equalities ?? []).Select(each => (Batched(each), equality)),
            .. (options.BatchEqualities ?? []).Select(each => (each, equality)),
        ];
        EqualitySizes = new double[options.EqualityCount];
        _setValuesAside = PerIndividual(SetValueAside);
        _giveStandings = PerIndividual(GiveStanding);

        // A formula of the wrong size is left for its own evaluator to refuse.
        AreFormulas = Array.TrueForAll(_constraints, each => (each.Function as BatchEvaluator)?.Variables == variables);
    }

    /// <summary>Whether all of them can be compiled for a device.</summary>
    public bool AreFormulas { get; }

    /// <summary>Whether <see cref="ValuesOf"/> is wanted, which only the host can serve.</summary>
    public bool KeepsValues { get; set; }

    /// <summary>How far from 0 each equality was in the initial population, at most. It is 0 after resuming.</summary>
    public double[] EqualitySizes { get; }

    private Column Values => new(_judged);

    /// <summary>The constraints of a search in their order here, with null for each that is a plain function.</summary>
    public static IEnumerable<IBatchObjective?> Batches(SearchOptions options) =>
    [
        .. new IBatchObjective?[options.Constraints?.Count ?? 0], .. options.BatchConstraints ?? [],
        .. new IBatchObjective?[options.Equalities?.Count ?? 0], .. options.BatchEqualities ?? [],
    ];

    /// <summary>What a function gave for the last batch. The objective is function 0, and the constraints follow.</summary>
    public Span<double> ValuesOf(int function) => function == 0 ? Values.Span : _kept.PaddedColumn(function - 1);

    /// <summary>Replaces each value of a scored batch by its <see cref="Standing"/>.</summary>
    /// <returns>For each candidate its value, as the one variable, and its standing.</returns>
    public Population Judge(Workspace workspace, Population batch, bool isFirst = false)
    {
        Reserve(batch.Capacity).Count = batch.Count;
        _setValuesAside.Run(workspace, batch, batch.Count);
        for (int k = 0; k < _constraints.Length; k++)
        {
            workspace.ScoreConstraint(batch, _constraints[k].Function);
            if (KeepsValues)
            {
                batch.Fitness.CopyTo(_kept.PaddedColumn(k));
            }

            if (isFirst && k - (_constraints.Length - EqualitySizes.Length) is >= 0 and int equality)
            {
                workspace.Fetch(batch);
                EqualitySizes[equality] = batch.Fitness.ToArray().Max(value => double.IsFinite(value) ? Math.Abs(value) : 0);
            }

            _constraints[k].AddMisses.Run(workspace, batch, batch.Count);
        }

        _giveStandings.Run(workspace, batch, batch.Count);
        return _judged;
    }

    /// <summary>The population that it needs for batches of up to some capacity.</summary>
    public Population Reserve(int capacity)
    {
        if (_judged.Capacity < capacity)
        {
            _judged = new(capacity, 1);
            _kept = Population.Deferred(capacity, _constraints.Length);
            _setValuesAside.Forget();
            _giveStandings.Forget();
            Array.ForEach(_constraints, each => each.AddMisses.Forget());
        }

        return _judged;
    }

    /// <exception cref="DeviceException">The device cannot judge them. The message is the reason alone.</exception>
    public void SendTo(DeviceWorkspace device)
    {
        if (device.Evaluator.Precision == Precision.Single)
        {
            throw new DeviceException("single precision has too little range to rank candidates under constraints");
        }

        foreach ((IBatchObjective formula, _) in _constraints)
        {
            device.AddConstraint((BatchEvaluator)formula);
        }
    }

    private void SetValueAside(Step step, Population batch)
    {
        step[Values] = step.Fitness(batch);
        step.SetFitness(_judged, 0);
    }

    /// <summary>NaN is an infinite miss.</summary>
    private void AddMiss(Step step, Term miss) =>
        step.SetFitness(_judged, step.Fitness(_judged) + Greater(Lesser(miss, double.PositiveInfinity), 0));

    private void GiveStanding(Step step, Population batch)
    {
        Term standing = Standing.Of(step[Values], violation: step.Fitness(_judged));
        step.SetFitness(_judged, standing);
        step.SetFitness(batch, standing);
    }
}
