namespace CurveSwarm.Kernels;

// What constraints and a hard cap need.
internal sealed partial class DeviceWorkspace<T>
{
    private readonly Dictionary<IBatchObjective, DeviceScorer<T>> _constraints = [];

    // The unread batches that only the device has counted: where the journal has that count, and what the host took it to be.
    private readonly List<(long CountAt, int Most)> _estimates = [];

    public override void AddConstraint(BatchEvaluator formula)
    {
        if (formula.Precision != Evaluator.Precision)
        {
            throw new DeviceException("a constraint has another precision than the objective");
        }

        if (!_constraints.ContainsKey(formula))
        {
            FitnessKernel kernel = formula.Kernel.AsConstraint();
            _constraints[formula] = Drivers.Guard(
                Evaluator.Accelerator,
                $"prepare a constraint on {Evaluator.Accelerator.Name}",
                () => new DeviceScorer<T>(Evaluator, kernel.RoutineFor(Precision), kernel));
        }
    }

    public override void ScoreConstraint(Population batch, IBatchObjective constraint) =>
        Flushed().Score(_constraints[constraint], batch);

    public override long SettleCounts(Population batch)
    {
        long excess = 0;
        foreach ((long countAt, int most) in _estimates)
        {
            excess += most - ReadCount(countAt);
        }

        batch.Count = _counted is null ? batch.Count : ReadCount(_flagTotal);
        _estimates.Clear();
        _counted = null;
        return excess;
    }

    private int ReadCount(long place)
    {
        Span<double> count = [0];
        Flushed().Download(place, count);
        return (int)count[0];
    }
}
