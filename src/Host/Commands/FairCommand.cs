using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary><c>fair</c>: chooses the shape parameters that bend least.</summary>
internal sealed class FairCommand : ToolCommand
{
    private readonly Option<string> _keep;
    private readonly PathEdit _edit;
    private readonly SwarmFlags _swarm;

    public FairCommand()
        : base(
            Topic.OtherCommands,
            "fair",
            "Make curves and surfaces bend less, by their shape parameters.",
            "curveswarm fair examples/sketches/wave.json --plot wave.svg",
            "curveswarm fair examples/spiral.json --keep g1 --solver pso -o faired.json")
    {
        Details = "Those are numbers that bend some kinds of curve, such as q-bezier, without moving the control points. The "
            + "controls stay, and the joins stay as smooth as they were.";
        _keep = AddValue(
            Topic.Common, "--keep", "KIND",
            $"The most smoothness to keep at a join: {JoinCommand.Continuities}. Default: all that each join has.");
        _edit = new PathEdit(this);
        _swarm = new SwarmFlags(this, "de");
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        (SearchOptions search, EvaluatorOptions evaluator) = _swarm.Read(parsed);
        var options = new FairOptions { Keep = parsed.Choice<Continuity>(_keep), Search = search, Evaluator = evaluator };
        CancellationToken interrupt = default;
        FairResult Fair(CurvePath path)
        {
            interrupt = terminal.CatchInterrupts();
            return Fairing.Fair(path, options, interrupt);
        }

        (Surface[], string[]) FairSurfaces(CurveDocument document)
        {
            interrupt = terminal.CatchInterrupts();
            return SurfaceEdits.Fair(document, options, terminal, interrupt);
        }

        _edit.Run(
            parsed, terminal, Fair, result => result.Path, (results, output) => Summarise(results, output, terminal),
            FairSurfaces);
        return terminal.EndSearch(interrupt.IsCancellationRequested);
    }

    private static string Summarise(FairResult[] results, TextWriter output, Terminal terminal)
    {
        // A path that cannot change is worth a warning only if no other can.
        bool IsNews(string warning) => results.All(result => result.Warnings.Contains(warning))
            || results.Any(result => result.Evaluations > 0 && result.Warnings.Contains(warning));
        terminal.Warn(results.SelectMany(result => result.Warnings).Distinct().Where(IsNews));
        var table = new TextTable("path", "energy before", "after", "curvature jump before", "after", "evaluations");
        foreach ((int index, FairResult result) in results.Index())
        {
            table.Add(
                $"{index + 1}", Words.Number(result.EnergyBefore), Words.Number(result.EnergyAfter),
                Words.Number(result.CurvatureJumpBefore, 4), Words.Number(result.CurvatureJumpAfter, 4),
                $"{result.Evaluations:N0}");
        }

        table.Write(output);
        double jumpBefore = results.Max(result => result.CurvatureJumpBefore);
        double jumpAfter = results.Max(result => result.CurvatureJumpAfter);
        if (jumpAfter > 1.1 * jumpBefore)
        {
            output.WriteLine(
                $"The largest jump in curvature rose from {Words.Number(jumpBefore, 4)} to {Words.Number(jumpAfter, 4)}. "
                + "To prevent that, first 'join --continuity g2'.");
        }

        double before = results.Sum(result => result.EnergyBefore);
        return $"The bending energy {Phrases.Fall(before, results.Sum(result => result.EnergyAfter))}.";
    }
}
