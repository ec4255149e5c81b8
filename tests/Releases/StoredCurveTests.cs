using System.Text.Json.Nodes;

namespace CurveSwarm.Tests;

/// <summary>Every curve file that a release wrote must open whole, and mean what it meant.</summary>
public class StoredCurveTests
{
    public static TheoryData<string, string> Files => Release.FilesIn("curves");

    public static TheoryData<string> Merges =>
        [.. Release.Table("1.0", "curves.txt").Keys.Where(name => name.StartsWith("merged-", StringComparison.Ordinal))];

    [Theory]
    [MemberData(nameof(Files))]
    public void It_is_written_back_byte_for_byte(string release, string name)
    {
        string file = Release.File(release, $"curves/{name}.json");
        CurveDocument document = CurveFile.Read(file);
        Assert.Empty(document.Warnings);
        Assert.Equal(File.ReadAllText(file), Formats.Write(document));
    }

    [Theory]
    [MemberData(nameof(Merges))]
    public void A_merge_has_the_error_that_its_report_says(string name)
    {
        string file = Release.File("1.0", "curves/" + name);
        ToolResult measured = Tool.Run("error", Release.File("1.0", "curves/hook.json"), file, "--json");
        double reported = CurveFile.Read(file).Paths[0].Segments[0].Report!.Errors.Squared;
        Assert.Equal(reported, (double)JsonNode.Parse(measured.Output)!["errors"]!["squared"]!, 1e-9 * reported);
    }

    [Fact]
    public void A_surface_with_a_report_is_version_2_since_readers_of_version_1_refuse_the_key()
    {
        Surface patch = CurveFile.Read(Release.File("1.0", "curves/surface.json")).Surfaces[0];
        string reduced = Formats.Write(new([]) { Surfaces = [Fit.ReduceSurface(patch, new() { Degree = 2 })] });
        Assert.Contains("\"report\"", reduced);
        Assert.Contains("\"version\": 2", reduced);
    }
}
