using System.Collections.Concurrent;
using static CurveSwarm.Tests.Experiments;
using static CurveSwarm.Tests.Shapes;

namespace CurveSwarm.Tests;

/// <summary>Whatever threads a job runs on, its reports come one at a time, never fall, and end at 1.</summary>
public class ProgressTests
{
    private const int Threads = 4, Items = 8;

    private static readonly double[] Times = Grid(35);

    private static readonly CurvePath[] Paths =
        [.. Enumerable.Range(0, Items).Select(i => new CurvePath(Bezier(0, 9 * i, 1, 9 * i + 2, 3, 9 * i + 2, 4, 9 * i)))];

    private static readonly Surface Sheet = new([[new(0, 0, 0), new(0, 1, 0)], [new(1, 0, 1), new(1, 1, 0)]]);

    private static readonly Dictionary<string, Action<Action<double>>> Jobs = new()
    {
        ["reduce"] = progress => Fit.ReduceAll(Paths, new() { Degree = 2, Search = new() { Threads = Threads } }, progress),
        ["simplify"] = progress =>
            Simplifier.SimplifyAll(Paths, new SimplifyOptions { Tolerance = 0.1, Threads = Threads }, progress),
        ["spline"] = progress => DocumentSplines.Fit(
            new(Paths) { Surfaces = [Sheet, Sheet, Sheet] },
            new() { Tolerance = 0.1, Threads = Threads },
            new() { Format = CurveFormat.Json },
            progress),
        ["compare"] = progress => Comparison.Run(
            () => BatchEvaluator.Create(FitnessKernel.Of(1, x => x[0] * x[0]), new() { Backend = Backend.Simd }),
            new Box(1, -1, 1),
            new() { Optimizers = ["de"], Runs = Items, Search = new() { Threads = Threads }, Progress = progress }),
        ["fit many"] = progress => Regression.FitMany(
            Decay, Times, new double[Items, Times.Length], new() { Start = [1, 1, 0], Threads = Threads, Progress = progress }),
        ["fit one"] = progress => Regression.Fit(
            RegressionModel.Of(2, (p, t) => p[0] * Term.Sin(p[1] * t[0])),
            Times,
            [.. Times.Select(t => Math.Sin(7 * t) + Math.Cos(3 * t * t))],
            new() { Progress = progress }),
    };

    public static TheoryData<string> Names => [.. Jobs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_slow_listener_is_not_overtaken(string job)
    {
        ConcurrentQueue<double> shares = [];
        int calls = 0;
        Jobs[job](share =>
        {
            // This gives any other thread time to pass.
            Thread.Sleep(Interlocked.Increment(ref calls) == 1 ? 200 : 0);
            shares.Enqueue(share);
        });
        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares.Last());
    }
}
