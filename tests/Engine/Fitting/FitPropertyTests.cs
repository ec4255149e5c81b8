using CurveSwarm.Fitting;
using CurveSwarm.Geometry;

namespace CurveSwarm.Tests;

public sealed class FitPropertyTests
{
    private static readonly Lazy<Dictionary<Metric, double>> ErrorsOfHook =
        new(() => Enum.GetValues<Metric>().ToDictionary(metric => metric, metric => QuinticError(Examples.Hook, metric)));

    public static TheoryData<string> Families => RandomCurves.FittableNames;

    [Theory]
    [MemberData(nameof(Families))]
    public void The_report_agrees_with_dense_sampling(string name) => RandomCurves.ForAll(8, random =>
    {
        (CurvePath path, FitOptions options) = Problem(random, name);
        FitResult fit = Fit.Merge(path, options);
        FitErrors errors = fit.Report.Errors;
        double[][] gaps = [.. ErrorOracle.Dense(path, fit.Segment, fit.Report.Splits, 1001)];
        double dense = gaps.Max(gap => ErrorOracle.Size(gap, Metric.Max));
        Assert.InRange(dense, 0.999 * errors.Max - 1e-12, errors.MaxBound);
        Assert.InRange(errors.MaxBound, errors.Max, 1.001 * errors.Max + 1e-9);
        Assert.Equal(
            ErrorOracle.Sampled(path, fit.Segment, fit.Report.Splits, Metric.Squared),
            errors.Squared,
            1e-9 * errors.Squared + 1e-20);
        Assert.Equal(
            path.Segments.Count * gaps.Average(gap => ErrorOracle.Size(gap, Metric.L1)), errors.L1, 5e-3 * errors.L1 + 1e-12);
    });

    [Theory]
    [MemberData(nameof(Families))]
    public void No_small_move_improves_a_convex_solution(string name) => RandomCurves.ForAll(6, random =>
    {
        (CurvePath path, FitOptions options) = Problem(random, name);
        options = options with { Metric = (Metric)random.Next(3), Ends = Ends.None };
        FitResult fit = Fit.Merge(path, options);
        double best = fit.Report.Errors.Of(options.Metric), step = 0.02 * fit.Report.Errors.Max;
        for (int trial = 0; trial < 30; trial++)
        {
            double Nudge(bool applies) => applies && random.Next(3) == 0 ? random.Between(-step, step) : 0;
            Segment moved = fit.Segment.WithControls([.. fit.Segment.Controls.Select(c =>
                new Disk(c.X + Nudge(true), c.Y + Nudge(true), c.Z + Nudge(fit.Segment.Dimension == 3),
                    Math.Max(0, c.Radius + Nudge(fit.Segment.HasRadii))))]);
            Assert.True(Fit.Measure(path, moved).Errors.Of(options.Metric) >= best * (1 - 1e-5) - 1e-12);
        }

        Assert.Equal(options.Metric == Metric.Squared, fit.Report.ProvenOptimal);
    });

    [Theory]
    [MemberData(nameof(Families))]
    public void A_raised_curve_reduces_to_the_original(string name) => RandomCurves.ForAll(20, random =>
    {
        Family family = Family.Parse(name);
        Segment original = random.Segment(family, random.Degree(family), random.Next(2, 4), radii: true);
        var raised = new Segment(
            Family.Bezier,
            original.Form.Raised(original.Form.Degree + random.Next(1, 5)).Controls,
            original.Dimension,
            hasRadii: true);
        FitResult fit = Fit.Reduce(
            raised,
            new FitOptions { Degree = original.Degree, Family = family, Shape = original.Shape, Ends = (Ends)random.Next(2) });
        Assert.InRange(fit.Report.Errors.Max, 0, 1e-12);
        Assert.All(
            original.Controls.Zip(fit.Segment.Controls), pair => Assert.InRange((pair.First - pair.Second).Distance, 0, 1e-6));
    });

