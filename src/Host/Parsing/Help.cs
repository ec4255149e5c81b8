using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace CurveSwarm.Host;

/// <summary>The help, with commands and options under their topics. System.CommandLine's own layout has no headings.</summary>
internal sealed class Help(Terminal terminal) : SynchronousCommandLineAction
{
    private const int CommandColumn = 12, OptionColumn = 26;

    public override bool ClearsParseErrors => true;

    public static void Install(RootCommand root, Terminal terminal)
    {
        foreach (Option option in root.Options)
        {
            if (option is HelpOption)
            {
                option.Action = new Help(terminal);
            }
        }
    }

    public override int Invoke(ParseResult parseResult)
    {
        var page = new TextPage(terminal.Output, terminal.Columns);
        if (parseResult.CommandResult.Command is ToolCommand command)
        {
            WriteCommand(page, command);
        }
        else
        {
            WriteOverview(page, parseResult.RootCommandResult.Command);
        }

        return ExitStatus.Done;
    }

    private static void WriteOverview(TextPage page, Command root)
    {
        page.Paragraph(root.Description!);
        page.Heading("Usage:");
        page.CommandLine("curveswarm COMMAND [options]");
        page.CommandLine("curveswarm COMMAND --help");
        page.CommandLine("curveswarm --version");
        IGrouping<Topic, ToolCommand>[] groups = Grouped(root.Subcommands.Cast<ToolCommand>(), command => command.Topic);
        foreach (IGrouping<Topic, ToolCommand> group in groups)
        {
            page.Heading(group.Key.Heading + ":");
            foreach (ToolCommand command in group)
            {
                page.Row(command.Name, command.Description!, CommandColumn);
            }
        }

        WriteExamples(page, groups.Select(group => group.First().Examples[0]));
    }

    private static void WriteCommand(TextPage page, ToolCommand command)
    {
        page.Paragraph($"{command.Description} {command.Details}");
        string arguments = string.Concat(command.Arguments.Select(argument => argument.Name + " "));
        page.Heading($"Usage: curveswarm {command.Name} {arguments}[options]");
        foreach (Argument argument in command.Arguments)
        {
            page.Row(argument.Name, argument.Description!, OptionColumn);
        }

        foreach (IGrouping<Topic, Option> group in Grouped(command.Options, command.TopicOf))
        {
            page.Heading(group.Key.Heading + ":");
            foreach (Option option in group)
            {
                string names = string.Join(", ", [.. option.Aliases, option.Name]);
                page.Row($"{names} {option.HelpName}".TrimEnd(), option.Description!, OptionColumn);
            }
        }

        WriteExamples(page, command.Examples);
    }

    private static void WriteExamples(TextPage page, IEnumerable<string> examples)
    {
        page.Heading("Examples:");
        foreach (string example in examples)
        {
            page.CommandLine(example);
        }
    }

    private static IGrouping<Topic, T>[] Grouped<T>(IEnumerable<T> items, Func<T, Topic> topicOf) =>
        [.. items.GroupBy(topicOf).OrderBy(group => Array.IndexOf(Topic.All, group.Key))];
}
