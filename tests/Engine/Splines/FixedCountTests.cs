using CsCheck;
using static CurveSwarm.Tests.SplineGauge;

namespace CurveSwarm.Tests;

public class FixedCountTests
{
    private static readonly CurvePath Square = Shapes.Polyline([new(0, 0), new(4, 0), new(4, 4), new(0, 4), new(0, 0)]) with
    {
        Closed = true,
    };

    [Theory]
    [InlineData("nurbs5.dxf", 0.01)]
    [InlineData("bezier9.dxf", 0.01)]
    [InlineData("ellipse.dxf", 0.01)]
    [InlineData("helix.csv", 0.1)]
    [InlineData("naca2412.csv", 0.01)]
    [InlineData("scan.csv", 0.05)]
    public void The_count_that_a_tolerance_takes_comes_within_that_tolerance(string file, double tolerance)
    {
        CurvePath path = Fixture(file).Paths.Single();
        int count = Distinct(SplineFitter.Fit(path, new() { Tolerance = tolerance }));
        Assert.InRange(Counted(path, new() { Controls = count }).Report!.DistanceBound, 0, tolerance);
    }

    /// <summary>The best cubic for a quarter of a circle, with its ends on it, is known to be 6.8e-5 radii off.</summary>
    [Fact]
    public void Four_controls_find_the_best_cubic_for_a_quarter_circle()
    {
        var quarter = new CurvePath(Segment.Arc(new(1, 0), new(0, 1), Math.Tan(Math.PI / 8)));
        Assert.InRange(Counted(quarter, new() { Controls = 4 }).Report!.DistanceBound, 6.7e-5, 7.1e-5);
        Assert.InRange(Counted(quarter, new() { Controls = 4, Ends = Ends.G1 }).Report!.DistanceBound, 1.95e-4, 2.03e-4);
    }

    [Fact]
    public void More_controls_come_nearer()
    {
        CurvePath path = Fixture("nurbs5.dxf").Paths.Single();
        double[] bounds = [.. ((int[])[4, 7, 12, 20]).Select(n => Counted(path, new() { Controls = n }).Report!.DistanceBound)];
        Assert.All(bounds.Zip(bounds.Skip(1)), pair => Assert.InRange(pair.Second, 0, pair.First / 2));
    }

    [Fact]
    public void A_loop_of_points_without_its_first_repeated_becomes_periodic()
    {
        static Vec3 At(int i) => new(30 * double.CosPi(i / 30.0), 20 * double.SinPi(i / 30.0));
        Vec3[] points = [.. Enumerable.Range(0, 60).Select(At)];
        CurvePath loop = CurvePath.FromSamples(points).ToClosed();
        CurvePath result = Counted(loop, new() { Controls = 12 });
        Assert.True(result.Spline!.IsPeriodic);
        Assert.Equal((15, 12), (result.Spline.Points.Count, result.Spline.Points.Distinct().Count()));
        Assert.InRange(result.Report!.DistanceBound, 0, 0.01);
        CurvePath repeated = CurvePath.FromSamples([.. points, points[0]]);
        Assert.Equal(result.Spline.Points, SplineFitter.Fit(repeated, new() { Controls = 12 }).Spline!.Points);
    }

    /// <summary>At a tolerance near its size, the ends of an oval would pass for corners.</summary>
    [Theory]
    [InlineData(4, 8)]
    [InlineData(5, 6)]
    public void The_bends_of_a_table_do_not_become_corners_when_controls_are_few(int count, double distance)
    {
        static Vec3 At(double turn) => new(50 * double.CosPi(turn) * (1 + 0.2 * double.SinPi(3 * turn)), 30 * double.SinPi(turn));
        CurvePath loop = CurvePath.FromSamples([.. Enumerable.Range(0, 100).Select(i => At(i / 50.0))]).ToClosed();
        CurvePath result = Counted(loop, new() { Controls = count });
        Assert.True(result.Spline!.IsPeriodic);
        Assert.InRange(result.Report!.DistanceBound, 0, distance);
    }

    [Fact]
    public void Closing_adds_a_line_only_where_the_ends_differ()
    {
        CurvePath open = new(Shapes.Bezier(0, 0, 1, 2, 3, 0)) { Name = "arch" }, closed = open.ToClosed();
        Assert.Equal((true, "arch", 2), (closed.Closed, closed.Name, closed.Segments.Count));
        Assert.Equal([new(3, 0), new(0, 0)], closed.Segments[1].Points);
        Assert.Same(closed, closed.ToClosed());
        Assert.Equal(closed.Segments, (closed with { Closed = false }).ToClosed().Segments);
        CurvePath two = CurvePath.FromSamples([new(0, 0), new(1, 0)]);
        Assert.Contains("3 different", Assert.Throws<InputException>(two.ToClosed).Message);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(13)]
    [InlineData(50)]
    public void Controls_that_an_exact_fit_does_not_need_are_still_there(int count)
    {
        CurvePath result = Counted(Square, new() { Controls = count });
        Assert.InRange(result.Report!.DistanceBound, 0, 1e-10);
        Assert.Equal(Gauge.Kinks(Square).ToHashSet(), Gauge.Kinks(result).ToHashSet());
    }

