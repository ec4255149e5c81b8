using System.Globalization;
using System.Xml.Linq;
using CurveSwarm.Geometry;
using CurveSwarm.Host;
using OxyPlot;

namespace CurveSwarm.Tests;

public sealed class PlotTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Picture => _scratch["picture.svg"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("plot heart.json --comb --curvature --basis -o", "Basis: qgs-ball (0.5, -0.5, 0.5)")]
    [InlineData("plot spiral.json --comb --torsion --view 0,90 -o", "Torsion")]
    [InlineData("plot whale.json --path 4 --comb --curvature -o", "eye")]
    [InlineData("plot canopy.json --basis -o", "1 qgs-ball × qgs-ball surface on 5 × 5 controls")]
    [InlineData("plot papers/dome4-q0.5.json --sweep Q -o", "q = 0.143")]
    [InlineData("join sketches/spiral.json --continuity g2 --plot", "After")]
    [InlineData("biarc knots/circle.csv --closed --plot", "Apex distances")]
    [InlineData("merge hook.json --degree 6 --plot", "Controls of the result")]
    [InlineData("merge spiral.json --degree 9 --split arc-length --plot", "z")]
    public void Each_kind_of_picture_is_sound(string line, string text)
    {
        string[] words = line.Split(' ');
        Assert.Equal(0, Tool.Run([words[0], Examples.File(words[1]), .. words[2..], Picture]).Status);
        Assert.Contains(text, Texts());
    }

    [Theory]
    [InlineData(1e-30, 0)]
    [InlineData(1e90, 0)]
    [InlineData(1, 1e7)]
    [InlineData(1e-12, 1e7)]
    [InlineData(0, 0)]
    public void Any_scale_and_place_can_be_drawn(double scale, double shift)
    {
        foreach (CurvePath path in new[] { Examples.Hook, Examples.Path("spiral.json") })
        {
            var document = new CurveDocument([path.Mapped(point => scale * point + new Vec3(shift, shift), scale)]);
            new DocumentPlot(document) { Controls = true, Comb = true, Curvature = true, Torsion = true }.Write(Picture, "title");
            Assert.Contains("Torsion", Texts());
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Both_axes_have_one_scale_and_y_points_the_way_of_the_drawing(bool yDown)
    {
        var corner = new CurvePath(Segment.Bezier(new(0, 0), new(3, 0)), Segment.Bezier(new(3, 0), new(3, 1)));
        new DocumentPlot(new CurveDocument([corner]) { YDown = yDown }).Write(Picture, "title");
        double[] xy = Numbers(Elements().Single(element => element.Attribute("style")?.Value.Contains("rgb(0,114,178)") == true));
        Assert.Equal(yDown ? 3 : -3, (xy[2] - xy[0]) / (xy[5] - xy[3]), 0.01);
    }

    [Fact]
    public void A_users_text_stays_text()
    {
        new DocumentPlot(new CurveDocument([Examples.Hook])).Write(Picture, "<script>a_{b}&\u0001日本\ud800");
        Assert.Contains("<script>a_{b}& 日本\ufffd", Texts());
    }

    [Fact]
    public void The_envelope_winds_round_exactly_the_swept_points() => RandomCurves.ForAll(20, random =>
    {
        Vec3 Anywhere() => new(random.Between(-1, 1), random.Between(-1, 1));
        var curve = new Segment(Family.Bezier, [Anywhere(), Anywhere(), Anywhere(), Anywhere()],
            [.. Enumerable.Range(0, 4).Select(_ => random.Between(0, 0.8))]);
        Disk[] disks = [.. Sampling.Even(200).Select(curve.Form.At)];
        List<DataPoint> outline = Envelope.Of(disks);
        foreach (Vec3 point in Enumerable.Range(0, 100).Select(_ => 1.5 * Anywhere()))
        {
            double depth = disks.Max(disk => disk.Radius - (disk.Centre - point).Length);
            Vec3[] rays = [.. outline.Select(corner => new Vec3(corner.X, corner.Y) - point)];
            double turns = rays.Zip(rays.Skip(1), (a, b) => Math.Atan2(a.Cross(b).Z, a.Dot(b))).Sum() / (2 * Math.PI);
            Assert.True(Math.Abs(depth) < 0.01 || depth > 0 == Math.Abs(turns) > 0.5);
        }
    });

    [Fact]
    public void Many_exact_fits_make_one_small_picture_with_no_convergence()
    {
        FitResult fit = Fit.Merge(Examples.Path("arch.json"), new() { Degree = 3, Family = Family.Bezier });
        FitPlot.Write(Picture, [.. Enumerable.Repeat(new FitPicture("arch", fit.Input, fit.Segment, [(1, 2), (1, 0)]), 100)]);
        Assert.Contains("Largest distances", Texts());
        Assert.DoesNotContain("Convergence", Texts());
        Assert.InRange(new FileInfo(Picture).Length, 0, 300_000);
    }

    [Fact]
    public void A_comparison_lists_the_best_first_and_copes_with_zero_and_infinity()
    {
        ConvergenceSeries Series(string name, double last) =>
            new(name, [new(0, 1, double.PositiveInfinity, double.NaN), new(9, 1, 2, 3), new(99, last, last, last)]);
        ConvergencePlot.Write(Picture, "title", [Series("slow", 1), new("idle", []), Series("exact", 0), Series("quick", 1e-30)]);
        Assert.Equal(["exact", "quick", "slow", "idle"], Texts().Intersect(["slow", "idle", "exact", "quick"]));
    }

    [Fact]
    public void The_labels_of_two_axes_do_not_meet_at_a_corner()
    {
        var sheet = new Surface([[new(0, 0, 0), new(0, 80, 0)], [new(120, 0, 0), new(120, 80, 20)]]);
        new DocumentPlot(new CurveDocument([]) { Surfaces = [sheet] }).Write(Picture, "title");
        double[][] places =
        [
            .. Elements().Where(element => element.Name.LocalName == "text" && element.Value.All(char.IsDigit))
                .Select(label => label.Attribute("transform")!.Value.Split('(', ',', ')')[1..3])
                .Select(place => Array.ConvertAll(place, text => double.Parse(text, CultureInfo.InvariantCulture))),
        ];
        Assert.Contains("120", Texts());
        Assert.All(places, a => Assert.Single(places, b => Math.Abs(a[0] - b[0]) < 15 && Math.Abs(a[1] - b[1]) < 10));
    }

    private static double[] Numbers(XElement element) =>
        [.. (element.Attribute("points")?.Value.Split(' ', ',') ?? [])
            .Select(text => double.Parse(text, CultureInfo.InvariantCulture))];

    /// <summary>The picture must be well-formed, with all its lines near the page.</summary>
    private XElement[] Elements()
    {
        XElement[] elements = [.. XDocument.Load(Picture).Descendants()];
        Assert.All(elements.SelectMany(Numbers), number => Assert.InRange(number, -2_000, 4_000));
        Assert.DoesNotContain("NaN", File.ReadAllText(Picture));
        return elements;
    }

    private string[] Texts() =>
        [.. Elements().Where(element => element.Name.LocalName == "text").Select(element => element.Value)];
}
