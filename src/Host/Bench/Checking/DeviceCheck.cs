using System.Text.RegularExpressions;

namespace CurveSwarm.Host;

/// <summary>Compares a device's results with the CPU's, and then, if they agree, its speed.</summary>
/// <param name="device">The device.</param>
/// <param name="population">The size of all the work, or null for sizes that suit the device.</param>
/// <param name="seconds">How long to time each piece of work, or 0 for no times.</param>
/// <param name="terminal">Is told of each result as it comes.</param>
internal sealed partial class DeviceCheck(DeviceInfo device, int? population, double seconds, Terminal terminal)
{
    // Odd, and large enough for ranking to take several blocks.
    private const int CheckedPopulation = 4163;

    private const double SingleTolerance = 1e-3;

    private static readonly EvaluatorOptions OnCpu = new() { Backend = Backend.Simd };

    private readonly EvaluatorOptions _onDevice = new() { Backend = device.Backend, Device = device.Index };
    private readonly DeviceReport _report =
        new(device.Backend.Name(), device.Index, device.Name, device.ComputeUnits, device.MemoryBytes);

    public DeviceReport Run()
    {
        terminal.Output.WriteLine($"{device.Backend.Name()} {device.Index}: {device.Name}");
        Check("opening it", () =>
        {
            _report.Driver = Drivers.Describe(Devices.Open(device.Backend, device.Index));
            return (0, null);
        });
        if (_report.Passed)
        {
            CheckResults(Math.Min(population ?? CheckedPopulation, CheckedPopulation));
        }

        if (_report.Passed && seconds > 0)
        {
            Time(new DeviceSpeeds(OnCpu, _onDevice, population, seconds, _report.Results, terminal));
        }

        return _report;
    }

    /// <summary>Says where two results first disagree, and how often. Null if they never do.</summary>
    internal static string? Difference(double[] cpu, double[] device, Func<double, double, bool> agree)
    {
        if (cpu.Length != device.Length)
        {
            return $"it gave {device.Length} numbers, and the CPU {cpu.Length}";
        }

        int[] wrong = [.. Enumerable.Range(0, cpu.Length).Where(k => !agree(cpu[k], device[k]))];
        return wrong is [int first, ..]
            ? $"{wrong.Length} of {cpu.Length} numbers differ; number {first} is {device[first]:R}, and the CPU's {cpu[first]:R}"
            : null;
    }

    /// <summary>Processors differ in the sign and payload that they give a NaN.</summary>
    internal static bool HaveSameBits(double a, double b) =>
        BitConverter.DoubleToInt64Bits(a) == BitConverter.DoubleToInt64Bits(b) || (double.IsNaN(a) && double.IsNaN(b));

    /// <summary>A compiler's log may name files in its user's home.</summary>
    internal static string WithoutPaths(string message) => AbsolutePath().Replace(message, "(a file)");

    [GeneratedRegex("""(?<![\w)])(?:[A-Za-z]:)?(?:[\\/]+[^\\/:"']+)*[\\/]+[^\s\\/:"']+""")]
    private static partial Regex AbsolutePath();

    private void CheckResults(int size)
    {
        foreach (Exercise exercise in device.HasDoublePrecision ? Exercises.All(size) : [])
        {
            Compare(exercise, _onDevice, HaveSameBits);
        }

        Compare(
            Exercises.ForSinglePrecision(size),
            _onDevice with { Precision = Precision.Single },
            (cpu, single) => Math.Abs(single - cpu) <= SingleTolerance * Math.Abs(cpu));
    }

    private void Compare(Exercise exercise, EvaluatorOptions options, Func<double, double, bool> agree) =>
        Check(exercise.Name, () =>
        {
            double[] expected = exercise.Run(OnCpu);
            return (expected.Length, Difference(expected, exercise.Run(options), agree));
        });

    private void Check(string name, Func<(int Numbers, string? Problem)> check)
    {
        (int numbers, string? problem) = Attempt(check, failure => (0, failure));
        _report.Checks.Add(new(name, numbers, problem));
        terminal.Output.WriteLine(problem is null ? $"  ok      {name}" : $"  FAILED  {name}: {problem}");
    }

    private void Time(DeviceSpeeds speeds)
    {
        const string Columns = "  {0,-34} {1,-9} {2,9} {3,12:G3} {4,12:G3} {5,7:F2}";
        terminal.Output.WriteLine();
        terminal.Output.WriteLine(Columns, "millions a second", "precision", "size", "CPU", "device", "ratio");
        foreach ((string work, Func<Speed[]> measure) in speeds.All(device.HasDoublePrecision))
        {
            foreach (Speed speed in Attempt(measure, failure => [new Speed(work, "", 0, 0, 0, failure)]))
            {
                _report.Speeds.Add(speed);
                terminal.Output.WriteLine(
                    speed.Problem is null ? Columns : "  FAILED  {0}: {6}",
                    speed.Work, speed.Precision, speed.Size, speed.Cpu / 1e6, speed.Device / 1e6, speed.Device / speed.Cpu,
                    speed.Problem);
            }
        }
    }

    /// <summary>Any error belongs in the report, since a device's wrong numbers may upset any code that trusts them.</summary>
    private static T Attempt<T>(Func<T> work, Func<string, T> failed)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return failed(WithoutPaths(error.Message));
        }
    }
}
