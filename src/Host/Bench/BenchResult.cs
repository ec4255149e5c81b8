namespace CurveSwarm.Host;

/// <summary>
/// One workload's speed, beside the limits of the hardware that ran it. The names are the keys of <c>bench --json</c>.
/// </summary>
internal sealed record BenchResult(string Workload, string Backend, int Population, int Threads, double CandidatesPerSecond)
{
    public required string Precision { get; init; }

    /// <summary>What the kernel executes for one candidate, padding included.</summary>
    public required long FlopsPerCandidate { get; init; }

    public required int BytesPerCandidate { get; init; }

    public required double PeakGigaflops { get; init; }

    /// <summary>Of main memory, or of a device's own.</summary>
    public required double MemoryGigabytesPerSecond { get; init; }

    /// <summary>The roof that applies to this population, which on a CPU may lie in a cache.</summary>
    public required double PeakGigabytesPerSecond { get; init; }

    /// <summary>On a device, the speed with the population already there. The roofline is judged by this.</summary>
    public double? ResidentCandidatesPerSecond { get; init; }

    public double Gigaflops => KernelRate * FlopsPerCandidate / 1e9;

    public double GigabytesPerSecond => KernelRate * BytesPerCandidate / 1e9;

    public double RooflineShare => Math.Max(Gigaflops / PeakGigaflops, GigabytesPerSecond / PeakGigabytesPerSecond);

    public string LimitedBy =>
        Gigaflops / PeakGigaflops >= GigabytesPerSecond / PeakGigabytesPerSecond ? "arithmetic" : "bandwidth";

    internal double KernelRate => ResidentCandidatesPerSecond ?? CandidatesPerSecond;
}
