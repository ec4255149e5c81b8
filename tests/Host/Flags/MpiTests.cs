using System.Diagnostics;
using System.Text.Json;

namespace CurveSwarm.Tests;

/// <summary>Real jobs on this machine, under each MPI that is installed.</summary>
public sealed class MpiTests : IDisposable
{
    // The back end is named, because auto would try any GPU on the longer jobs, and a report says where its run ended.
    private static readonly string[] Islands =
        ["merge", Examples.File("hook.json"), "--degree", "6", "--solver", "beeso,de", "--islands", "4", "--migration-interval",
            "20", "--backend", "simd", "--json"];

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Launchers => ["mpich", "openmpi"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Launchers))]
    public void Four_islands_give_the_same_bytes_on_any_number_of_ranks(string mpi)
    {
        string[] args = [.. Islands, "--generations", "110"];
        string expected = Tool.Run(args).Output;
        foreach (ToolResult job in new[] { 2, 3, 5 }.Select(ranks => Tool.Finish(Launch(mpi, ranks, args))))
        {
            Assert.Equal((0, expected), (job.Status, job.Output));
        }
    }

    [Fact]
    public void A_formula_has_the_same_minimum_on_two_ranks()
    {
        string[] args = ["minimize", "-x*y", "--subject-to", "x + 2*y <= 7", "--bound", "x=0:",
            "--islands", "2", "--generations", "60", "--json"];
        ToolResult job = Tool.Finish(Launch("mpich", 2, args));
        Assert.Equal((0, Tool.Run(args).Output), (job.Status, job.Output));
    }

    [Theory]
    [InlineData("--generations", "333")]
    [InlineData("--stagnation", "5")]
    public void Ranks_that_meet_less_often_than_every_generation_keep_the_same_history(string rule, string value)
    {
        string[] args = [.. Islands, rule, value, "--history"];
        Assert.Equal(0, Tool.Run([.. args, _folder["alone.csv"]]).Status);
        Assert.Equal(0, Tool.Finish(Launch("mpich", 2, [.. args, _folder["ranks.csv"]])).Status);
        Assert.Equal(File.ReadAllText(_folder["alone.csv"]), File.ReadAllText(_folder["ranks.csv"]));
    }

    [Theory]
    [MemberData(nameof(Launchers))]
    public void A_job_with_one_rank_killed_resumes_on_other_ranks_to_the_same_bytes(string mpi)
    {
        string[] args = [.. Islands, "--population", "4000", "--generations", "1000"];
        string[] saving = [.. args, "--checkpoint", _folder["run"]];
        Process job = Launch(mpi, 2, saving);
        ProcessTests.WaitUntil(() => File.Exists(_folder["run"]));
        using (Process victim = Process.GetProcessById(RankOne()))
        {
            victim.Kill();
        }

        Assert.NotEqual(0, Tool.Finish(job).Status);

        // The islands migrate at least twice more.
        string[] end = ProcessTests.EndAfter(args, _folder["run"], evaluations: 4 * 4000 * 45);
        Assert.Equal(Tool.Run([.. args, .. end]).Output, Tool.Finish(Launch(mpi, 3, [.. saving, .. end])).Output);
    }

    [Theory]
    [MemberData(nameof(Launchers))]
    public void A_rank_that_fails_ends_the_job_with_its_message(string mpi)
    {
        // The second rank is given an input that does not exist.
        string[] other = ["dotnet", Tool.Assembly, .. Islands.Select(arg => arg.Replace("hook.json", "absent.json")), "--mpi"];
        ToolResult job = Tool.Finish(Launch(mpi, 1, Islands, [":", "-n", "1", .. other]));
        Assert.Equal((2, ""), (job.Status, job.Output));
        Assert.Contains(
            "absent.json",
            Assert.Single(job.Error.Split('\n'), line => line.StartsWith("error: rank 1:", StringComparison.Ordinal)));
    }

    [Theory]
    [MemberData(nameof(Launchers))]
    public void A_comparison_gives_the_same_values_on_three_ranks(string mpi)
    {
        string[] args = ["compare", Examples.File("loop.json"), "--degree", "4", "--solvers", "pso,hho", "--runs", "4",
            "--evaluations", "2000", "--json"];
        static IEnumerable<string> Values(ToolResult result) =>
            JsonDocument.Parse(result.Output)
                .RootElement.GetProperty("results")
                .EnumerateArray()
                .Select(row => row.GetProperty("values").ToString());
        Assert.Equal(Values(Tool.Run(args)), Values(Tool.Finish(Launch(mpi, 3, args))));
    }

    [Fact]
    public void A_missing_library_says_what_to_install()
    {
        ToolResult result = Tool.Finish(Tool.Start([.. Islands, "--mpi"], ("CURVESWARM_MPI_LIBRARY", _folder["absent.so"])));
        Assert.Equal(1, result.Status);
        Assert.Contains("Install MPICH or Open MPI", result.Error);
    }

    /// <summary>Starts any command under one of the launchers, or skips the test.</summary>
    internal static Process Exec(string mpi, int ranks, string[] command, params (string Name, string Value)[] environment)
    {
        string launcher = "/usr/bin/mpiexec." + mpi;
        Optional.Require(mpi, File.Exists(launcher));

        // Both are told to stay on this machine: by forking, and by shared memory alone.
        string[] options = mpi == "mpich"
            ? ["-launcher", "fork", "-hosts", "localhost"]
            : ["--allow-run-as-root", "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"];
        return Tool.StartProgram(launcher, [.. options, "-n", $"{ranks}", .. command], environment);
    }

    private static Process Launch(string mpi, int ranks, string[] args, string[]? more = null) =>
        Exec(mpi, ranks, ["dotnet", Tool.Assembly, .. args, "--mpi", .. more ?? []]);

    /// <summary>Rank 1 of this test's own job, which alone has this folder on its command line.</summary>
    private int RankOne() => Process.GetProcessesByName("dotnet").Select(process => process.Id).Single(id =>
    {
        try
        {
            return File.ReadAllText($"/proc/{id}/cmdline").Contains(_folder.Folder, StringComparison.Ordinal)
                && File.ReadAllText($"/proc/{id}/environ")
                    .Split('\0')
                    .Any(entry => entry is "PMI_RANK=1" or "OMPI_COMM_WORLD_RANK=1");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    });
}
