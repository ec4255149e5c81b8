namespace CurveSwarm.Search;

/// <summary>An island that lives on a device. Its generations are queued, and the host learns of them afterwards.</summary>
internal sealed class Resident(Optimizer island, DeviceEvaluator device) : IDisposable
{
    private readonly DeviceWorkspace _workspace = island.MoveTo(device);
    private readonly List<int> _generationEnds = [];
    private long _evaluations = island.Evaluations;

    public Optimizer Island => island;

    public DeviceEvaluator Device => device;

    public void EndGeneration()
    {
        _workspace.EndGeneration();
        _generationEnds.Add(_workspace.Unread);
    }

    /// <summary>Waits for the queued generations, and adds where the island stood after each to the statuses.</summary>
    public void Report(Span<RankStatus> statuses)
    {
        ReadOnlySpan<double> journal = _workspace.ReadJournal();

        // An island that has reached its hard cap adds nothing to the journal.
        double bestValue = island.BestValue;
        for (int generation = 0, batch = 0; generation < _generationEnds.Count; generation++)
        {
            for (; batch < _generationEnds[generation]; batch++)
            {
                bestValue = journal[2 * batch];
                _evaluations += (long)journal[2 * batch + 1];
            }

            island.CatchUp(bestValue, _evaluations);
            statuses[generation] = statuses[generation].With(RankStatus.Of(island));
        }

        _generationEnds.Clear();
    }

    public void Dispose() => _workspace.Dispose();
}
