using static CurveSwarm.Tests.Formats;

namespace CurveSwarm.Tests;

/// <summary>The tool in a process of its own, with a limit on its heap.</summary>
public sealed class MemoryTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("2500", "limit of 10 million points")]
    [InlineData("2000", "GB of memory")]
    public void An_array_of_blocks_that_is_too_large_is_refused(string side, string cause)
    {
        string array = _folder.Write("a.dxf", File.ReadAllText(Repository.Fault("array.dxf")).Replace("2500", side));
        AssertRefused(cause, Run(megabytes: 1024, "convert", array, "--json"));
    }

    [Fact]
    public void Copies_in_SVG_that_would_not_fit_are_refused()
    {
        string levels = string.Concat(Enumerable.Range(0, 6).Select(i =>
            $"<g id='e{i + 1}'>{string.Concat(Enumerable.Repeat($"<use href='#e{i}'/>", 10))}</g>"));
        string drawing = _folder.Write("a.svg", Svg("<line id='e0' x2='1'/>" + levels));
        AssertRefused("GB of memory", Run(megabytes: 256, "convert", drawing, "--json"));
    }

    [Fact]
    public void A_grid_of_700_by_700_is_fitted_in_half_a_gigabyte_and_refused_in_too_little()
    {
        const int Side = 700;
        static string Row(double x, double y) =>
            FormattableString.Invariant($"{x:F5},{y:F5},{2 * Math.Sin(x * x / 300 + y / 3) * Math.Cos(y / 2):F6}");
        File.WriteAllLines(_folder["a.csv"], Enumerable.Range(0, Side * Side).Select(k => Row(k % Side / 7.0, k / Side / 7.0)));
        string[] line = ["spline", _folder["a.csv"], "--grid", "700", "--tolerance", "0.01"];
        ToolResult fitted = Run(megabytes: 512, line);
        Assert.True(fitted.Status == 0, $"Status {fitted.Status}: {fitted.Error}");
        Assert.Matches(@"700 × 700 controls to \d\d × \d\d, proven", fitted.Output);
        AssertRefused("490,000 points needs at least", Run(megabytes: 128, line));
    }

    private static ToolResult Run(long megabytes, params string[] line) =>
        Tool.Finish(Tool.Start(line, ("DOTNET_GCHeapHardLimit", $"{megabytes << 20:X}")));

    private static void AssertRefused(string cause, ToolResult run)
    {
        Assert.Contains(cause, run.Error);
        Assert.Equal(2, run.Status);
    }
}
