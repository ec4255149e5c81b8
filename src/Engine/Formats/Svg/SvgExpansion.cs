using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Checks what a drawing would come to with its copies in place, before any is made.</summary>
/// <param name="links">What its elements refer to.</param>
/// <param name="drawsAll">Whether every layer is read, so that all of it takes memory.</param>
internal sealed class SvgExpansion(SvgReferences links, bool drawsAll)
{
    /// <param name="root">The drawing.</param>
    /// <param name="symbols">Those that are drawn although nothing uses them.</param>
    /// <exception cref="InputException">It is too large or too deep, or includes itself.</exception>
    public void Check(SvgElement root, SvgElement[] symbols)
    {
        IEnumerable<(SvgElement, long)> parts =
            SvgReferences.DrawnChildren(root).Where(child => child.Name != "symbol").Concat(symbols).Select(part => (part, 1L));
        new Expansion<SvgElement>(element => element == root ? (default, parts) : Contents(element), element => element.Place)
            .Check(root);
    }

    /// <summary>
    /// Each copy reads its attributes again, so their text counts too: a gibibyte of it, which is the limit on a file's size,
    /// counts as the limit on its segments.
    /// </summary>
    private (OwnSize Size, IEnumerable<(SvgElement, long)> Parts) Contents(SvgElement element)
    {
        (long segments, IEnumerable<(SvgElement, long)> parts) = Drawn(element);
        long items = Math.Max(segments, element.AttributeLength * Limits.ItemsInFile / Limits.FileBytes);
        return (new(items, segments > 0 && drawsAll ? OwnSize.PathBytes + segments * OwnSize.SegmentBytes : 0), parts);
    }

    private (long Segments, IEnumerable<(SvgElement, long)> Parts) Drawn(SvgElement element) => element.Name switch
    {
        "path" or "polyline" or "polygon" => (SvgSegmentCounter.Of(element["d"] ?? element["points"] ?? ""), []),
        "use" when links.Target(element) is { } target => (0, [(target, 1)]),
        _ when element.IsGroup || element.Name == "symbol" =>
            (0, SvgReferences.DrawnChildren(element).Select(child => (child, 1L))),
        _ => (SvgSegmentCounter.OfShape(element.Name), []),
    };
}
