using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>
/// Stands between an optimizer's batch and whoever scores it, so that no optimizer needs to know of integers, constraints or a
/// hard cap. It shows a copy with the integers rounded, cut short at the cap, and hands back each candidate's standing. The
/// optimizer keeps its unrounded positions, from which small steps can add up to a whole one. It works only through the
/// optimizer's workspace, and so wherever the swarm lives.
/// </summary>
internal sealed class BatchConditions
{
    private readonly Optimizer _owner;
    private readonly long _cap;
    private readonly Rounding? _rounding;
    private readonly ConstraintSet? _constraints;
    private readonly Population? _leader;
    private readonly BatchPass _fillCopy, _takeFitness;
    private Population _copy;

    /// <param name="owner">The optimizer, with its box, options and frame.</param>
    /// <param name="leader">State for <see cref="Leader"/>, if there are constraints: one candidate of one variable.</param>
    public BatchConditions(Optimizer owner, Population? leader)
    {
        SearchOptions options = owner.Options;
        int variables = owner.Box.Variables;
        _owner = owner;
        _leader = leader;
        _cap = options.HardCap ? options.MaxEvaluations!.Value : long.MaxValue;
        _rounding = options.Integers is { Count: > 0 } integers ? new(variables, integers) : null;
        _constraints = options.HasConstraints ? new(options, variables) : null;
        _copy = new(0, variables);
        _fillCopy = new(owner.Frame, isPerCoordinate: true, FillCopy);
        _takeFitness = new(owner.Frame, isPerCoordinate: false, TakeFitness);
    }

    /// <summary>Whether a constraint is one that only the host can score, or whose values it needs.</summary>
    public bool NeedsHost => _constraints is { AreFormulas: false } or { KeepsValues: true };

    /// <summary>The best that this optimizer scored itself. An infeasible standing does not hold the value.</summary>
    public (double Standing, double Value) Leader
    {
        get
        {
            Workspace.Fetch(_leader!);
            return (_leader!.Fitness[0], _leader[0, 0]);
        }
    }

    /// <inheritdoc cref="ConstraintSet.EqualitySizes"/>
    public double[] EqualitySizes => _constraints!.EqualitySizes;

    private Workspace Workspace => _owner.Workspace;

    public static bool AreNeeded(SearchOptions options) =>
        options.HasConstraints || options.Integers is { Count: > 0 } || options.HardCap;

    /// <inheritdoc cref="ConstraintSet.KeepsValues"/>
    public void KeepValues() => _constraints?.KeepsValues = true;

    /// <inheritdoc cref="ConstraintSet.ValuesOf"/>
    public Span<double> ValuesOf(int function) => _constraints!.ValuesOf(function);

    /// <summary>Whether the cap leaves too few evaluations for a whole batch.</summary>
    public bool Cuts(Population batch) => batch.Count > _cap - _owner.Evaluations;

    /// <summary>What is to be scored of a batch.</summary>
    public Population Show(Population batch)
    {
        if (_rounding is null && !Cuts(batch))
        {
            return batch;
        }

        ReserveCopy(batch.Capacity);
        _copy.Count = (int)Math.Clamp(_cap - _owner.Evaluations, 0, batch.Count);
        _fillCopy.Run(Workspace, batch, _copy.Count);
        return _copy;
    }

    /// <summary>Gives both batches their standings.</summary>
    public void HandBack(Population shown, Population batch, bool isFirst)
    {
        if (_constraints is not null && shown.Count > 0)
        {
            Workspace.KeepBest(_constraints.Judge(Workspace, shown, isFirst), _leader!, isFirst);
        }

        if (shown != batch)
        {
            _takeFitness.Run(Workspace, batch, batch.Count);
        }
    }

    /// <summary>Makes the populations that batches of up to some capacity need, since a device takes none later.</summary>
    public List<Population> Reserve(int capacity)
    {
        ReserveCopy(_rounding is not null || _owner.Options.HardCap ? capacity : 0);
        Population?[] populations = [_copy, _rounding?.Flags, _constraints?.Reserve(capacity)];
        return [.. populations.OfType<Population>()];
    }

    /// <summary>Gives a device what it cannot work out.</summary>
    /// <exception cref="DeviceException">It cannot judge the constraints. The message is the reason alone.</exception>
    public void SendTo(DeviceWorkspace device)
    {
        _constraints?.SendTo(device);
        if (_rounding is not null)
        {
            device.Send(_rounding.Flags);
        }
    }

    private void ReserveCopy(int capacity)
    {
        if (_copy.Capacity < capacity)
        {
            _copy = new(capacity, _copy.Variables);
            _fillCopy.Forget();
            _takeFitness.Forget();
        }
    }

    private void FillCopy(Step step, Population batch) => step[_copy] = _rounding?.Apply(step, step[batch]) ?? step[batch];

    /// <summary>Candidates that the cap left unscored count as +∞, as does any value that is not finite.</summary>
    private void TakeFitness(Step step, Population batch)
    {
        Term fitness = step.Fitness(_copy);
        Condition isScored = step.Individual < step.Number(() => _copy.Count);
        step.SetFitness(batch, Select(isScored & Abs(fitness) < double.PositiveInfinity, fitness, double.PositiveInfinity));
    }
}
