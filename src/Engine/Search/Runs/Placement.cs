namespace CurveSwarm.Search;

/// <summary>
/// Decides where a search's islands live. With one of our kernels on a device, those that can move there at once. With
/// <see cref="Backend.Auto"/> they start on the CPU. If the run will be long they then try a GPU for a few generations, and stay
/// only if it is quicker. The bits are the same in both places, so the trial's generations count like any others.
/// </summary>
internal sealed class Placement(IBatchObjective objective, Optimizer[] islands, SearchOptions options) : IDisposable
{
    // The CPU is timed for this share of the least job that is worth a trial, by when its code is compiled.
    private const double TimedShare = 0.04;

    // The first generations on a GPU wait for its compiler.
    private const int TrialRounds = 4;

    private readonly Dictionary<Optimizer, Resident> _residents = [];
    private readonly List<DeviceEvaluator> _opened = [];
    private readonly HashSet<string> _warnings = [];
    private GpuTrial? _trial = objective is SimdEvaluator { Options: { Backend: Backend.Auto, SideBySide: 1 } auto }
        && islands.Length > 0 && Array.TrueForAll(islands, island => island.MayReside) ? auto.Trial : null;

    private double _cpuElapsed, _cpuSeconds = double.PositiveInfinity, _gpuSeconds = double.PositiveInfinity;
    private int _trialRounds;

    /// <summary>Whether every island is on a device.</summary>
    public bool IsResident => _residents.Count > 0 && _residents.Count == islands.Length;

    /// <summary>The back end that the islands live on, if that is a device.</summary>
    public Backend? Device => _residents.Count > 0 ? _residents.Values.First().Device.Backend : null;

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
    }

    /// <summary>Takes the time of some generations, and under <see cref="Backend.Auto"/> may move the islands.</summary>
    public void Review(double seconds, int generations, double generationsLeft)
    {
        if (_trial is null)
        {
            return;
        }

        if (_residents.Count > 0)
        {
            _gpuSeconds = Math.Min(_gpuSeconds, seconds / generations);
            _trialRounds++;
            bool isQuicker = IsResident && _gpuSeconds * _trial.LeastGain < _cpuSeconds;
            if (!isQuicker && _trialRounds == TrialRounds)
            {
                MoveHome();
            }

            _trial = isQuicker || _trialRounds == TrialRounds ? null : _trial;
            return;
        }

        _cpuElapsed += seconds;
        _cpuSeconds = Math.Min(_cpuSeconds, seconds / generations);
        if (_cpuElapsed >= TimedShare * _trial.LeastSeconds)
        {
            if (_cpuSeconds * generationsLeft > _trial.LeastSeconds)
            {
                TryGpu();
            }

            _trial = _residents.Count > 0 ? _trial : null;
        }
    }

    /// <summary>Brings every island's state back to its own memory.</summary>
    public void MoveHome()
    {
        foreach (Resident resident in _residents.Values)
        {
            resident.Island.MoveHome();
            resident.Dispose();
        }

        _residents.Clear();
    }

    public void Dispose()
    {
        foreach (Optimizer island in islands)
        {
            island.Host.Queues = false;
            island.Host.Finish();
            ResidentOf(island)?.Dispose();
        }

        _opened.ForEach(evaluator => evaluator.Dispose());
    }

    [MethodImpl(NoInlining)]
    private void TryGpu()
    {
        var cpu = (BatchEvaluator)objective;
        if (AutoBackend.OnGpu(cpu.Kernel, cpu.Options!) is DeviceEvaluator gpu)
        {
            _opened.Add(gpu);
            MoveIn(gpu);

            // Nobody asked for this GPU, so there is nothing to warn of if the swarm stays where it is.
            _warnings.Clear();
        }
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
