namespace CurveSwarm.Search;

/// <summary>
/// Decides where a search's islands live. With one of our kernels on a device, those that can move there at once. With
/// <see cref="Backend.Auto"/> they go where a <see cref="GpuTrial"/> says, and those that cannot move send their batches. The
/// bits are the same in both places, so the trial's generations count like any others.
/// </summary>
internal sealed class Placement(IBatchObjective objective, Optimizer[] islands, SearchOptions options) : IDisposable
{
    private readonly Dictionary<Optimizer, Resident> _residents = [];
    private readonly List<DeviceEvaluator> _opened = [];
    private readonly HashSet<string> _warnings = [];
    private GpuTrial? _trial;
    private Understudy? _understudy;

    /// <summary>What scores the next batches.</summary>
    public IBatchObjective Objective => _trial?.Gpu is null ? objective : _trial;

    /// <summary>Whether every island is on a device.</summary>
    public bool IsResident => _residents.Count > 0 && _residents.Count == islands.Length;

    /// <summary>The back end that the islands live on or that a trial chose, if that is a device.</summary>
    public Backend? Device => _residents.Count > 0 ? _residents.Values.First().Device.Backend : _trial?.Gpu?.Backend;

    public IEnumerable<string> Warnings => _warnings;

    /// <summary>The traffic of all the evaluators so far.</summary>
    public (long Bytes, long Launches) Traffic
    {
        get
        {
            BatchEvaluator[] evaluators = objective is BatchEvaluator given ? [given, .. _opened] : [];
            return (evaluators.Sum(each => each.LinkBytes), evaluators.Sum(each => each.Launches));
        }
    }

    /// <summary>The time so far that the host has spent on sending batches to a device and taking their fitness back.</summary>
    public long TransferTicks => (_trial?.Opened ?? objective as BatchEvaluator)?.TransferTicks ?? 0;

    public Resident? ResidentOf(Optimizer island) => _residents.GetValueOrDefault(island);

    public void Begin()
    {
        foreach (Optimizer island in islands)
        {
            island.Host.Queues = island.CanReside;
        }

        if (objective is DeviceEvaluator device)
        {
            MoveIn(device);
        }
        else if (objective is SimdEvaluator recorded && KernelRecording.Current is not null)
        {
            _understudy = new(recorded, islands);
        }
        else if (objective is SimdEvaluator { Options: { Backend: Backend.Auto } auto } cpu && islands.Length > 0)
        {
            _trial = new GpuTrial(cpu, auto);
        }
    }

    /// <summary>Takes the pace of some generations, and under <see cref="Backend.Auto"/> may move the islands.</summary>
    public void Review(double secondsEach, double evaluationsLeft)
    {
        if (_trial is null)
        {
            return;
        }

        _trial.Record(secondsEach, evaluationsLeft);
        if (_trial.Gpu is null)
        {
            MoveHome();
        }
        else if (_opened.Count == 0)
        {
            TryGpu(_trial.Gpu);
        }
    }

    /// <summary>Brings every island's state back to its own memory.</summary>
    public void MoveHome()
    {
        foreach ((Optimizer island, Resident resident) in _residents)
        {
            island.MoveHome();
            resident.Dispose();
        }

        _residents.Clear();
    }

    public void Dispose()
    {
        _understudy?.Dispose();
        foreach (Optimizer island in islands)
        {
            island.Host.Queues = false;
            island.Host.Finish();
            ResidentOf(island)?.Dispose();
        }

        _opened.ForEach(evaluator => evaluator.Dispose());
    }

    [MethodImpl(NoInlining)]
    private void TryGpu(BatchEvaluator gpu)
    {
        _opened.Add((DeviceEvaluator)gpu);
        MoveIn(_opened[0]);

        // Nobody asked for this GPU, so there is nothing to warn of if the swarm stays where it is.
        _warnings.Clear();
    }

    // Not inlined, so that a search on the CPU never loads ILGPU.
    [MethodImpl(NoInlining)]
    private void MoveIn(DeviceEvaluator first)
    {
        Optimizer[] able = Array.FindAll(islands, island => island.MayReside);
        bool maySpread = objective is BatchEvaluator { Options.Device: null } && options.Cluster is null;
        _opened.AddRange(maySpread ? first.OpenTwins(able.Length - 1) : []);
        DeviceEvaluator[] devices = [first, .. _opened.Where(other => other != first)];
        for (int k = 0; k < able.Length; k++)
        {
            try
            {
                _residents.Add(able[k], new Resident(able[k], devices[k % devices.Length]));
            }
            catch (DeviceException reason)
            {
                _warnings.Add($"the swarm is copied to the device for every batch, which is slow, because {reason.Message}.");
            }
        }
    }
}
