using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary>The option that limits the threads.</summary>
internal sealed class ThreadsFlag(ToolCommand command)
{
    private readonly Option<string> _threads =
        command.AddValue(Topic.Hardware, "--threads", "N", "The most threads to use. Default: all that the process may use.");

    public int? Read(ParseResult parsed) => parsed.Integer(_threads, least: 1);
}
