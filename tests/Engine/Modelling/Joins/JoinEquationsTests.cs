using CurveSwarm.Geometry;
using CurveSwarm.Modelling;
using MathNet.Numerics.LinearAlgebra;

namespace CurveSwarm.Tests;

public class JoinEquationsTests
{
    private static readonly Segment Quartic = new(Family.Bezier, new Vec3[5]);

    [Fact]
    public void The_banded_solve_is_the_pseudo_inverse() => RandomCurves.ForAll(40, random =>
    {
        int count = random.Next(1, 7), firstLink = count > 1 ? random.Next(2) : 0;
        double Draw() => random.NextDouble() - 0.5;
        Disk Point() => new(Draw(), Draw(), Draw(), Draw());
        IEnumerable<(int, int, double)> Terms(int segment) => Enumerable.Range(1, 3).Select(k => (segment, k, Draw()));
        JoinEquation[] equations = [.. Enumerable.Range(2 * firstLink, 2 * (count - firstLink)).Select(i => i / 2).Select(link =>
            new JoinEquation(link, [.. Terms(link), .. Terms((link + count - 1) % count)], Point(), Point(), default, Point()))];

        // Each segment has 20 columns for the channels of its controls, and one each for h and z.
        Matrix<double> dense = CreateMatrix.Dense<double>(4 * equations.Length, 22 * count);
        for (int row = 0; row < dense.RowCount; row++)
        {
            JoinEquation equation = equations[row / 4];
            Array.ForEach(equation.Terms, term => dense[row, 22 * term.Segment + 4 * term.Control + row % 4] += term.Weight);
            dense[row, 22 * equation.Link + 20] = equation.ByH[row % 4];
            dense[row, 22 * equation.Link + 21] = equation.ByZ[row % 4];
        }

        double[] right = [.. equations.SelectMany(equation => Channels(equation.Right))];
        var least = new JoinEquations(equations, [.. Enumerable.Repeat(Quartic, count)]);

        Assert.True(least.IsSolved);
        Assert.Equal(
            dense.PseudoInverse() * CreateVector.Dense(right),
            least.Moves.Zip(least.Changes)
                .SelectMany(each => each.First.SelectMany(Channels).Concat([each.Second.H, each.Second.Z])),
            (one, other) => Math.Abs(one - other) <= 1e-8 * (1 + Math.Abs(one)));
    });

    [Theory]
    [InlineData(1, true, 1)]
    [InlineData(3, false, 2)]
    public void An_equation_may_repeat_another_but_not_contradict_it(double right, bool isSolved, double move)
    {
        static JoinEquation Wanting(double x) => new(0, [(0, 1, 1)], default, default, default, new Disk(x, 0));
        var least = new JoinEquations([Wanting(1), Wanting(right)], [Quartic]);

        Assert.Equal(isSolved, least.IsSolved);
        Assert.Equal(move, least.Moves[0][1].X, 1e-3);
    }

    [Fact]
    public void A_long_chain_of_rough_cubics_becomes_G2_by_small_moves()
    {
        var random = new Random(1);
        double Noise() => 0.3 * (random.NextDouble() - 0.5);
        Vec3[] points = [.. Enumerable.Range(0, 3_001).Select(i => new Vec3(i / 3.0 + Noise(), 3 * Math.Sin(i / 9.0) + Noise()))];
        var path = new CurvePath(Enumerable.Range(0, 1_000).Select(i => Segment.Bezier(points[(3 * i)..(3 * i + 4)])));

        JoinResult result = Joins.Smooth(path, new() { Continuity = Continuity.G2 });

        Assert.All(result.Joins, join => Assert.True(join.After.Meets(Continuity.G2) && join.Moved < 1));
    }

    private static double[] Channels(Disk disk) => [disk.X, disk.Y, disk.Z, disk.Radius];
}
