using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary><c>join</c>: moves controls so that segments meet smoothly.</summary>
internal sealed class JoinCommand : ToolCommand
{
    public const string Continuities =
        "g0 (no gap), g1 (and no kink), g2 (and no jump in curvature), or c1 or c2 (one or two equal derivatives)";

    private readonly Option<string> _continuity, _h, _z, _cornerAngle;
    private readonly PathEdit _edit;

    public JoinCommand()
        : base(
            Topic.OtherCommands,
            "join",
            "Move controls so that segments meet smoothly.",
            "curveswarm join examples/sketches/heart.json --continuity g1 --plot heart.svg",
            "curveswarm join examples/sketches/spiral.json --continuity g2 --h 1.1 --z 0 -o spiral.json")
    {
        Details = "Controls are the points that shape a segment.";
        _continuity = AddValue(Topic.Common, "--continuity", "KIND", $"How smoothly: {Continuities}. Required.");
        _h = AddValue(
            Topic.Result, "--h", "H",
            "For g1 and g2: the speed after each join over the speed before it. Default: searched for, to move the controls "
            + "little.");
        _z = AddValue(
            Topic.Result, "--z", "Z",
            "For g2: how much of the first derivative is added to the second across each join. Default: searched for, as --h "
            + "is.");
        _cornerAngle = AddValue(
            Topic.Common, "--corner-angle", "DEGREES",
            "A join that turns by more than this stays a corner. Default: 180, which keeps none.");
        _edit = new PathEdit(this);
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        var options = new JoinOptions
        {
            Continuity = parsed.Choice<Continuity>(_continuity) ?? throw _continuity.Missing(),
            H = parsed.Positive(_h),
            Z = parsed.Number(_z),
            CornerAngle = parsed.Number(_cornerAngle) ?? 180,
        };
        options.Check();
        _edit.Run(parsed, terminal, path => Joins.Smooth(path, options), result => result.Path,
            (results, output) => Summarise(results, options, output));
        return ExitStatus.Done;
    }

    private static string Summarise(JoinResult[] results, JoinOptions options, TextWriter output)
    {
        static string Cell(double? value) => value is { } number && double.IsFinite(number) ? Words.Number(number, 4) : "-";
        var table = new TextTable("path", "join", "gap", "angle", "curvature jump", "before", "after", "h", "z", "moved");
        foreach ((int index, JoinResult result) in results.Index())
        {
            foreach ((JoinMeasure before, JoinMeasure after, double? h, double? z, double moved) in result.Joins)
            {
                table.Add(
                    $"{index + 1}", $"{before.From + 1}-{before.To + 1}", Cell(before.Gap), Cell(before.Angle),
                    Cell(before.CurvatureJump), before.ToString(), after.ToString(), Cell(h), Cell(z), Cell(moved));
            }
        }

        JoinReport[] joins = [.. results.SelectMany(result => result.Joins)];
        if (joins.Length == 0)
        {
            return "There are no joins: each path is one open segment.";
        }

        table.Write(output);
        foreach ((int index, JoinResult result) in results.Index().Where(each => each.Item.MovedBothSides))
        {
            output.WriteLine(
                $"In {result.Path.Describe(index)} the controls after the joins were not enough, "
                + "so those before them moved too.");
        }

        int were = joins.Count(join => join.Before.Meets(options.Continuity));
        int are = joins.Count(join => join.After.Meets(options.Continuity));
        return $"{options.Continuity} at {are:N0} of {Words.Count(joins.Length, "join")}, up from {were:N0}. "
            + $"The largest move is {Cell(joins.Max(join => join.Moved))}.";
    }
}
