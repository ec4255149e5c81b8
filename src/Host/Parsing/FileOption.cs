using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>What a command does with a file that an option names.</summary>
internal enum FileUse
{
    Reads,

    /// <summary>Writes a new version of the input, which may take its place.</summary>
    Rewrites,

    /// <summary>Writes something else, such as a picture or a table.</summary>
    Writes,
}

/// <summary>An option that names a file.</summary>
internal sealed class FileOption(string name, string[] aliases, FileUse use) : Option<string>(name, aliases)
{
    public FileUse Use => use;

    /// <summary>Whether a name leads to a file that the command has as an argument.</summary>
    public static bool NamesInput(ParseResult parsed, string? given) =>
        Target(given) is { } path && ToolCommand.InputsOf(parsed).Any(input => Target(input) == path);

    /// <summary>Refuses a command line on which one file would be written over another.</summary>
    public static void CheckApart(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        List<(string Name, string Path, FileUse Use)> files = [];
        void Add(string name, string? given, FileUse use)
        {
            if (given == "-" && use == FileUse.Writes)
            {
                throw new InputException($"{name} needs the name of a file here, and not '-'.");
            }

            if (Target(given) is not { } path)
            {
                return;
            }

            foreach ((string other, string otherPath, FileUse otherUse) in files)
            {
                if (path == otherPath && (use == FileUse.Writes || otherUse == FileUse.Writes))
                {
                    throw new InputException(
                        $"{other} and {name} are both '{given}', so one would be lost. Give each its own file.");
                }
            }

            files.Add((name, path, use));
        }

        foreach (string? input in ToolCommand.InputsOf(parsed))
        {
            Add("the input", input, FileUse.Reads);
        }

        foreach (Option option in command.Options)
        {
            if (option is FileOption file)
            {
                Add(file.Name, parsed.GetValue(file), file.Use);
            }
        }
    }

    private static string? Target(string? given) => given is null or "" or "-" ? null : AtomicFile.Target(given);
}
