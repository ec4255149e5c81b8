using System.Text.Json;
using System.Xml.Linq;

namespace CurveSwarm.Tests;

public sealed class MergeCommandTests : IDisposable
{
    private static readonly string Hook = Examples.File("hook.json");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Merge_writes_a_result_that_error_measures_alike()
    {
        ToolResult merge = Tool.Run(
            "merge",
            Hook,
            "--degree",
            "6",
            "-o",
            _folder["out.json"],
            "--plot",
            _folder["out.svg"],
            "--history",
            _folder["out.csv"]);
        Assert.Equal((0, ""), (merge.Status, merge.Error));
        Assert.Contains("0.000118913", merge.Output);
        Assert.Equal("svg", XDocument.Load(_folder["out.svg"]).Root!.Name.LocalName);
        FitReport stored = CurveFile.Read(_folder["out.json"]).Paths[0].Segments[0].Report!;
        Assert.Equal(stored.Errors.Squared, double.Parse(File.ReadLines(_folder["out.csv"]).Last().Split(',')[2]));

        JsonElement measured = JsonDocument.Parse(Tool.Run("error", Hook, _folder["out.json"], "--json").Output).RootElement;
        Assert.Equal(stored.Errors.MaxBound, measured.GetProperty("errors").GetProperty("maxBound").GetDouble());
        Assert.Equal(
            File.ReadAllText(_folder["out.json"]),
            Tool.RunWithInput(File.ReadAllText(Hook), "merge", "-", "--degree", "6", "--json").Output);
    }

