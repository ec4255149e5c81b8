using System.CommandLine;
using CurveSwarm.Host;

namespace CurveSwarm.Tests;

/// <summary>A script that was written for a release must keep working.</summary>
public class ReleasedCommandTests
{
    public static TheoryData<string, string> Usages =>
        [.. from release in Release.All from usage in Release.Table(release, "options.txt").Keys select (release, usage)];

    [Theory]
    [MemberData(nameof(Usages))]
    public void Every_option_in_its_help_still_parses(string release, string usage)
    {
        var root = new RootCommand();
        foreach (ToolCommand command in Cli.Commands())
        {
            root.Subcommands.Add(command);
        }

        // An option reads as in "-o, --output <FILE>", and its placeholder serves as a value.
        foreach (string option in Release.Table(release, "options.txt")[usage])
        {
            ILookup<bool, string> words = option.Replace(", ", " ").Split(' ').ToLookup(word => word.StartsWith('-'));
            Assert.All(words[true], name => Assert.Empty(root.Parse([.. usage.Split(' '), name, .. words[false]]).Errors));
        }
    }

    [Theory]
    [InlineData("simplify")]
    [InlineData("arcs")]
    public void A_file_with_no_paths_passes_through_with_a_warning(string command)
    {
        string file = Release.File("1.0", "curves/surface.json");
        ToolResult result = Tool.Run(command, file, "--tolerance", "0.1", "--json");
        Assert.Equal((0, File.ReadAllText(file)), (result.Status, result.Output));
        Assert.Contains("it has no paths", result.Error);
    }
}
