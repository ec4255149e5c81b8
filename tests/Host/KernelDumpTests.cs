using System.Runtime.Versioning;
using CurveSwarm.Host;

namespace CurveSwarm.Tests;

public sealed class KernelDumpTests : IDisposable
{
    private const string Log = """
        ptxas info    : Function properties for Kernel_Fitness
            24 bytes stack frame, 16 bytes spill stores, 40 bytes spill loads
        ptxas info    : Used 158 registers, used 1 barriers, 2048 bytes smem, 416 bytes cmem[0]
        """;

    private readonly ScratchFolder _folder = new();

    private string[] Search =>
    [
        "merge", Repository.File("examples/hook.json"), "--degree", "4", "--solver", "pso", "--generations", "3",
        "--dump-kernels", _folder["code"],
    ];

    [Fact]
    public void A_search_writes_its_steps_in_both_languages()
    {
        Assert.Equal(0, Tool.Run(Search).Status);
        string[] files = Directory.GetFiles(_folder["code"], "*.ptx");
        Assert.Contains(files, file => Path.GetFileName(file).StartsWith("ParticleSwarm_", StringComparison.Ordinal));
        Assert.All(files, file => Assert.Contains(".entry", File.ReadAllText(file)));
        Assert.All(files, file => Assert.Contains("kernel void", File.ReadAllText(Path.ChangeExtension(file, ".cl"))));
    }

    [Fact]
    public void A_fit_writes_its_derivatives_and_its_step()
    {
        string data = Repository.File("examples/decay.csv");
        Assert.Equal(0, Tool.Run("fit", data, "--model", "count = a*exp(-k*time)", "--dump-kernels", _folder["code"]).Status);
        Assert.Contains(".entry", File.ReadAllText(_folder["code/Fitness_GaussNewton.ptx"]));
        Assert.Contains("kernel void", File.ReadAllText(_folder["code/Descent_StepControl.cl"]));
    }

    [Theory]
    [InlineData(Log, @"(?m)^merge +158 +16 +2048 +19%$")]
    [InlineData("ptxas fatal   : Unsupported .version", "warning: .*did not assemble .*merge.ptx: ptxas fatal")]
    [UnsupportedOSPlatform("windows")]
    public void What_an_assembler_on_the_path_says_is_reported(string log, string expected)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The assembler here is a shell script.");
        File.WriteAllText(_folder["ptxas"], $"#!/bin/sh\necho '{log}' >&2\n");
        File.SetUnixFileMode(_folder["ptxas"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        string path = $"{Path.GetDirectoryName(_folder["ptxas"])}:{Environment.GetEnvironmentVariable("PATH")}";
        ToolResult result = Tool.Finish(Tool.Start(Search, ("PATH", path)));
        Assert.Equal(0, result.Status);
        Assert.Matches(expected, result.Error);
    }

    [Theory]
    [InlineData(32, 0, 128, 64)]
    [InlineData(33, 0, 128, 48)]
    [InlineData(64, 0, 128, 32)]
    [InlineData(255, 0, 128, 8)]
    [InlineData(16, 0, 32, 32)]
    [InlineData(16, 48 << 10, 256, 24)]
    public void Occupancy_is_limited_by_registers_groups_or_shared_memory(int registers, int shared, int group, int warps) =>
        Assert.Equal(warps / 64.0, new KernelResources(registers, 0, shared).Occupancy(group));

    public void Dispose() => _folder.Dispose();
}
