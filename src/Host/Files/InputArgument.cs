using System.CommandLine;
using CurveSwarm.Formats;

namespace CurveSwarm.Host;

/// <summary>A command's argument that names a file to read, or standard input.</summary>
internal class InputArgument(ToolCommand command, string name, string description)
{
    private readonly Argument<string> _path = command.AddArgument(name, description);

    /// <summary>What messages call it.</summary>
    public string Name(ParseResult parsed) => IsStandardInput(parsed) ? "standard input" : parsed.GetValue(_path)!;

    public Stream Open(ParseResult parsed, Terminal terminal) =>
        IsStandardInput(parsed) ? terminal.OpenInput() : InputStream.Open(parsed.GetValue(_path)!);

    public void Warn(ParseResult parsed, Terminal terminal, IEnumerable<string> warnings) =>
        terminal.Warn(warnings.Select(warning => $"{Name(parsed)}: {warning}"));

    private bool IsStandardInput(ParseResult parsed) => parsed.GetValue(_path) == "-";
}