    [Theory]
    [InlineData("--degree 0", 2, "--degree must be 1 or more")]
    [InlineData("--degree 31", 2, "limit of 30")]
    [InlineData("--degree six", 2, "not a whole number")]
    [InlineData("", 2, "--degree N is required")]
    [InlineData("--degree 4 --tolerance 1", 2, "either a degree or a tolerance")]
    [InlineData("--degre 4", 2, "Did you mean '--degree'")]
    [InlineData("--degree 4 --solver besso", 2, "Did you mean 'beeso'")]
    [InlineData("--degree 4 --family wangball", 2, "Did you mean 'wang-ball'")]
    [InlineData("--degree 4 --metric maxx", 2, "Did you mean 'max'")]
    [InlineData("--degree 4 --split arclength", 2, "Did you mean 'arc-length'")]
    [InlineData("--degree 4 --split 0.2,0.4", 2, "must have 1 split")]
    [InlineData("--degree 4 --split 1.5", 2, "between 0 and 1")]
    [InlineData("--degree 4 --family q-bezier --shape q=0", 2, "q must lie in (0, 1]")]
    [InlineData("--degree 4 --family arc", 2, "arc")]
    [InlineData("--degree 4 --solver exact --metric max", 2, "Use auto")]
    [InlineData("--degree 4 --solver pso --population 2000000000", 2, "past the limit")]
    [InlineData("--tolerance 1e-9 --split arc-length", 3, "no degree meets")]
    [InlineData("--degree 4 --backend cuda --device 99", 1, "cuda device")]
    public void A_mistake_gets_one_message_and_its_status(string options, int status, string expected)
    {
        ToolResult result = Tool.Run(
            ["merge", Hook, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), "-o", _folder["out.json"]]);
        Assert.Equal((status, ""), (result.Status, result.Output));
        Assert.Contains(expected, Assert.Single(result.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Empty(Directory.GetFiles(_folder.Folder));
    }

    [Theory]
    [InlineData("0.15", "-0.15", 2, "negative")]
    [InlineData("\"radii\":", "\"radii\"", 2, "line")]
    [InlineData("0.19, 0.17", "0.19, 0.42", 0, "segments 1 and 2 do not meet: the gap is 0.25")]
    public void A_faulty_file_is_named(string from, string to, int status, string expected)
    {
        ToolResult result = Tool.Run(
            "merge", _folder.Write("in.json", File.ReadAllText(Hook).Replace(from, to)), "--degree", "4");
        Assert.Equal(status, result.Status);
        Assert.Contains(expected, Assert.Single(result.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }

    [Theory]
    [InlineData("beeso", "ilgpu-cpu")]
    [InlineData("auto", "ilgpu-cpu")]
    [InlineData("beeso", "opencl")]
    public void A_named_back_end_scores_the_candidates(string solver, string backend)
    {
        Optional.Require(backend == "opencl" ? Backend.Opencl : Backend.IlgpuCpu);
        string[] args = ["merge", Hook, "--degree", "4", "--solver", solver, "--generations", "8", "--json"];
        FitReport device = ReportOf(Tool.Run([.. args, "--backend", backend]));
        FitReport simd = ReportOf(Tool.Run(args));
        Assert.Equal((backend, "simd"), (device.Backend, simd.Backend));
        Assert.Equal(simd.Errors.Squared, device.Errors.Squared, 1e-6 * simd.Errors.Squared);
    }

    [Fact]
    public void Single_precision_searches_well_and_reports_in_double()
    {
        ToolResult result = Tool.Run(
            "merge",
            Hook,
            "--degree",
            "6",
            "--split",
            "arc-length",
            "--solver",
            "lshade",
            "--precision",
            "single",
            "-o",
            _folder["out.json"]);
        Segment segment = CurveFile.Read(_folder["out.json"]).Paths[0].Segments[0];
        Assert.Equal(0, result.Status);
        Assert.Equal(0.00054570392, segment.Report!.Errors.Squared, 1e-7);
        Assert.Equal(
            ErrorOracle.Sampled(Examples.Hook, segment, segment.Report.Splits, Metric.Squared),
            segment.Report.Errors.Squared,
            1e-15);
    }

    [Fact]
    public void Options_that_a_solver_ignores_get_a_warning() =>
        Assert.Contains(
            "does not use --population, --islands",
            Tool.Run("merge", Hook, "--degree", "4", "--population", "9", "--islands", "2").Error);

    [Fact]
    public void Profiling_and_dumping_show_the_phases_and_the_device_code()
    {
        ToolResult result = Tool.Run(
            "merge", Hook, "--degree", "4", "--solver", "pso", "--profile", "--dump-kernels", _folder["code"]);
        Assert.All(["random numbers", "update", "transfer", "kernel"], phase => Assert.Contains(phase, result.Error));
        Assert.Contains(".entry", File.ReadAllText(_folder["code/merge.ptx"]));
        Assert.Contains("kernel void", File.ReadAllText(_folder["code/merge.cl"]));
    }

    [Theory]
    [InlineData("de,pso", ", with population 50 and 500 generations")]
    [InlineData(
        "portfolio,de", "; portfolio with its own population and 25,000 evaluations; de with population 50 and 500 generations")]
    [InlineData("portfolio --population 8 --evaluations 300", ", with population 8 or more and 300 evaluations")]
    [InlineData("de --max-evaluations 300", ", with population 50 and 300 evaluations")]
    [InlineData("exact,de,ga --generations 3 --time-limit 60", "; de, ga with population 50 and 3 generations or 60 s")]
    public void Compare_is_headed_by_what_ran(string solvers, string sizes) => Assert.StartsWith(
        $"The squared error over 1 run{sizes}.",
        Tool.Run(["compare", Hook, "--degree", "4", "--split", "arc-length", "--runs", "1", "--solvers", .. solvers.Split(' ')])
            .Output);

    [Fact]
    public void Compare_gives_a_table_a_file_and_a_plot()
    {
        string[] args = ["compare", Hook, "--degree", "4", "--split", "arc-length", "--solvers", "sca,de,exact", "--runs", "5",
            "--generations", "60"];
        Assert.Contains(
            "The proven optimum is", Tool.Run([.. args, "-o", _folder["table.csv"], "--plot", _folder["plot.svg"]]).Output);
        JsonElement[] rows =
            [.. JsonDocument.Parse(Tool.Run([.. args, "--json"]).Output).RootElement.GetProperty("results").EnumerateArray()];
        Assert.Equal(
            rows.Select(row => row.GetProperty("median").GetDouble()),
            File.ReadLines(_folder["table.csv"]).Skip(1).Select(line => double.Parse(line.Split(',')[2])));
        Assert.Equal([true, true, false], rows.Select(row => row.GetProperty("aboveOptimum").GetDouble() > 0));
        Assert.Contains("sca", XDocument.Load(_folder["plot.svg"]).Root!.Value);
    }

    [Fact]
    public void Papers_shows_auto_at_the_optimum_of_every_case()
    {
        JsonElement rows =
            JsonDocument.Parse(Tool.Run("papers", Examples.File("papers/cases.json"), "--runs", "1", "--json").Output)
                .RootElement.GetProperty("results");
        Assert.Equal(51, rows.GetArrayLength());
        Assert.All(rows.EnumerateArray(), row =>
        {
            Assert.Equal(
                1, row.GetProperty("auto")
                    .GetDouble() / PublishedCases.Named(row.GetProperty("name").GetString()!)
                    .Figure("optimum"), 1e-6);
            Assert.True(row.GetProperty("freed").GetDouble() < row.GetProperty("printed").GetDouble());
        });
    }

    [Fact]
    public void Bench_and_devices_print_the_documented_json()
    {
        string bench =
            Tool.Run("bench", "--json", "--workload", "free-split", "--population", "100", "--threads", "1", "--seconds", "0.01")
                .Output;
        JsonElement row = Assert.Single(JsonDocument.Parse(bench).RootElement.GetProperty("results").EnumerateArray());
        Assert.Equal(
            "free-split simd 100 1",
            $"{row.GetProperty("workload")} {row.GetProperty("backend")} {row.GetProperty("population")} "
            + $"{row.GetProperty("threads")}");
        Assert.True(row.GetProperty("candidatesPerSecond").GetDouble() > 0);
        Assert.Equal(
            "simd", JsonDocument.Parse(Tool.Run("devices", "--json").Output)
                .RootElement.GetProperty("devices")[0]
                .GetProperty("backend")
                .GetString());
    }

    [Fact]
    public void A_rational_curve_is_told_that_only_polynomials_were_tried_and_the_exact_way()
    {
        string arc = Repository.Fault("rational-arc.json"), summary = Tool.Run("reduce", arc, "--degree", "2").Output;
        Assert.Contains("proven optimal among curves without weights", summary);
        Assert.Matches("Only polynomials were tried.*'convert --degree 2'", summary);
        Assert.Equal(0, Tool.Run("convert", arc, "--degree", "2", "--json").Status);
        Assert.DoesNotContain("convert", Tool.Run("reduce", arc, "--degree", "1").Output);
        Assert.Contains("Only polynomials", Tool.Run("merge", Examples.File("bracket.svg"), "--degree", "5").Output);
        Assert.DoesNotContain("Only", Tool.Run("merge", Examples.File("hook.json"), "--degree", "5").Output);
    }

    private static FitReport ReportOf(ToolResult result) =>
        CurveFile.Read(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(result.Output))).Paths[0].Segments[0].Report!;

    [Fact]
    public void An_enclosure_is_not_promised_without_its_radii()
    {
        ToolResult run = Tool.Run("merge", Hook, "--degree", "3", "--enclose", "--centre-lines", "-o", _folder["out.svg"]);
        Assert.Equal(2, run.Status);
        Assert.Contains("--centre-lines would drop", run.Error);
    }
}
