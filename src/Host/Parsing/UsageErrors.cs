using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>Boils the parser's complaints down to one, with the nearest name for a misspelt one.</summary>
internal static class UsageErrors
{
    public static string Describe(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (command is RootCommand && parsed.UnmatchedTokens is [string word, ..])
        {
            return Words.Unknown("command", word, [.. command.Subcommands.Select(each => each.Name)]);
        }

        string help = $"See 'curveswarm {(command is RootCommand ? "" : command.Name + " ")}--help'.";
        if (StrayOption(parsed) is { } option)
        {
            string? nearest = Words.Nearest(option.Split('=')[0], command.Options.Select(each => each.Name));
            return $"unknown option '{option}'. {(nearest is null ? help : $"Did you mean '{nearest}'?")}";
        }

        return $"{parsed.Errors[0].Message} {help}";
    }

    /// <summary>The first unknown option. The parser takes one for an argument if the command still lacks that.</summary>
    public static string? StrayOption(ParseResult parsed) => parsed.Tokens
        .Where(token => parsed.UnmatchedTokens.Contains(token.Value)
            || parsed.CommandResult.Command.Arguments.Any(each => parsed.GetResult(each)?.Tokens.Contains(token) == true))
        .Select(token => token.Value)
        .FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal));
}
