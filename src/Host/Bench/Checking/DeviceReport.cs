using System.Reflection;
using System.Runtime.InteropServices;

namespace CurveSwarm.Host;

/// <summary>
/// What <c>devices --check</c> writes. The names are its keys. It describes hardware and software, and holds no name of a user, a
/// host or a file, and no serial number.
/// </summary>
internal sealed record CheckReport(IReadOnlyList<DeviceReport> Devices)
{
    public bool Passed => Devices.All(device => device.Passed);

    public string? Version { get; } =
        typeof(CheckReport).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;

    public string Platform { get; } = RuntimeInformation.RuntimeIdentifier;

    public string Runtime { get; } = RuntimeInformation.FrameworkDescription;

    public string Cpu { get; } = Kernels.Devices.List()[0].Name;

    public int CpuThreads { get; } = Environment.ProcessorCount;
}

/// <summary>One device's part of it.</summary>
internal sealed record DeviceReport(string Backend, int Index, string Name, int ComputeUnits, long MemoryBytes)
{
    public bool Passed => Checks.All(check => check.Problem is null) && Speeds.All(speed => speed.Problem is null);

    public string? Driver { get; set; }

    public List<CheckResult> Checks { get; } = [];

    public List<Speed> Speeds { get; } = [];

    /// <summary>The device's own results of <c>bench</c>, with its measured peaks.</summary>
    public List<BenchResult> Results { get; } = [];
}

/// <summary>How many numbers were compared with the CPU's, and what was wrong, if anything.</summary>
internal sealed record CheckResult(string Name, int Numbers, string? Problem = null);

/// <summary>The candidates, evaluations or fits a second of some work, on the CPU and on the device.</summary>
internal sealed record Speed(string Work, string Precision, int Size, double Cpu, double Device, string? Problem = null);
