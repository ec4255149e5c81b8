using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using System.Text.Json;

namespace CurveSwarm.Tests;

/// <summary>What only a process of its own can show: signals, the environment, and which assemblies load.</summary>
public sealed class ProcessTests : IDisposable
{
    private static readonly string Hook = Examples.File("hook.json");
    private static readonly string Everyone = string.Join(',', Optimizer.Names);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("--solver everyone --islands 17 --population 9000 --generations 12 --migration-interval 5")]
    [InlineData("--solver beeso --metric max --precision single")]
    [InlineData("--family sg-bezier --free-shape --ends g1")]
    [InlineData("--metric l1")]
    public void One_seed_gives_the_same_bytes_on_any_threads_and_without_avx_512(string options)
    {
        // On a busy machine, auto would try the stand-in's GPU, whose single precision has other bytes.
        string[] args =
            ["merge", Hook, "--degree", "6", "--json", "--backend", "simd", .. options.Replace("everyone", Everyone).Split(' ')];
        ToolResult expected = Tool.Run([.. args, "--threads", "1"]);
        Assert.Equal(0, expected.Status);
        foreach (int threads in new[] { 2, Math.Max(2, Environment.ProcessorCount) }.Distinct())
        {
            Assert.Equal(expected.Output, Tool.Run([.. args, "--threads", $"{threads}"]).Output);
        }

        if (Avx512F.IsSupported)
        {
            Assert.Equal(expected.Output, Tool.Finish(Tool.Start(args, ("DOTNET_EnableAVX512", "0"))).Output);
        }
    }

    [Fact]
    public void A_closed_pipe_ends_the_help_quietly()
    {
        using Process process = Tool.Start(["evaluate", "--help"]);
        process.StandardOutput.Close();
        Assert.Equal("", process.StandardError.ReadToEnd());
    }

    [Fact]
    public void Differential_evolution_gives_the_same_bytes_without_memory_for_its_rows()
    {
        string[] args =
            ["merge", Hook, "--degree", "6", "--ends", "none", "--solver", "de", "--population", "500000", "--generations", "2",
                "--json"];
        ToolResult cramped = Tool.Finish(Tool.Start(args, ("DOTNET_GCHeapHardLimit", "0x10000000")));
        Assert.Equal((0, Tool.Run(args).Output), (cramped.Status, cramped.Output));
    }

    [Fact]
    public void That_switch_really_turns_avx_512_off() =>
        Assert.DoesNotContain("512-bit", Tool.Finish(Tool.Start(["devices"], ("DOTNET_EnableAVX512", "0"))).Output);

    [Fact]
    public void An_island_of_every_optimizer_survives_being_killed_at_random_moments()
    {
        string[] args = ["merge", Hook, "--degree", "6", "--json", "--solver", Everyone, "--islands", "17", "--population", "300",
            "--generations", "1200", "--backend", "simd"];
        string[] saving = [.. args, "--checkpoint", _folder["run"]];
        var random = new Random(8);
        int kills = 0;
        for (int round = 0; round < 3; round++)
        {
            DateTime before = File.GetLastWriteTimeUtc(_folder["run"]);
            using Process process = Tool.Start(saving);
            WaitUntil(() => process.HasExited || File.GetLastWriteTimeUtc(_folder["run"]) != before);
            kills += process.WaitForExit(random.Next(200)) ? 0 : 1;
            process.Kill();
            process.WaitForExit();
        }

        Assert.NotEqual(0, kills);
        string[] end = EndAfter(args, _folder["run"], evaluations: 17 * 300 * 110);
        Assert.Equal(Tool.Run([.. args, .. end]).Output, Tool.Run([.. saving, .. end]).Output);
    }

    [Theory]
    [InlineData("-INT")]
    [InlineData("-TERM")]
    public void A_signal_even_if_sent_twice_saves_the_checkpoint_and_writes_the_best_so_far(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This needs Unix signals.");
        string[] args = ["merge", Hook, "--degree", "6", "--solver", "de", "--generations", "2000000000", "--backend", "simd",
            "--checkpoint", _folder["run"], "-o", _folder["out.json"]];

        // A shell starts background jobs with SIGINT ignored, and children inherit that.
        Process process = OperatingSystem.IsLinux()
            ? Tool.StartProgram("env", ["--default-signal=INT", "dotnet", Tool.Assembly, .. args])
            : Tool.Start(args);
        WaitUntil(() => File.Exists(_folder["run"]));
        Tool.Finish(Tool.StartProgram("sh", ["-c", $"kill {signal} {process.Id}; sleep 0.002; kill {signal} {process.Id}"]));
        Assert.Equal(130, Tool.Finish(process).Status);

        // A stopping rule that the checkpoint already meets shows exactly where it stands.
        Assert.Equal(File.ReadAllText(_folder["out.json"]), Tool.Run([.. args[..^2], "--max-evaluations", "1", "--json"]).Output);
    }

    [Fact]
    public void The_default_back_end_loads_ilgpu_only_for_a_job_that_is_long_enough_to_try_a_gpu()
    {
        string tool = Path.GetFileName(Tool.Assembly);
        string[] files = Directory.GetFiles(Path.GetDirectoryName(Tool.Assembly)!);
        foreach (string file in files.Where(file => !Path.GetFileName(file).StartsWith("ILGPU", StringComparison.Ordinal)))
        {
            File.Copy(file, _folder[Path.GetFileName(file)]);
        }

        ToolResult Merge(params string[] more) => Tool.Finish(Tool.StartProgram(
            "dotnet", [_folder[tool], "merge", Hook, "--degree", "6", "--solver", "beeso", .. more]));

        Assert.Equal(0, Merge().Status);
        Assert.Equal(0, Merge("--backend", "simd", "--generations", "2000000000", "--max-evaluations", "2000000").Status);
        Assert.Contains("ILGPU", Merge("--backend", "ilgpu-cpu").Error);
    }

    [Fact]
    public void A_kernel_that_a_driver_rejects_is_reported_with_the_build_log()
    {
        Optional.Require(Backend.Opencl);
        Assert.SkipWhen(
            Devices.List().Any(device => device.Backend == Backend.Opencl && device.IsGpu), "This needs OpenCL without a GPU.");

        // Only our kernels use this keyword.
        ToolResult result = Tool.Finish(Tool.Start(
            ["merge", Hook, "--degree", "6", "--solver", "pso", "--backend", "opencl"],
            ("POCL_EXTRA_BUILD_FLAGS", "-Drestrict=+")));
        Assert.Equal(1, result.Status);
        Assert.Matches("could not compile the kernel: CL_BUILD_PROGRAM_FAILURE.*expected", result.Error);
    }

    /// <summary>
    /// The option that ends a merge so much later than its checkpoint. A run must be long if it is to be killed in time on any
    /// machine, but need not be followed to its end.
    /// </summary>
    internal static string[] EndAfter(string[] args, string checkpoint, long evaluations)
    {
        File.Copy(checkpoint, checkpoint + ".copy");
        ToolResult saved = Tool.Run([.. args, "--checkpoint", checkpoint + ".copy", "--max-evaluations", "1"]);
        JsonElement segment = JsonElement.Parse(saved.Output).GetProperty("paths")[0].GetProperty("segments")[0];
        return ["--max-evaluations", $"{segment.GetProperty("report").GetProperty("evaluations").GetInt64() + evaluations}"];
    }

    internal static void WaitUntil(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(10))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(1), "The process never got that far.");
        }
    }
}
