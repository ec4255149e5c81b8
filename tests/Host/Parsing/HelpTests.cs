using System.CommandLine;
using System.Text;
using System.Text.RegularExpressions;
using CurveSwarm.Host;

namespace CurveSwarm.Tests;

public sealed class HelpTests
{
    public static TheoryData<string> Names => [.. Cli.Commands().Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_option_stands_once_under_its_topic_with_the_common_ones_first(string name)
    {
        ToolCommand command = Named(name);
        string[] sections = Help(80, name).Split("\n\n");

        Assert.StartsWith(Topic.Common.Heading, sections[2]);
        foreach (Option option in command.Options)
        {
            string section = Assert.Single(sections, each => Regex.IsMatch(each, $@"\n  (-\w, )?{option.Name}\s"));
            Assert.StartsWith(command.TopicOf(option).Heading + ":", section);
            Assert.Contains(command.TopicOf(option), Topic.All);
            Assert.Contains(option.Description!, OneLine(section));
        }

        Assert.InRange(command.Options.Count(option => command.TopicOf(option) == Topic.Common), 1, 10);
    }

    [Fact]
    public void Every_command_stands_once_under_its_topic()
    {
        string[] sections = Help(80).Split("\n\n");

        Assert.StartsWith(Topic.FewerControls.Heading, sections[2]);
        foreach (ToolCommand command in Cli.Commands())
        {
            Assert.StartsWith(command.Topic.Heading, Assert.Single(sections, each => each.Contains($"\n  {command.Name} ")));
        }
    }

    [Theory]
    [InlineData(80)]
    [InlineData(120)]
    public void The_help_fills_the_width_and_keeps_its_examples_whole(int columns)
    {
        Assert.InRange(Help(columns).Split('\n').Max(line => line.Length), columns - 10, columns);
        foreach (ToolCommand command in Cli.Commands())
        {
            string help = Help(columns, command.Name);
            Assert.All(help.Split('\n'), line => Assert.InRange(line.Length, 0, columns));
            Assert.All(command.Examples, example => Assert.Contains(example, OneLine(help.Replace("\\\n", ""))));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_examples_parse(string name)
    {
        var root = new RootCommand { Named(name) };

        Assert.All(Named(name).Examples, example => Assert.Empty(root.Parse(example["curveswarm ".Length..]).Errors));
    }

    [Fact]
    public void The_help_names_every_optimizer_and_family()
    {
        static IEnumerable<string> Listed(string list) =>
            Regex.Replace(list, @" \(.*?\)", "").Split([", or ", " or ", ", "], StringSplitOptions.None).Order();

        Assert.Equal(Optimizer.Names.Order(), Listed(SwarmFlags.Optimizers));
        Assert.Equal(Family.All.Except([Family.Arc]).Select(family => family.Name).Order(), Listed(ProblemFlags.Families));
    }

    private static ToolCommand Named(string name) => Cli.Commands().First(command => command.Name == name);

    private static string OneLine(string text) => Regex.Replace(text, @"\s+", " ");

    private static string Help(int columns, params string[] command)
    {
        using var output = new MemoryStream();
        using var terminal = new Terminal(() => Stream.Null, output, Stream.Null) { Columns = columns };
        Assert.Equal(0, Cli.Run([.. command, "--help"], terminal));
        return Encoding.UTF8.GetString(output.ToArray()).ReplaceLineEndings("\n");
    }
}
