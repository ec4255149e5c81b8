using System.Text;
using static CurveSwarm.Tests.Formats;

namespace CurveSwarm.Tests;

public class PathLabelTests
{
    private static readonly CurveDocument Part =
        Read(Dxf("0 LINE 8 Cut 62 1 11 1 0 LINE 8 Etch 62 5 20 1 11 2 21 1 0 LINE 20 2 11 3 21 2"));

    private static readonly string Drawing = Svg(
        "<g id='Cut'><line stroke='red' x2='1'/></g><g id='Etch'><path stroke='blue' d='M0 1h2M0 2h3'/></g>");

    [Theory]
    [InlineData(2, 1, 0)]
    [InlineData(1)]
    [InlineData(1, 1, 0)]
    public void Labels_follow_their_paths_when_those_are_filtered_or_reordered(params int[] chosen)
    {
        (string?, int?)[] labels = [("Cut", 1), ("Etch", 5), (null, null)];
        CurvePath[] paths = [.. chosen.Select(i => Part.Paths[i])];
        Assert.Equal(chosen.Select(i => labels[i]), Labels(Part with { Paths = paths }));
        Assert.Equal(chosen.Select(i => labels[i]), Labels(new(paths)));
    }

    [Fact]
    public void Every_job_keeps_them()
    {
        CurvePath path = Part.Paths[1];
        CurvePath[] results =
        [
            Simplifier.Simplify(path, new() { Tolerance = 0.1 }),
            Simplifier.ToArcs(path, new() { Tolerance = 0.1 }),
            Fit.MergeAll([path], new() { Degree = 2 })[0].Path,
            Fairing.Fair(path, new()).Path,
            Joins.Smooth(path, new() { Continuity = Continuity.G0 }).Path,
            ExactConversion.Convert(Part, degree: 3).Paths[1],
            path.Portion(0.2, 0.7),
        ];
        Assert.All(results, result => Assert.Equal(("Etch", 5), (result.Layer, result.Colour)));
    }

    [Fact]
    public void Paths_built_afresh_take_the_labels_of_those_they_replace_unless_others_have_moved()
    {
        CurvePath[] fresh = [.. Part.Paths.Select(path => new CurvePath(path.Segments))];
        Assert.Equal(Labels(Part), Labels(Part with { Paths = fresh }));
        Assert.Equal([(null, null), ("Cut", 1), (null, null)], Labels(Part with { Paths = [fresh[1], Part.Paths[0], fresh[2]] }));
    }

    [Fact]
    public void A_path_built_afresh_goes_into_the_element_of_the_one_that_it_is_in_place_of()
    {
        CurveDocument drawing = Read(Drawing);
        var fresh = new CurvePath(Segment.Bezier(new(0, 2), new(7, 2))) { Layer = "Etch" };
        using var file = new MemoryStream();
        Assert.Empty(CurveFile.Write(
            drawing with { Paths = [fresh.InPlaceOf(drawing.Paths[2])] }, file, new() { Format = CurveFormat.Svg }));
        Assert.Matches("<path stroke='blue' d=.M0 2[hH]7./>", Encoding.UTF8.GetString(file.ToArray()));
    }

    [Fact]
    public void They_can_be_set_and_cleared()
    {
        CurvePath[] paths =
            [Part.Paths[0] with { Layer = null, Colour = null }, Part.Paths[1], Part.Paths[2] with { Layer = "New", Colour = 3 }];
        Assert.Equal([(null, null), ("Etch", 5), ("New", 3)], Labels(Part with { Paths = paths }));
        Assert.Throws<InputException>(() => paths[0] with { Colour = 256 });
    }

    [Fact]
    public void Reordered_SVG_paths_keep_their_own_elements()
    {
        (string text, IReadOnlyList<string> warnings) = Rewritten(Drawing, paths => paths.Reverse());
        Assert.Equal(Drawing, text);
        Assert.Contains("own order", Assert.Single(warnings));
    }

    [Fact]
    public void Filtered_SVG_paths_keep_their_styles()
    {
        (string text, IReadOnlyList<string> warnings) = Rewritten(Drawing, paths => paths.Skip(2));
        CurvePath left = Assert.Single(Read(text).Paths);
        Assert.Equal(("Etch", new Vec3(3, 2)), (left.Layer, left.Segments[^1].End));
        Assert.Contains("stroke='blue' d=\"M0 2", text);
        Assert.Empty(warnings);
    }

    [Fact]
    public void What_no_element_can_stand_for_is_written_as_outlines_with_a_warning()
    {
        (string text, IReadOnlyList<string> warnings) = Rewritten(Drawing, paths => paths.Append(paths.First()));
        Assert.Equal(["Cut", "Etch", "Etch", "Cut"], Read(text).Paths.Select(path => path.Layer));
        Assert.Contains("without its styles", Assert.Single(warnings));

        (text, warnings) = Rewritten(Svg("<line id='a' x2='1'/><use href='#a' y='5'/>"), paths => paths.Skip(1));
        Assert.Equal(5, Assert.Single(Read(text).Paths).Segments[0].Start.Y);
        Assert.Contains("without its styles", Assert.Single(warnings));
    }

    private static (string?, int?)[] Labels(CurveDocument document) =>
        [.. Read(Write(document, CurveFormat.Dxf)).Paths.Select(path => (path.Layer, path.Colour))];

    private static (string Text, IReadOnlyList<string> Warnings) Rewritten(
        string svg, Func<IEnumerable<CurvePath>, IEnumerable<CurvePath>> change)
    {
        CurveDocument document = Read(svg);
        using var stream = new MemoryStream();
        IReadOnlyList<string> warnings =
            CurveFile.Write(document with { Paths = [.. change(document.Paths)] }, stream, new() { Format = CurveFormat.Svg });
        return (Encoding.UTF8.GetString(stream.ToArray()), warnings);
    }
}
