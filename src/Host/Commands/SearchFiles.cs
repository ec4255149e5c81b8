using System.CommandLine;
using CurveSwarm.Formats;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The options that keep a record of a command's searches: their checkpoint, history and profile.</summary>
internal sealed class SearchFiles(ToolCommand command)
{
    private readonly Option<string> _checkpoint = command.AddFile(
        Topic.LongSearch, "--checkpoint", "FILE", FileUse.Writes,
        "Save the search as it goes, and resume from the file if it exists.");
    private readonly Option<string> _history = command.AddFile(
        Topic.Diagnostics, "--history", "FILE.csv", FileUse.Writes, "Write how the best value fell as the search went on.");
    private readonly Option<bool> _profile = command.AddFlag(
        Topic.Diagnostics, "--profile",
        "Show where a swarm's time went, whether it stayed on a GPU, and the bytes copied and kernels launched.");
    private readonly Option<string> _profileJson = command.AddFile(
        Topic.Diagnostics, "--profile-json", "FILE", FileUse.Writes, "Write that profile as JSON.");

    public SearchOptions Apply(ParseResult parsed, SearchOptions options) =>
        options with { Checkpoint = parsed.GetValue(_checkpoint), Profile = parsed.Has(_profile) || parsed.Has(_profileJson) };

    /// <summary>Fails before the work starts if a file could not be written.</summary>
    public void Check(ParseResult parsed)
    {
        foreach (string file in new[] { parsed.GetValue(_history), parsed.GetValue(_profileJson) }.OfType<string>())
        {
            AtomicFile.CheckWritable(file);
        }
    }

    public void WriteHistory(ParseResult parsed, IEnumerable<string> csv)
    {
        if (parsed.GetValue(_history) is { } file)
        {
            AtomicFile.Write(file, stream =>
            {
                using TextWriter text = TextOutput.Open(stream);
                foreach (string line in csv)
                {
                    text.WriteLine(line);
                }
            });
        }
    }

    public void WriteProfile(ParseResult parsed, Terminal terminal, IEnumerable<SearchResult> searches)
    {
        if (parsed.GetValue(_profileJson) is { } file)
        {
            AtomicFile.Write(file, new ProfileReport(searches).WriteJson);
        }

        if (parsed.Has(_profile))
        {
            new ProfileReport(searches).WriteText(terminal.Error);
        }
    }
}
