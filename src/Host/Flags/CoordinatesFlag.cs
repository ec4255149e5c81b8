using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary>The option that chooses the variables of a search for a curve.</summary>
internal sealed class CoordinatesFlag(ToolCommand command)
{
    private readonly Option<string> _coordinates = command.AddValue(
        Topic.Search, "--coordinates", "NAME",
        "What it moves: raw (the controls), or orthonormal (mixtures of them that change the error independently). Default: "
        + "orthonormal.");

    public FitOptions Apply(ParseResult parsed, FitOptions options) =>
        parsed.Has(_coordinates) ? options with { Coordinates = parsed.Choice<Coordinates>(_coordinates)!.Value } : options;
}
