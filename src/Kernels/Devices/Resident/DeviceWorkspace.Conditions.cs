using ILGPU;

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

    public override void ScoreConstraint(Population batch, IBatchObjective constraint) => Score(batch, _constraints[constraint]);

    public override long SettleCounts(Population batch)
    {
        long excess = _estimates.Sum(estimate => (long)estimate.Most - ReadCount(estimate.CountAt));
        batch.Count = _counted is null ? batch.Count : ReadCount(_flagTotal);
        _estimates.Clear();
        _counted = null;
        return excess;
    }

    private void Score(Population batch, DeviceScorer<T> scorer)
    {
        ArrayView<T> columns = _arena.Numbers.SubView(_arena.StartOf(batch));
        ArrayView<T> fitness = _arena.Numbers.SubView(_arena.StartOf(Column.FitnessOf(batch)), batch.Count);
        Evaluator.Guard(() => Evaluator.Launches += scorer.Score(Flushed().Stream, columns, batch.Stride, fitness));
    }

    private int ReadCount(long place)
    {
        Span<double> count = [0];
        Flushed().Download(place, count);
        return (int)count[0];
    }
}
