using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary><c>plot</c>: draws the curves and surfaces of a file.</summary>
internal sealed class PlotCommand : ToolCommand
{
    private readonly InputFile _input;
    private readonly PlotFile _output;
    private readonly Option<bool> _noControls, _comb, _curvature, _torsion, _basis;
    private readonly Option<string> _sweep, _view, _title, _against;
    private readonly PathFlag _path;

    public PlotCommand()
        : base(
            Topic.OtherCommands,
            "plot",
            "Draw curves and surfaces as an SVG picture.",
            "curveswarm plot examples/heart.json --comb --curvature -o heart.svg",
            "curveswarm plot examples/spiral.json --curvature --torsion --view 30,20 -o spiral.svg",
            "curveswarm plot examples/arch.json --sweep lambda2 --basis -o sweep.svg")
    {
        _input = new InputFile(this);
        _output = new PlotFile(this, "The picture to write. Required.", "--output", "-o");
        _noControls = AddFlag(Topic.Picture, "--no-controls", "Leave out the control polygons, control nets and joints.");
        _comb = AddFlag(Topic.Picture, "--comb", "Add combs, whose teeth are as long as the curvature is high.");
        _curvature = AddFlag(Topic.Picture, "--curvature", "Add a graph of curvature against length.");
        _torsion = AddFlag(Topic.Picture, "--torsion", "Add a graph of torsion against length.");
        _basis = AddFlag(Topic.Picture, "--basis", "Add the basis functions of the first segment, or of the first surface.");
        _sweep = AddValue(
            Topic.Picture, "--sweep", "NAME",
            "Draw the curves, or else the surfaces, across the range of a shape parameter, such as q.");
        _against = AddFile(
            Topic.Picture, "--against", "FILE", FileUse.Reads, "Colour each surface by its distance to its match in this file.");
        _view = AddValue(
            Topic.Picture, "--view", "AZIMUTH,ELEVATION",
            "The direction to look from, in degrees. Default: -55,24 in space, and from above in the plane.");
        _title = AddValue(Topic.Picture, "--title", "TEXT", "The heading. Default: the name of the path or of the file.");
        _path = new PathFlag(this);
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        string file = _output.Checked(parsed) ?? throw _output.Option.Missing();
        View? view = parsed.GetValue(_view)?.Split(',') switch
        {
            null => null,
            [string azimuth, string elevation] =>
                View.From(Values.Number(_view.Name, azimuth) % 360, Values.Number(_view.Name, elevation) % 360),
            _ => throw new InputException($"{_view.Name} takes two angles in degrees, as in 30,20."),
        };
        CurveDocument document = _input.Read(parsed, terminal);
        if (_path.IsGiven(parsed))
        {
            document = document with { Paths = [_path.Pick(parsed, document, _input.Name(parsed))], Surfaces = [] };
        }

        if (document.Paths.Count + document.Surfaces.Count == 0)
        {
            throw new InputException($"{_input.Name(parsed)}: it has no paths or surfaces to plot.");
        }

        if ((parsed.Has(_comb) || parsed.Has(_curvature) || parsed.Has(_torsion)) && document.Paths.Any(path => path.IsSampled))
        {
            terminal.Warn(
                "a table is drawn as straight lines, which have no curvature. Fit a curve to it first with 'simplify'.");
        }

        string title = parsed.GetValue(_title) ?? Captions.Title(document, _input.Name(parsed));
        if (parsed.GetValue(_against) is { } other)
        {
            IReadOnlyList<Surface> others = CurveFile.Read(other).Surfaces;
            if (others.Count == 0 || others.Count != document.Surfaces.Count)
            {
                throw new InputException(
                    $"--against needs surfaces, as many in each file, not {document.Surfaces.Count} and {others.Count}.");
            }

            SurfacePlots.WriteDistance(file, title, $"Against {Path.GetFileName(other)}", document.Surfaces, others, view);
            terminal.Output.WriteLine($"Drew the distance to {other} in {file}.");
            return ExitStatus.Done;
        }

        var plot = new DocumentPlot(document)
        {
            View = view,
            Controls = !parsed.Has(_noControls),
            Comb = parsed.Has(_comb),
            Curvature = parsed.Has(_curvature),
            Torsion = parsed.Has(_torsion),
            Basis = parsed.Has(_basis),
            Sweep = parsed.GetValue(_sweep),
        };
        plot.Write(file, title);
        if (plot.IsSweepIdle)
        {
            terminal.Warn(
                $"{plot.Sweep} makes no difference to these curves. In sg-bezier, lambda and mu need an omega above 0.");
        }

        terminal.Output.WriteLine($"Drew {Captions.Contents(document)} in {file}.");
        return ExitStatus.Done;
    }
}
