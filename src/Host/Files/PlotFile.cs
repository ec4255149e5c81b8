using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>A command's option that names a picture. It loads nothing of the plotting library.</summary>
internal sealed class PlotFile(ToolCommand command, string description, string name = "--plot", params string[] aliases)
{
    public Option<string> Option { get; } =
        command.AddFile(Topic.Common, name, "FILE.svg", FileUse.Writes, description, aliases);

    /// <summary>
    /// The file, or null if none is asked for. Call it before the work starts: it fails if the file cannot be written.
    /// </summary>
    public string? Checked(ParseResult parsed)
    {
        if (parsed.GetValue(Option) is not { } file)
        {
            return null;
        }

        if (Path.HasExtension(file) && !file.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{Option.Name}: pictures are SVG, so '{file}' must end in .svg.");
        }

        AtomicFile.CheckWritable(file);
        return file;
    }
}
