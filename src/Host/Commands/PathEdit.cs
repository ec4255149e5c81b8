using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary>
/// What <c>join</c> and <c>fair</c> share: each reads a file, changes every path, and writes and draws the result.
/// </summary>
internal sealed class PathEdit(ToolCommand command)
{
    private readonly InputFile _input = new(command);
    private readonly OutputFile _output = new(command);
    private readonly PlotFile _plot = new(
        command, "Draw the paths before and after, with curvature combs and a graph of curvature.");

    /// <param name="parsed">The command line.</param>
    /// <param name="terminal">Where messages go.</param>
    /// <param name="edit">Changes one path.</param>
    /// <param name="pathOf">The new path in a result.</param>
    /// <param name="summarise">Writes the details, and returns a line that sums them up.</param>
    /// <param name="editSurfaces">Changes the surfaces and sums that up, if the command can.</param>
    public void Run<TResult>(
        ParseResult parsed,
        Terminal terminal,
        Func<CurvePath, TResult> edit,
        Func<TResult, CurvePath> pathOf,
        Func<TResult[], TextWriter, string> summarise,
        Func<CurveDocument, (Surface[] Surfaces, string[] Summary)>? editSurfaces = null)
    {
        _output.Check(parsed);
        string? plot = _plot.Checked(parsed);
        CurveDocument before = _output.Wanted(parsed, _input.Read(parsed, terminal));
        if (editSurfaces is null || before.Surfaces.Count == 0)
        {
            _input.RequirePaths(parsed, before);
        }

        (IReadOnlyList<Surface> surfaces, string[] lines) = editSurfaces?.Invoke(before) ?? ([.. before.Surfaces], []);
        TResult[] results = EditAll(before.Paths, edit, _input.Name(parsed), terminal);
        CurveDocument after = before with { Paths = [.. results.Select(pathOf)], Surfaces = surfaces };
        _output.Write(parsed, terminal, after);
        TextWriter output = _output.WantsJson(parsed) ? TextWriter.Null : terminal.Output;
        string[] summary = results.Length > 0 ? [summarise(results, output), .. lines] : lines;
        Array.ForEach(summary, output.WriteLine);
        InputNotes.Write(output, before, showedLengths: false);
        string title = Captions.Title(before, _input.Name(parsed));
        if (plot is not null && results.Length > 0)
        {
            OverlayPlot.WriteSmoothness(plot, title, before, after, summary[0]);
        }
        else if (plot is not null)
        {
            SurfacePlots.WriteSideBySide(plot, title, summary[0], [("Before", before.Surfaces), ("After", surfaces)]);
        }
    }

    private TResult[] EditAll<TResult>(
        IReadOnlyList<CurvePath> paths, Func<CurvePath, TResult> edit, string file, Terminal terminal)
    {
        using var progress = new ProgressDisplay(terminal, command.Name);
        var results = new TResult[paths.Count];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = Failure.At($"{file}: {paths[i].Describe(i)}", () => edit(paths[i]));
            progress.Report((i + 1.0) / results.Length);
        }

        return results;
    }
}
