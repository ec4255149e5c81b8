namespace CurveSwarm.Tests;

public class ConvertCommandTests
{
    private static readonly string Hook = Repository.File("examples/hook.json"), Bracket = Repository.File(
        "examples/bracket.svg");

    [Fact]
    public void A_change_of_family_and_degree_keeps_the_curve()
    {
        ToolResult result =
            Tool.RunWithInput(File.ReadAllText(Hook), "convert", "-", "--family", "BEZIER", "--degree", "5", "--json");
        CurvePath path = Formats.Read(result.Output).Paths[0];
        Assert.All(path.Segments, segment => Assert.Equal((Family.Bezier, 5), (segment.Family, segment.Degree)));
        Formats.AssertNear(CurveFile.Read(Hook).Paths[0].PointAt(1.3), path.PointAt(1.3));
    }

    [Fact]
    public void A_drawing_gives_the_same_cuts_by_way_of_the_curve_file()
    {
        using var folder = new ScratchFolder();
        Assert.StartsWith("Wrote 4 paths (22 segments)", Tool.Run("convert", Bracket, "-o", folder["a.JSON"]).Output);
        Tool.Run("convert", folder["a.JSON"], "-o", folder["a.nc"], "--tool-on", "M3\\nG4 P1");
        Assert.Contains("G0 X18.000 Y15.000\nM3\nG4 P1\n", File.ReadAllText(folder["a.nc"]));
        Assert.Equal(
            File.ReadAllText(folder["a.nc"]),
            Tool.Run("convert", Bracket, "-o", "-", "--format", "gcode", "--tool-on", "M3\nG4 P1").Output);
    }

    [Fact]
    public void Surfaces_become_meshes_and_bezier_patches()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write(
            "a.json",
            Formats.Write(CurveFile.Read(Repository.File("tests/Fixtures/1.0/curves/every-key.json")) with { Paths = [] }));
        Assert.Equal(0, Tool.Run("convert", file, "-o", folder["a.stl"], "--divisions", "3").Status);
        Assert.Equal(84 + 50 * 2 * 3 * 3, new FileInfo(folder["a.stl"]).Length);
        Surface patch = Formats.Read(Tool.Run("convert", file, "--family", "bezier", "--json").Output).Surfaces[0];
        Assert.Equal(Family.Bezier, patch.U.Family);
        Formats.AssertNear(CurveFile.Read(file).Surfaces[0].PointAt(0.3, 0.6), patch.PointAt(0.3, 0.6));
    }

    [Theory]
    [InlineData("a.json --degree 3", "path 1 ('hook'), segment 2: this wang-ball segment of degree 4 is not exactly")]
    [InlineData("a.svg", "--centre-lines")]
    [InlineData("a.svg --centre-lines", "'simplify'")]
    [InlineData("a.nc --centre-lines", "'arcs'")]
    [InlineData("a.stl", "only surfaces")]
    [InlineData("a.jsno", "Did you mean 'json'?")]
    [InlineData("a.json --feed 100", "only to G-code")]
    [InlineData("a.nc --units inhc", "Did you mean 'inch'?")]
    public void A_refusal_names_the_remedy_and_writes_nothing(string output, string remedy)
    {
        using var folder = new ScratchFolder();
        string[] words = output.Split(' ');
        ToolResult result = Tool.Run(["convert", Hook, "-o", folder[words[0]], .. words[1..]]);
        Assert.Equal((2, ""), (result.Status, result.Output));
        Assert.Contains(remedy, result.Error);
        Assert.Empty(Directory.GetFiles(folder.Folder));
    }

    [Theory]
    [InlineData("6", "SVG cannot hold a curve of degree 6")]
    [InlineData("3", "SVG cannot hold radii")]
    public void A_fit_that_the_format_could_not_hold_is_refused_before_the_search(string degree, string cause) =>
        Assert.StartsWith("error: " + cause, Tool.Run("merge", Hook, "--degree", degree, "-o", "-", "--format", "svg").Error);

    [Fact]
    public void On_a_full_disk_the_failure_is_reported_and_the_json_is_still_printed()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs /dev/full.");
        ToolResult result = Tool.Run("convert", Hook, "-o", "/dev/full", "--json");
        Assert.Equal((1, "error: cannot write '/dev/full': No space left on device.\n"), (result.Status, result.Error));
        Assert.Single(Formats.Read(result.Output).Paths);
    }
}
