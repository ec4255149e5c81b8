using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The option that picks one path, for commands that work on only one.</summary>
internal sealed class PathFlag(ToolCommand command)
{
    private readonly Option<string> _number = command.AddValue(
        Topic.Input, "--path", "N", "Which path of a file that has several, from 1.");

    public bool IsGiven(ParseResult parsed) => parsed.Has(_number);

    public CurvePath Pick(ParseResult parsed, CurveDocument document, string file)
    {
        int count = document.Paths.Count;
        return (parsed.Integer(_number, least: 1) ?? (count == 1 ? 1 : null)) is { } number && number <= count
            ? document.Paths[number - 1]
            : throw new InputException(
                $"{file}: it has {Words.Count(count, "path")}{(count > 0 ? "; choose one of them with --path N" : "")}.");
    }
}
