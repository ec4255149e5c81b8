using System.Text.Json;
using CurveSwarm.Host;

namespace CurveSwarm.Tests;

/// <summary><c>devices --check</c>.</summary>
public sealed class DeviceCheckTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Report => _folder["report.json"];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_sound_device_passes_and_gets_a_report_with_nothing_private()
    {
        using var standIn = CudaStandIn.Watch();
        ToolResult result = Check("--seconds", "0");
        Assert.Equal((0, ""), (result.Status, result.Error));
        Assert.DoesNotContain("FAILED", result.Output);
        Assert.True(standIn.Counters().GraphLaunches > 0);
        Assert.Superset(
            new HashSet<string?>([.. Optimizer.Names, "formulas", "gradients", "many fits"]),
            Texts(OnlyDevice(passed: true), "checks", "name"));
        Assert.DoesNotContain(Path.GetTempPath(), File.ReadAllText(Report));
        Assert.DoesNotContain(Environment.MachineName, File.ReadAllText(Report));
    }

    [Fact]
    public void Each_workload_is_timed_on_both_sides()
    {
        using var standIn = CudaStandIn.Watch();
        using var terminal = new Terminal(() => Stream.Null, Stream.Null, Stream.Null);
        List<BenchResult> results = [];
        var timer = new DeviceSpeeds(
            new() { Backend = Backend.Simd }, new() { Backend = Backend.Cuda }, 16, 1e-3, results, terminal);
        ILookup<bool, Func<Speed[]>> work = timer.All(hasDoublePrecision: true)
            .ToLookup(each => each.Work == "scoring", each => each.Measure);
        List<Speed> speeds = [.. work[false].SelectMany(measure => measure())];

        // The stand-in would take long over the peaks.
        standIn.SkipKernels();
        speeds.AddRange(work[true].Last()());
        Assert.All(speeds, speed => Assert.True(speed is { Cpu: > 0, Device: > 0 }, speed.Work));
        Assert.Superset(
            new HashSet<string>(["scoring max, resident", "a whole run of descent", "many fits", "a small beeso, in graphs"]),
            speeds.Select(speed => speed.Work).ToHashSet());
        Assert.All(results, result => Assert.Equal(("cuda", "single"), (result.Backend, result.Precision)));
    }

    [Fact]
    public void A_device_that_computes_nothing_fails_every_comparison_and_is_not_timed()
    {
        using var standIn = CudaStandIn.Watch();
        standIn.SkipKernels();
        ToolResult result = Check();
        Assert.Equal(1, result.Status);
        Assert.StartsWith("error: CUDA stand-in 0 failed the check.", result.Error);
        Assert.Matches(@"FAILED  formulas: \d+ of \d+ numbers differ", result.Output);
        Assert.Equal(["  ok      opening it"], result.Output.Split('\n').Where(line => line.Contains(" ok ")));
        Assert.Empty(Texts(OnlyDevice(passed: false), "speeds", "work"));
    }

    [Fact]
    public void With_no_gpu_it_fails_and_writes_nothing()
    {
        CudaStandIn.Require();
        ToolResult result =
            Tool.Finish(Tool.Start(["devices", "--check", "-o", Report], ("CUDA_STAND_IN_INIT_ERROR", "100")));
        Assert.Equal(1, result.Status);
        Assert.StartsWith("error: there is no GPU to check.", result.Error);
        Assert.False(File.Exists(Report));
    }

    [Fact]
    public void A_busy_gpu_fails_with_the_drivers_reason()
    {
        CudaStandIn.Require();
        ToolResult result = Tool.Finish(Tool.Start(
            ["devices", "--check", "-o", Report], ("CUDA_STAND_IN_MULTIPROCESSORS", "4"), ("CUDA_STAND_IN_BUSY", "0")));
        Assert.Equal(1, result.Status);
        Assert.Contains("busy or unavailable", Assert.Single(Texts(OnlyDevice(passed: false), "checks", "problem")));
    }

    [Theory]
    [InlineData("--seconds needs --check", "--seconds", "1")]
    [InlineData("give --backend cuda", "--check", "--backend", "simd")]
    [InlineData("give --backend cuda", "--check", "--device", "1")]
    [InlineData("--seconds", "--check", "--seconds", "-1")]
    public void Bad_options_are_refused(string complaint, params string[] options)
    {
        ToolResult result = Tool.Run(["devices", .. options]);
        Assert.Equal(2, result.Status);
        Assert.Contains(complaint, result.Error);
    }

    [Theory]
    [InlineData(1.0, 1.0000000000000002, false)]
    [InlineData(0.0, -0.0, false)]
    [InlineData(double.NaN, -double.NaN, true)]
    public void One_bit_is_a_difference_but_not_in_a_nan(double cpu, double device, bool agrees) =>
        Assert.Equal(agrees, DeviceCheck.Difference([7, cpu], [7, device], DeviceCheck.HaveSameBits) is null);

    [Theory]
    [InlineData("error: /home/ann lee/.cache/k.cl:3:1: no", "error: (a file):3:1: no")]
    [InlineData(@"in 'C:\Users\ann\k.cl'", "in '(a file)'")]
    [InlineData("device(s) is/are busy", "device(s) is/are busy")]
    public void Paths_are_left_out_of_a_drivers_words(string message, string expected) =>
        Assert.Equal(expected, DeviceCheck.WithoutPaths(message));

    private static HashSet<string?> Texts(JsonElement device, string list, string key) =>
        [.. device.GetProperty(list).EnumerateArray().Select(item => item.GetProperty(key).GetString())];

    private ToolResult Check(params string[] options) => Tool.Run(
        ["devices", "--check", "--backend", "cuda", "--device", "0", "--population", "16", "-o", Report, .. options]);

    private JsonElement OnlyDevice(bool passed)
    {
        JsonElement report = JsonDocument.Parse(File.ReadAllText(Report)).RootElement;
        Assert.Equal(passed, report.GetProperty("passed").GetBoolean());
        return Assert.Single(report.GetProperty("devices").EnumerateArray());
    }
}
