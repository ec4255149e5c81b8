namespace CurveSwarm.Host;

/// <summary>Times the public batch evaluator on workloads, and measures the hardware's limits once.</summary>
internal sealed class Benchmark(EvaluatorOptions options, int population, double seconds)
{
    private const int UsualPopulation = 16_384;

    // Several times the largest last-level cache of a workstation.
    private const long MemoryProbeBytes = 512 << 20;

    private (double Flops, double Bandwidth)? _peaks;

    /// <summary>The usual population, unless a device needs more to fill it.</summary>
    public static int PopulationFor(EvaluatorOptions options) =>
        options.NamesDevice ? Math.Max(UsualPopulation, CandidatesToFill(options)) : UsualPopulation;

    public static string NameOf(Precision precision) => precision == Precision.Single ? "single" : "double";

    public BenchResult Run(string workload)
    {
        (FitObjective objective, Population candidates) = Workloads.Create(workload, population);
        using BatchEvaluator evaluator =
            BatchEvaluator.Create(objective.Kernel, options with { ExpectedPopulation = population });
        double rate = population / Timing.Seconds(() => evaluator.Evaluate(candidates), seconds);
        var device = evaluator as DeviceEvaluator;
        (double flops, double memory) = _peaks ??= device is null ? CpuLimits() : DeviceLimits(device);
        int bytes = (objective.Variables + 1)
            * (device is not null && options.Precision == Precision.Single ? sizeof(float) : sizeof(double));
        return new BenchResult(workload, evaluator.Backend.Name(), population, new WorkerTeam(options.Threads).Threads, rate)
        {
            Precision = NameOf(options.Precision),
            FlopsPerCandidate = objective.Kernel.Flops,
            BytesPerCandidate = bytes,
            PeakGigaflops = flops / 1e9,
            MemoryGigabytesPerSecond = memory / 1e9,
            PeakGigabytesPerSecond =
                (device is null ? CpuPeaks.Bandwidth((long)bytes * population, options.Threads) : memory) / 1e9,
            ResidentCandidatesPerSecond = device is null
                ? null
                : population / DevicePeaks.ResidentSeconds(device, candidates, options.Precision, seconds / 2),
        };
    }

    private static int CandidatesToFill(EvaluatorOptions options)
    {
        using var device = (DeviceEvaluator)BatchEvaluator.Create(Workloads.Objective(WholeRuns.Workload).Kernel, options);
        return device.CandidatesToFill;
    }

    private (double, double) CpuLimits() => (
        CpuPeaks.Flops(options.Precision, options.Threads),
        CpuPeaks.Bandwidth(Math.Min(MemoryProbeBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8), options.Threads));

    private (double, double) DeviceLimits(DeviceEvaluator device) => DevicePeaks.Measure(device.Accelerator, options.Precision);
}
