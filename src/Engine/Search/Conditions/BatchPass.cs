namespace CurveSwarm.Search;

/// <summary>
/// A step over whichever population is the batch. It is recorded for each one when that first comes, and draws nothing.
/// </summary>
internal sealed class BatchPass(
    Frame frame, bool isPerCoordinate, Action<Step, Population> record,
    [CallerArgumentExpression(nameof(record))] string name = "")
{
    // Weak, since an optimizer from outside may make a new population for every batch.
    private readonly ConditionalWeakTable<Population, Sweep[]> _recorded = [];

    public void Run(Workspace workspace, Population batch, int count)
    {
        if (count == 0)
        {
            return;
        }

        if (!_recorded.TryGetValue(batch, out Sweep[]? sweeps))
        {
            var step = new Step(frame, isPerCoordinate ? batch.Variables : 0);
            record(step, batch);
            sweeps = step.Finish(StepName.Of(record, name));
            _recorded.Add(batch, sweeps);
        }

        foreach (Sweep sweep in sweeps)
        {
            workspace.Run(sweep, count, draws: default);
        }
    }

    /// <summary>For when another population that the step uses has been replaced.</summary>
    public void Forget() => _recorded.Clear();
}
