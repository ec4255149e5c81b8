using CurveSwarm.Formats;
using CurveSwarm.Simplification;

namespace CurveSwarm;

/// <summary>
/// Simplifies a whole document for the file that it is to become, as <c>simplify</c> and <c>arcs</c> do. Safe to call from any
/// thread. After cancellation, unfinished paths are as they were given, without a report.
/// </summary>
public static class DocumentSimplifier
{
    /// <summary>
    /// Simplifies every path so that the tolerance holds for the numbers as written. If the result goes back into the SVG or DXF
    /// drawing that it came from, a path that cannot change without harm stays as it is, with the borders that it shares.
    /// </summary>
    /// <param name="document">The input.</param>
    /// <param name="options"><see cref="SimplifyOptions"/> or <see cref="ArcOptions"/>.</param>
    /// <param name="output">How the result will be written.</param>
    /// <param name="progress">Called from any thread with the share of the work that is done.</param>
    /// <param name="cancellation">Leaves the remaining paths as they are.</param>
    /// <returns>The document to write. Its warnings are the input's, and then those of this call.</returns>
    /// <exception cref="InputException">An option is out of range.</exception>
    /// <exception cref="ToleranceException">Rounding leaves nothing of the tolerance.</exception>
    /// <example><code>
    /// var arch = new CurvePath(Segment.Bezier(new(0, 0), new(1, 2), new(3, 3), new(4, 1), new(6, 0)));
    /// var drawing = new CurveDocument([arch]) { MillimetresPerUnit = 10 };
    /// var output = new WriteOptions { Format = CurveFormat.GCode, GCode = new() { Feed = 600 } };
    /// CurveDocument arcs = DocumentSimplifier.Simplify(drawing, new ArcOptions { Tolerance = 0.01 }, output);
    /// CurveFile.Write(arcs, "arch.nc", output);
    /// </code></example>
    public static CurveDocument Simplify(
        CurveDocument document, ToleranceOptions options, WriteOptions output,
        Action<double>? progress = null, CancellationToken cancellation = default)
    {
        document = document.WithInheritedLabels();
        options.Check();
        var budget = new RoundingBudget(document, options.Tolerance, output);
        ToleranceOptions inner = options with { Tolerance = budget.Room };
        IReadOnlyList<CurvePath> input = document.Paths;
        var holds = new Hold[input.Count];
        var results = new CurvePath[input.Count];
        var warnings = new ReadWarnings();
        IDrawingSource? drawing = document.SourceFor(output.Format);
        if (drawing is DxfSource { IsOld: true, IsOnlyPaths: false } && inner is SimplifyOptions { Degree: > 1 })
        {
            inner = new ArcOptions(inner);
            warnings.Add("DXF R12 has no splines, so arcs are used. For splines, save the drawing in a later version.");
        }

        bool[]? shares = null;
        for (int[] pending = [.. Enumerable.Range(0, input.Count)]; pending.Length > 0;)
        {
            var batch = new Batch([.. pending.Select(i => input[i])], inner, shares is null ? progress : null, cancellation)
            {
                Holds = shares is null ? null : [.. pending.Select(i => holds[i])],
            };
            foreach ((int i, Outcome<CurvePath> outcome) in pending.Zip(batch.Run()))
            {
                results[i] = holds[i] == Hold.Borders ? Unchanged(input[i]) : budget.Widened(outcome.Value!);
            }

            // A path that the drawing cannot take is tried again with its tangents held, and after that it is kept.
            (int Path, string Warning)[] refused = [.. drawing?.Unchangeable(results, options.Tolerance) ?? []];
            shares ??= refused.Length > 0 ? Neighbours.Find(input, inner.Tolerance, countsTwins: true) : [];
            foreach ((int i, string warning) in refused.DistinctBy(each => each.Path))
            {
                holds[i] = holds[i] == Hold.Nothing ? Hold.Tangents : Hold.Borders;
                if (holds[i] == Hold.Borders)
                {
                    warnings.Add(warning);
                }
            }

            IEnumerable<int> neighbours =
                refused.Any(each => shares[each.Path]) ? Enumerable.Range(0, input.Count).Where(i => shares[i]) : [];
            pending = [.. refused.Select(each => each.Path).Union(neighbours).Order()];
        }

        return document with
        {
            Paths = results,
            Tolerance = options.Tolerance,
            Warnings = [.. document.Warnings, .. ReadWarnings.OneOfEach(results), .. warnings.ToList()],
        };
    }

    /// <summary>
    /// Shortens a drawing from SVG within the tolerance, which is spent on digits as well as on segments. A shape is rewritten
    /// only if it shrinks. Symbols that nothing uses are shortened too, in their own units, and join the paths.
    /// </summary>
    /// <param name="document">A drawing just as it was read from SVG.</param>
    /// <param name="options">The tolerance, and the highest degree of new curves.</param>
    /// <param name="progress">Called from any thread with the share of the work that is done.</param>
    /// <param name="cancellation">Leaves the remaining shapes as they are.</param>
    /// <returns>The shortened drawing, to write as SVG. It has the warnings of reading it, and those of this call.</returns>
    /// <exception cref="InputException">An option is out of range, or the document is not such a drawing.</exception>
    /// <exception cref="ToleranceException">Rounding leaves nothing of the tolerance.</exception>
    /// <example><code>
    /// File.WriteAllText("icon.svg", """
    ///     &lt;svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">
    ///       &lt;path d="M 2 20 C 2 14.0001 4.5 8.9999 12 9 C 19.5 9.0001 22 14.0001 22 20 L 12 20 Z" fill="teal"/>
    ///     &lt;/svg>
    ///     """);
    /// CurveDocument small = DocumentSimplifier.Minify(CurveFile.Read("icon.svg"), new SimplifyOptions { Tolerance = 0.02 });
    /// CurveFile.Write(small, "icon.min.svg");
    /// Console.WriteLine(File.ReadAllText("icon.min.svg"));
    /// </code></example>
    public static CurveDocument Minify(
        CurveDocument document, SimplifyOptions options,
        Action<double>? progress = null, CancellationToken cancellation = default)
    {
        if (document.Svg is not { } drawing || !document.HasItsOwnPaths || !drawing.IsUnchanged(document.Paths))
        {
            throw new InputException("only a drawing from SVG can be minified, as it was read. Write it as SVG first.");
        }

        FormatRules.CheckFit(document, options.Degree, CurveFormat.Svg, new());
        options.Check();
        return new SvgMinifier(drawing.Edited([]), options, cancellation).Minify(progress);
    }

    private static CurvePath Unchanged(CurvePath path) =>
        path with { Report = new() { SegmentsBefore = path.Segments.Count, DistanceBound = 0 } };
}
