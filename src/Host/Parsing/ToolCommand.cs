using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary>One command of the tool. It declares its options in its constructor and throws on bad input.</summary>
internal abstract class ToolCommand(Topic topic, string name, string description, params string[] examples)
    : Command(name, description)
{
    private readonly Dictionary<Option, Topic> _topics = [];
    private readonly List<Argument<string>> _inputs = [];

    public Topic Topic => topic;

    /// <summary>What its own help adds to the description, such as the meaning of its words.</summary>
    public string? Details { get; protected init; }

    /// <summary>Whole command lines, which its help shows.</summary>
    public IReadOnlyList<string> Examples => examples;

    /// <summary>Does the work, and returns an <see cref="ExitStatus"/>.</summary>
    public abstract int Run(ParseResult parsed, Terminal terminal);

    public Topic TopicOf(Option option) => _topics[option];

    /// <summary>Adds an option that takes one value. <paramref name="placeholder"/> stands for it in the help.</summary>
    public Option<string> AddValue(Topic topic, string name, string placeholder, string description) =>
        Declare(topic, new Option<string>(name) { HelpName = placeholder, Description = description });

    public Option<string> AddFile(
        Topic topic, string name, string placeholder, FileUse use, string description, params string[] aliases) =>
        Declare(topic, new FileOption(name, aliases, use) { HelpName = placeholder, Description = description });

    /// <summary>Adds an option that may be given several times.</summary>
    public Option<string[]> AddRepeated(Topic topic, string name, string placeholder, string description) =>
        Declare(topic, new Option<string[]>(name) { HelpName = placeholder, Description = description });

    public Option<bool> AddFlag(Topic topic, string name, string description) =>
        Declare(topic, new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    /// <summary>Adds an argument that names a file to read.</summary>
    public Argument<string> AddArgument(string name, string description)
    {
        _inputs.Add(AddText(name, description));
        return _inputs[^1];
    }

    /// <summary>Adds an argument that is no file's name.</summary>
    public Argument<string> AddText(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        Arguments.Add(argument);
        return argument;
    }

    /// <summary>The files that the chosen command has as its arguments.</summary>
    public static IEnumerable<string?> InputsOf(ParseResult parsed) =>
        ((ToolCommand)parsed.CommandResult.Command)._inputs.Select(parsed.GetValue);

    private T Declare<T>(Topic topic, T option)
        where T : Option
    {
        Options.Add(option);
        _topics.Add(option, topic);
        return option;
    }
}