    [Theory]
    [MemberData(nameof(Families))]
    public void The_end_conditions_hold(string name) => RandomCurves.ForAll(24, random =>
    {
        Family family = Family.Parse(name);
        Ends[] possible = family.MaxDegree switch
        {
            2 => [Ends.C0],
            4 => [Ends.G1, Ends.C1],
            _ => [Ends.C0, Ends.G1, Ends.C1, Ends.G2, Ends.C2],
        };
        int degree = Math.Min(random.Next(5, 9), family.MaxDegree);
        Ends ends = possible[random.Next(possible.Length)];
        CurvePath path = random.Path(random.Next(1, 3), random.Next(2, 4), radii: ends is Ends.G1 or Ends.G2 or Ends.C0);
        var options = new FitOptions
        {
            Family = family,
            Degree = degree,
            Ends = ends,
            Shape = random.Shape(family, degree),
            Splits = Splits.ArcLength,
        };
        options = random.Next(4) switch
        {
            0 => options with
            {
                Solver = "de",
                Search = new() { Generations = 20 },
                Splits = Splits.Free,
                FreeShape = true,
                Shape = null,
            },
            1 when ends != Ends.G2 => options with { Metric = Metric.Max },
            _ => options,
        };
        FitResult fit = Fit.Merge(path, options);
        AssertEnd(path.Segments[0], fit.Segment, 0, fit.Report.Splits is [double first, ..] ? first : 1, ends);
        AssertEnd(path.Segments[^1], fit.Segment, 1, fit.Report.Splits is [.., double last] ? 1 - last : 1, ends);
    });

    [Theory]
    [MemberData(nameof(Families))]
    public void Least_squares_commutes_with_affine_maps(string name) => RandomCurves.ForAll(10, random =>
    {
        Family family = Family.Parse(name);
        Segment first = random.Segment(Family.WangBall, 5, 3), second = random.Segment(Family.QBezier, 4, 3, start: first.End);
        int degree = random.Degree(family, 6);
        var options =
            new FitOptions { Family = family, Degree = degree, Splits = Splits.At(0.4), Ends = degree > 2 ? Ends.C1 : Ends.None };
        static Vec3 Map(Vec3 p) => new(2 * p.X - p.Y + 1e3, 0.5 * p.Y + p.Z - 7, p.X + 3 * p.Z);
        var path = new CurvePath(first, second);
        Segment direct = Fit.Merge(path.Mapped(Map), options).Segment;
        Assert.All(
            Fit.Merge(path, options).Segment.Points.Zip(direct.Points),
            pair => Assert.InRange((Map(pair.First) - pair.Second).Length, 0, 1e-8));
    });

    [Theory]
    [InlineData(1e-6, 0)]
    [InlineData(1e6, 0)]
    [InlineData(1e-40, 0)]
    [InlineData(1e40, 0)]
    [InlineData(1, 1e6)]
    public void The_answer_does_not_depend_on_scale_or_place(double scale, double offset)
    {
        CurvePath moved = Examples.Hook.Mapped(p => scale * p + new Vec3(offset, offset), scale);
        foreach ((Metric metric, double error) in ErrorsOfHook.Value)
        {
            double expected = error * (metric == Metric.Squared ? scale * scale : scale);
            Assert.Equal(expected, QuinticError(moved, metric), 1e-4 * expected);
        }
    }

    [Theory]
    [InlineData(Metric.Squared, 8)]
    [InlineData(Metric.L1, 1)]
    [InlineData(Metric.Max, 1)]
    public void More_freedom_is_never_worse(Metric metric, int cases) => RandomCurves.ForAll(cases, random =>
    {
        CurvePath path = random.Path(random.Next(2, 4));
        var bound = new FitOptions { Family = Family.SgBezier, Degree = 5, Metric = metric, Splits = Splits.ArcLength };
        double Error(FitOptions options) => Fit.Merge(path, options).Report.Errors.Of(metric);
        double neither = Error(bound);
        double splits = Error(bound with { Splits = Splits.Free });
        double shape = Error(bound with { FreeShape = true });
        Assert.InRange(Math.Max(splits, shape), 0, neither);
        Assert.InRange(Error(bound with { Splits = Splits.Free, FreeShape = true }), 0, Math.Min(splits, shape));

        double[] byEnds = [.. new[] { Ends.None, Ends.C0, Ends.G1, Ends.G2, Ends.C2 }.Select(
            ends => ends == bound.Ends ? splits : Error(bound with { Ends = ends, Splits = Splits.Free }))];
        Assert.All(byEnds.Zip(byEnds.Skip(1)), pair => Assert.InRange(pair.First, 0, pair.Second * (1 + 1e-6)));
    });

    [Theory]
    [MemberData(nameof(Families))]
    public void An_enclosing_result_contains_the_input_and_touches_it(string name) => RandomCurves.ForAll(6, random =>
    {
        (CurvePath path, FitOptions options) = Problem(random, name);
        FitResult fit = Fit.Merge(path, options with { Enclose = true });
        double excess = ErrorOracle.Dense(path, fit.Segment, fit.Report.Splits, 501)
            .Max(gap => new Vec3(gap[0], gap[1], gap[2]).Length + gap[3]);
        Assert.InRange(excess, -0.01 * fit.Report.Errors.Max - 1e-9, 0);
        Assert.All(fit.Segment.Radii!, radius => Assert.True(radius >= 0));
    });

