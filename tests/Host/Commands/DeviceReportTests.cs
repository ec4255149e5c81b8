using System.Text.Json;

namespace CurveSwarm.Tests;

/// <summary>What the tool tells its user about where a swarm lives, and what that costs.</summary>
public sealed class DeviceReportTests : IDisposable
{
    private static readonly string Hook = Examples.File("hook.json");
    private static readonly string[] Merge = ["merge", Hook, "--degree", "3", "--split", "arc-length", "--generations", "4"];
    private static readonly string[] Bench = ["bench", "--workload", "default", "--threads", "1", "--seconds", "0.01"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_profile_on_the_cpu_has_times_and_no_traffic()
    {
        ToolResult result = Tool.Run(
            "reduce", Hook, "--degree", "2", "--solver", "pso", "--generations", "4", "--profile-json", _folder["profile.json"]);
        Assert.Equal((0, ""), (result.Status, result.Error));
        JsonElement profile = Profile();
        Assert.Equal(2, Number(profile, "searches"));
        Assert.All(["randomSeconds", "updateSeconds", "kernelSeconds"], key => Assert.True(Number(profile, key) > 0, key));
        Assert.All(
            ["residentSearches", "transferSeconds", "bytesPerGeneration", "launchesPerGeneration"],
            key => Assert.Equal(0, Number(profile, key)));
    }

    [Theory]
    [InlineData("pso", true)]
    [InlineData("hho", false)]
    public void A_profile_says_whether_the_swarm_stayed_on_the_device(string solver, bool resides)
    {
        CudaStandIn.Require();
        ToolResult result = Tool.Run(
            [.. Merge, "--solver", solver, "--backend", "cuda", "--profile", "--profile-json", _folder["profile.json"]]);
        JsonElement profile = Profile();
        double bytes = Number(profile, "bytesPerGeneration"), launches = Number(profile, "launchesPerGeneration");
        Assert.Equal(resides ? 1 : 0, Number(profile, "residentSearches"));
        Assert.Equal(resides, bytes < 50 * sizeof(double));
        Assert.True(launches >= 1);
        Assert.Contains($"resident on a device: {(resides ? "yes" : "no")}", result.Error);
        Assert.Contains(FormattableString.Invariant($"{bytes:F0} bytes over the link, {launches:F1} launches"), result.Error);
    }

    [Fact]
    public void A_profile_is_refused_before_the_search_if_it_cannot_be_written()
    {
        ToolResult result =
            Tool.Run([.. Merge, "--solver", "pso", "-o", _folder["out.json"], "--profile-json", _folder["absent/profile.json"]]);
        Assert.NotEqual(0, result.Status);
        Assert.Contains("absent", result.Error);
        Assert.False(File.Exists(_folder["out.json"]));
    }

    [Theory]
    [InlineData("simd", false)]
    [InlineData("cuda", true)]
    public void Bench_times_whole_runs(string backend, bool resides)
    {
        if (resides)
        {
            CudaStandIn.Require();
        }

        ToolResult result = Tool.Run([.. Bench, "--population", "64", "--backend", backend, "--json"]);
        JsonElement[] runs = [.. JsonDocument.Parse(result.Output).RootElement.GetProperty("runs").EnumerateArray()];
        Assert.Equal(["pso", "de", "beeso"], runs.Select(run => run.GetProperty("optimizer").GetString()));
        Assert.All(runs, run =>
        {
            Assert.True(Number(run, "evaluationsPerSecond") > 0);
            Assert.Equal(resides, run.GetProperty("resident").GetBoolean());
            Assert.Equal(resides, Number(run, "launchesPerGeneration") > 0);
            Assert.InRange(Number(run, "bytesPerGeneration"), resides ? 1 : 0, resides ? 4096 : 0);
        });
    }

    [Fact]
    public void Bench_lists_whole_runs_even_for_a_batch_too_small_for_a_swarm() =>
        Assert.Matches(@"beeso +\d+ +\d+\.\d\d +no +0 +0\.0", Tool.Run([.. Bench, "--population", "1"]).Output);

    [Theory]
    [InlineData("merge", "--solver", "pso")]
    [InlineData("compare", "--solvers", "pso", "--runs", "1")]
    public void A_swarm_too_large_for_the_device_gets_a_warning(params string[] command)
    {
        using var standIn = CudaStandIn.Watch();
        standIn.CapMemory(3 << 20);
        ToolResult result = Tool.Run(
        [
            .. command, Hook, "--degree", "3", "--split", "arc-length", "--population", "25000", "--generations", "1",
            "--backend", "cuda",
        ]);
        Assert.Matches("warning: .*the swarm is copied to the device for every batch", result.Error);
        Assert.Equal(0, result.Status);
    }

    [Theory]
    [InlineData("biarc", "knots/circle.csv", "--rule", "free")]
    [InlineData("fair", "arch.json")]
    [InlineData("fair", "canopy.json")]
    public void So_does_a_job_of_small_searches_and_only_once(string command, string file, params string[] options)
    {
        using var standIn = CudaStandIn.Watch();
        standIn.CapMemory(1 << 18);
        ToolResult result = Tool.Run(
            [command, Examples.File(file), .. options, "--population", "6000", "--generations", "1", "--backend", "cuda"]);
        Assert.Single(result.Error.Split('\n'), line => line.Contains("warning: the swarm is copied"));
        Assert.Equal(0, result.Status);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false, "--device", "0")]
    public void Islands_spread_over_the_devices_unless_one_is_named(bool usesSecond, params string[] device)
    {
        using var standIn = CudaStandIn.Watch();
        Assert.Equal(0, Tool.Run([.. Merge, "--solver", "pso", "--islands", "2", "--backend", "cuda", .. device]).Status);
        Assert.Equal(usesSecond, standIn.Counters(device: 1).Launches > 0);
    }

    private static double Number(JsonElement element, string key) => element.GetProperty(key).GetDouble();

    private JsonElement Profile() => JsonDocument.Parse(File.ReadAllText(_folder["profile.json"])).RootElement;
}
