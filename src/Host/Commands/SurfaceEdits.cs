namespace CurveSwarm.Host;

/// <summary>
/// What <c>reduce</c> and <c>fair</c> do to the surfaces of a file. Each returns them with lines that sum it up.
/// </summary>
internal static class SurfaceEdits
{
    /// <summary>In a file that has paths too, options that suit only those leave the surfaces as they are.</summary>
    public static (Surface[] Surfaces, string[] Summary) Reduce(
        CurveDocument document, FitOptions options, int? degreeV, ShownUnit unit, Terminal terminal)
    {
        try
        {
            Surface[] results = Each(document, surface => Fit.ReduceSurface(surface, options, degreeV));
            string[] summary = [.. document.Surfaces.Zip(results).Select((pair, i) =>
                $"Surface {i + 1}: degrees {pair.First.DegreeU} × {pair.First.DegreeV} "
                + $"to {pair.Second.DegreeU} × {pair.Second.DegreeV}, "
                + $"proven within {unit.Bound(pair.Second.Report!.DistanceBound)}.")];
            return (results, summary);
        }
        catch (InputException error) when (document.Paths.Count > 0)
        {
            terminal.Warn($"the surfaces are left as they are. For {error.Message}");
            return ([.. document.Surfaces], []);
        }
    }

    public static (Surface[] Surfaces, string[] Summary) Fair(
        CurveDocument document, FairOptions options, Terminal terminal, CancellationToken interrupt)
    {
        SurfaceFairResult[] results = Each(document, surface => Fairing.FairSurface(surface, options, interrupt));
        static bool HasShape(Surface surface) => surface.U.Shape is { Count: > 0 } || surface.V.Shape is { Count: > 0 };
        if (results.Length > 0 && !document.Surfaces.Any(HasShape))
        {
            terminal.Warn("no surface has shape parameters, so none can change.");
        }
        else if (results.Length > 1)
        {
            terminal.Warn("each surface is faired by itself and its edges move, so neighbours may no longer meet.");
        }

        terminal.Warn(results.SelectMany(result => result.Warnings).Distinct());
        string[] summary = [.. results.Select((result, i) =>
            $"Surface {i + 1}: the bending energy {Phrases.Fall(result.EnergyBefore, result.EnergyAfter)}.")];
        return ([.. results.Select(result => result.Surface)], summary);
    }

    private static T[] Each<T>(CurveDocument document, Func<Surface, T> edit) =>
        [.. document.Surfaces.Select((surface, i) => Failure.At($"surface {i + 1}", () => edit(surface)))];
}