    [Fact]
    public void Enclosing_grows_the_radii_less_than_adding_the_bound_would()
    {
        var options = new FitOptions { Degree = 6, Ends = Ends.None };
        FitResult plain = Fit.Merge(Examples.Hook, options);
        FitResult enclosing = Fit.Merge(Examples.Hook, options with { Enclose = true });
        double growth = Enumerable.Range(0, 101)
            .Average(i => enclosing.Segment.RadiusAt(i / 100.0) - plain.Segment.RadiusAt(i / 100.0));
        Assert.InRange(growth, 0, 0.7 * plain.Report.Errors.MaxBound);
    }

    [Theory]
    [InlineData(Ends.C0, Metric.Squared)]
    [InlineData(Ends.C2, Metric.Squared)]
    [InlineData(Ends.G2, Metric.Squared)]
    [InlineData(Ends.C1, Metric.L1)]
    [InlineData(Ends.G1, Metric.Max)]
    [InlineData(Ends.G1, Metric.Squared, "qgs-ball")]
    [InlineData(Ends.C0, Metric.Squared, "qt-bezier")]
    [InlineData(Ends.G2, Metric.Squared, "sg-bezier", false)]
    public void The_gradient_in_the_nonlinear_variables_agrees_with_differences(
        Ends ends, Metric metric, string name = "sg-bezier", bool freesSplits = true)
    {
        var random = new Random(5);
        Family family = Family.All.Single(each => each.Name == name);
        var options = new FitOptions
        {
            Family = family,
            Degree = Math.Min(6, family.MaxDegree),
            Ends = ends,
            Metric = metric,
            FreeShape = true,
            Splits = freesSplits ? Splits.Free : Splits.ArcLength,
        };
        var problem = new FitProblem(new FitInput(random.Path(4).Segments), options);
        NonlinearSpace space = new NonlinearSpace(problem);
        VariableProjection search = new VariableProjection(problem, CancellationToken.None);
        double[] point = [.. Enumerable.Range(0, space.Count).Select(_ => random.Between(0.3, 0.7))];
        Solution Solve(int j, double step) =>
            search.Try(space.ToNonlinear([.. point.Select((value, k) => k == j ? value + step : value)]))!;
        double[] gradient = space.Gradient(point, Solve(0, 0));
        Assert.All(
            gradient, (slope, j) =>
                Assert.Equal((Solve(j, 1e-4).Value - Solve(j, -1e-4).Value) / 2e-4, slope, 0.01 * gradient.Max(Math.Abs)));
    }

    private static double QuinticError(CurvePath path, Metric metric) =>
        Fit.Merge(path, new() { Degree = 5, Ends = Ends.G1, Metric = metric }).Report.Errors.Of(metric);

    private static (CurvePath Path, FitOptions Options) Problem(Random random, string name)
    {
        Family family = Family.Parse(name);
        int degree = random.Degree(family, 7);
        CurvePath path = random.Path(random.Next(1, 4), random.Next(2, 4), radii: random.Next(2) == 0);
        Segment last = random.Segment(
            Family.Bezier, 3, path.Segments[0].Dimension, path.Segments[0].HasRadii, path.Segments[^1].End);
        var rational = new Segment(
            Family.Bezier, last.Points, last.Radii, weights: [1, random.Between(0.3, 3), random.Between(0.3, 3), 1]);
        return (
            random.Next(2) == 0 ? path : new CurvePath([.. path.Segments, rational]),
            new FitOptions
            {
                Family = family,
                Degree = degree,
                Shape = random.Shape(family, degree),
                Splits = Splits.ArcLength,
                Ends = (Ends)random.Next(2),
            });
    }

    internal static void AssertEnd(Segment input, Segment result, double t, double width, Ends ends)
    {
        static void Near(Vec3 expected, Vec3 actual) =>
            Assert.InRange((expected - actual).Length, 0, 1e-7 * (1 + expected.Length));
        Assert.Equal((input.PointAt(t), input.RadiusAt(t)), (result.PointAt(t), result.RadiusAt(t)));
        for (int order = 1; order <= (ends == Ends.C2 ? 2 : ends == Ends.C1 ? 1 : 0); order++)
        {
            Near(input.DerivativeAt(t, order) / Math.Pow(width, order), result.DerivativeAt(t, order));
        }

        if (ends is Ends.G1 or Ends.G2)
        {
            Near(input.TangentAt(t), result.TangentAt(t));
        }

        if (ends == Ends.G2)
        {
            Near(input.CurvatureVectorAt(t), result.CurvatureVectorAt(t));
        }
    }
}
