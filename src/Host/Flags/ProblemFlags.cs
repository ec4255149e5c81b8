using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The options that state an approximation problem.</summary>
internal sealed class ProblemFlags(ToolCommand command, bool hasSplits = true)
{
    public const string Families = "bezier, wang-ball, said-ball, q-bezier, sg-bezier, qgs-ball or qt-bezier";

    private readonly Option<string> _degree = command.AddValue(
        Topic.Common, "--degree", "N", "The degree of the result, up to 30. It has one control more than that.");
    private readonly Option<string> _family = command.AddValue(
        Topic.Result, "--family", "NAME", $"The kind of curve: {Families}. Default: the input's, or bezier if that is mixed.");

    private readonly Option<string[]> _shape = command.AddRepeated(
        Topic.Result, "--shape", "NAME=VALUE",
        "Fix a shape parameter: a number, such as q, that bends some families without moving their controls. Repeat it for "
        + "several.");
    private readonly Option<bool> _freeShape = command.AddFlag(
        Topic.Result, "--free-shape", "Also search the shape parameters that --shape does not fix.");
    private readonly Option<string>? _split = hasSplits
        ? command.AddValue(
            Topic.Result, "--split", "SPLITS",
            "Where each joint of the input falls on the result, from 0 to 1: free (searched for), arc-length (in proportion "
            + "to length), or a list such as 0.3,0.7. Default: free, or arc-length for --solver exact.")
        : null;

    private readonly Option<string> _ends = command.AddValue(
        Topic.Common, "--ends", "ENDS",
        "What the result keeps of the input's two ends: none, c0 (the points), g1 (and their directions), g2 (and "
        + "curvatures), or c1 or c2 (one or two derivatives). Default: c0.");
    private readonly Option<string> _metric = command.AddValue(
        Topic.Common, "--metric", "METRIC",
        "The error to minimise. squared, l1 and max are the total squared, total and largest gap between points at matching "
        + "parameters. merge and reduce also take distance, the largest gap between the curves as shapes. Default: squared.");

    public static Splits? ReadSplits(string? text) => text?.Trim().ToLowerInvariant() switch
    {
        null => null,
        "free" => Splits.Free,
        "arc-length" => Splits.ArcLength,
        [>= 'a' and <= 'z', ..] =>
            throw new InputException(
                Words.Unknown("--split value", text, ["free", "arc-length"]) + " Or give a list such as 0.3,0.7."),
        _ => Splits.At(text.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(value => Values.Number("--split", value))),
    };

    /// <summary>The problem. The degree may be left out only if <paramref name="tolerance"/> stands in for it.</summary>
    public FitOptions Read(ParseResult parsed, double? tolerance = null)
    {
        Family? family = parsed.GetValue(_family) is { } name ? Family.Parse(name) : null;
        int? degree = parsed.Integer(_degree, least: 1, most: Limits.Degree);
        if (degree is null && tolerance is null)
        {
            degree = family is not null && family.MinDegree == family.MaxDegree ? family.MinDegree : throw _degree.Missing();
        }

        return new FitOptions
        {
            Degree = degree,
            Tolerance = tolerance,
            Family = family,
            Shape = parsed.Pairs(_shape),
            FreeShape = parsed.Has(_freeShape),
            Splits = _split is null ? null : ReadSplits(parsed.GetValue(_split)),
            Ends = parsed.Has(_ends) ? parsed.Choice<Ends>(_ends)!.Value : Ends.C0,
            Metric = parsed.Has(_metric) ? parsed.Choice<Metric>(_metric)!.Value : Metric.Squared,
        };
    }
}
