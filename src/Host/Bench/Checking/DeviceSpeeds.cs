namespace CurveSwarm.Host;

/// <summary>Times the main workloads on a device and on the CPU, at sizes that fill the device.</summary>
/// <param name="cpu">The CPU.</param>
/// <param name="device">The device.</param>
/// <param name="population">A size to use instead.</param>
/// <param name="seconds">How long to time each.</param>
/// <param name="results">Receives the device's results for batches.</param>
/// <param name="terminal">Is told of warnings.</param>
internal sealed class DeviceSpeeds(
    EvaluatorOptions cpu, EvaluatorOptions device, int? population, double seconds, List<BenchResult> results, Terminal terminal)
{
    // A lane of a descent holds hundreds of numbers, and the CPU must hold as many lanes.
    private const int MostLanes = 1 << 16;

    // So small a swarm waits on its launches.
    private const int SmallSwarm = 1024, SmallSwarmGenerations = 200;

    // Every device has single precision.
    private int Size => population ?? Benchmark.PopulationFor(device with { Precision = Precision.Single });

    /// <summary>Each piece of work, with what times it.</summary>
    public IEnumerable<(string Work, Func<Speed[]> Measure)> All(bool hasDoublePrecision)
    {
        Precision best = hasDoublePrecision ? Precision.Double : Precision.Single;
        foreach (Precision precision in new[] { best, Precision.Single }.Distinct())
        {
            yield return ("scoring", () => Batches(precision));
        }

        foreach (string optimizer in WholeRuns.Optimizers)
        {
            yield return (optimizer, () => [Search(optimizer, Size, best)]);
        }

        yield return ("descent", () => [Search("descent", Math.Min(Size, MostLanes), best)]);
        yield return ("many fits", () => [Fits(best)]);
        if (device.Backend == Backend.Cuda)
        {
            yield return ("a small swarm", () => SmallSwarms(best));
        }
    }

    private Speed[] Batches(Precision precision)
    {
        (int size, string name) = (Size, Benchmark.NameOf(precision));
        var onDevice = new Benchmark(device with { Precision = precision }, size, seconds);
        List<Speed> speeds = [];
        foreach (string workload in Workloads.Names.Where(name => name != WholeRuns.Workload))
        {
            (FitObjective objective, Population candidates) = Workloads.Create(workload, size);
            using var onCpu = BatchEvaluator.Create(objective.Kernel, cpu with { Precision = precision });
            double rate = size / Timing.Seconds(() => onCpu.Evaluate(candidates), seconds);
            BenchResult result = onDevice.Run(workload);
            results.Add(result);
            speeds.Add(new($"scoring {workload}, with copies", name, size, rate, result.CandidatesPerSecond));
            speeds.Add(speeds[^1] with { Work = $"scoring {workload}, resident", Device = result.KernelRate });
        }

        return [.. speeds];
    }

    private Speed Search(string optimizer, int size, Precision precision) => Compare(
        $"a whole run of {optimizer}",
        precision,
        size,
        options => WholeRuns.Measure(optimizer, options, size, seconds, terminal).EvaluationsPerSecond);

    private Speed Fits(Precision precision)
    {
        var decays = new Decays(Size);
        return Compare("many fits", precision, Size, options => Size / Timing.Seconds(() => decays.Fit(options), seconds));
    }

    /// <summary>The CPU goes first and last, since it interprets its code until a thread has compiled it.</summary>
    private Speed Compare(string work, Precision precision, int size, Func<EvaluatorOptions, double> rate)
    {
        double Rate(EvaluatorOptions options) => rate(options with { Precision = precision });
        (double cold, double onDevice, double warm) = (Rate(cpu), Rate(device), Rate(cpu));
        return new(work, Benchmark.NameOf(precision), size, Math.Max(cold, warm), onDevice);
    }

    /// <summary>Shows what CUDA graphs gain.</summary>
    private Speed[] SmallSwarms(Precision precision)
    {
        FitObjective objective = Workloads.Objective(WholeRuns.Workload);
        int size = Math.Min(Size, SmallSwarm);
        var search = new SearchOptions { Optimizer = "beeso", Population = size, Generations = SmallSwarmGenerations };
        double Rate(EvaluatorOptions options, bool replays)
        {
            using var evaluator = BatchEvaluator.Create(objective.Kernel, options);
            (evaluator as DeviceEvaluator)?.Replays = replays;
            long Run() => Minimizer.Minimize(evaluator, objective.Box, search).Evaluations;
            return Run() / Timing.Seconds(() => Run(), seconds);
        }

        return
        [
            Compare("a small beeso, in plain launches", precision, size, options => Rate(options, replays: false)),
            Compare("a small beeso, in graphs", precision, size, options => Rate(options, replays: true)),
        ];
    }
}
