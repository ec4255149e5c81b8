namespace CurveSwarm.Search;

/// <summary>Follows a search on the CPU with an idle card, so that a recording learns what a device would launch.</summary>
internal sealed class Understudy : IDisposable
{
    private readonly DeviceEvaluator _card;
    private readonly Dictionary<Optimizer, Rehearsal> _rehearsals = [];

    // Not inlined, so that a search on the CPU never loads ILGPU.
    [MethodImpl(NoInlining)]
    public Understudy(BatchEvaluator cpu, Optimizer[] islands)
    {
        _card = new(cpu.Kernel, IdleCard.Accelerator, cpu.Precision);
        foreach (Optimizer island in islands.Where(island => !TryRehearse(island)))
        {
            // It would stay on the host, and send its batches.
            _card.Evaluate(new Population(island.Options.Population, cpu.Variables));
        }
    }

    public void Dispose()
    {
        foreach ((Optimizer island, Rehearsal rehearsal) in _rehearsals)
        {
            island.MoveHome();
            rehearsal.Dispose();
        }

        _card.Dispose();
    }

    private bool TryRehearse(Optimizer island)
    {
        try
        {
            return island.MayReside && _rehearsals.TryAdd(island, island.Rehearse(_card));
        }
        catch (DeviceException)
        {
            return false;
        }
    }
}