    [Fact]
    public void A_spline_of_that_count_is_kept_and_a_higher_count_is_exact_too()
    {
        CurvePath path = Fixture("c2cubic.dxf").Paths.Single();
        int own = Distinct(path);
        Assert.Same(path.Spline, SplineFitter.Fit(path, new() { Controls = own }).Spline);
        Assert.InRange(Counted(path, new() { Controls = own + 3 }).Report!.DistanceBound, 0, 1e-6);
    }

    [Fact]
    public void The_parts_of_a_path_with_a_gap_share_the_count()
    {
        CurvePath parted = new(Shapes.Bezier(0, 0, 1, 0), Segment.Arc(new(2, 0), new(6, 0), 1));
        CurvePath result = SplineFitter.Fit(parted, new() { Controls = 11 });
        Assert.Equal([4, 7], result.Segments.Select(piece => piece.Spline!).Distinct().Select(spline => spline.Points.Count));
    }

    [Fact]
    public void Too_few_for_the_corners_are_refused_with_the_number_that_would_do()
    {
        InputException error = Assert.Throws<InputException>(() => SplineFitter.Fit(Square, new() { Controls = 11 }));
        Assert.StartsWith("path 1: it needs 12 controls of degree 3, not 11, to keep its 4 corners.", error.Message);
        Assert.True(Counted(Square, new() { Controls = 11, CornerAngle = 180 }).Spline!.IsPeriodic);
    }

    [Theory]
    [InlineData(0, null, "must be above 0")]
    [InlineData(0.1, 8, "not both")]
    [InlineData(0, 3, "can have 4 to 100,000 controls, not 3")]
    [InlineData(0, int.MaxValue, "can have 4 to 100,000 controls")]
    public void Options_need_one_goal_within_its_range(double tolerance, int? count, string cause) => Assert.Contains(
        cause,
        Assert.Throws<InputException>(() => SplineFitter.Fit(Square, new() { Tolerance = tolerance, Controls = count })).Message);

    [Fact]
    public void A_surface_needs_a_tolerance()
    {
        Surface torus = Fixture("torus.json").Surfaces[0];
        InputException error = Assert.Throws<InputException>(() => SplineFitter.FitSurface(torus, new() { Controls = 20 }));
        Assert.Contains("only to paths", error.Message);
    }

    [Fact]
    public void Cancelling_gives_the_path_back() =>
        Assert.Null(SplineFitter.Fit(Examples.Hook, new() { Controls = 9 }, new CancellationToken(canceled: true)).Report);

    [Fact]
    public void Paths_of_every_family_get_the_count_and_are_within_their_bounds() =>
        Gen.Select(Generators.Paths(3), Gen.Int[0, 8], Gen.Int[2, 4]).ForAll(
            12, (path, spare, degree) => Counted(path, new() { Controls = 8 * degree + spare, Degree = degree }));

    [Fact]
    public void Tables_of_wandering_points_get_the_count_and_are_within_their_bounds() =>
        Gen.Select(Generators.GridPoint(4).Array[1, 7], Gen.Int[5, 24], Gen.OneOfConst(Ends.C0, Ends.G1, Ends.G2)).ForAll(
            20, (points, count, ends) => Counted(CurvePath.FromSamples(points), new() { Controls = count + 2, Ends = ends }));

    private static int Distinct(CurvePath path) =>
        path.Spline!.Points.Count - (path.Spline.IsPeriodic && path.Closed ? path.Spline.Degree : path.Closed ? 1 : 0);

    /// <summary>Fits, and checks the count and the bound by a measure that shares nothing with the proof.</summary>
    private static CurvePath Counted(CurvePath path, SplineOptions options)
    {
        CurvePath result = SplineFitter.Fit(path, options);
        Assert.Equal(options.Controls, Distinct(result));
        double bound = result.Report!.DistanceBound, scale = Math.Max(bound, 1e-5 * (1 + path.Length()));
        double distance = path.IsSampled
            ? Gauge.Distance(path.Segments.Select(line => line.End), result, scale)
            : Gauge.Distance(path, result, scale);
        Assert.InRange(distance, 0, bound + 0.02 * scale);
        return result;
    }
}
