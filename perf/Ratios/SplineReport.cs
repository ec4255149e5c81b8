using CurveSwarm.Geometry;

namespace CurveSwarm.Perf;

/// <summary>
/// Counts and times B-spline fits on one thread, beside OpenCASCADE's. Times are the processor's, which other work on the machine
/// disturbs less than it does the clock.
/// </summary>
internal sealed class SplineReport(string peer)
{
    private const string Folder = "tests/Fixtures/splines/";

    // OpenCASCADE fits points, so it gets this many from a curve.
    private const int Samples = 400;

    private static readonly SplineOptions Fine = new() { Tolerance = 0.01, Threads = 1 };

    public int Run(string[] names)
    {
        (string Name, Action Print)[] sections =
            [("curves", Curves), ("surfaces", Surfaces), ("scaling", Scaling), ("swarm", Swarm)];
        foreach ((_, Action print) in sections.Where(section => names.Length == 0 || names.Contains(section.Name)))
        {
            print();
            Console.WriteLine();
        }

        return ExitStatus.Done;
    }

    /// <summary>The least time and bytes of some runs, which go on for so many seconds.</summary>
    private static (double Seconds, double Bytes) Measure(Action job, double budget)
    {
        List<(double Seconds, double Bytes)> runs = [];
        while (runs.Count < 2 || runs.Sum(run => run.Seconds) < budget)
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            long bytes = GC.GetTotalAllocatedBytes(precise: true);
            job();
            runs.Add(((Environment.CpuUsage.TotalTime - start).TotalSeconds, GC.GetTotalAllocatedBytes(precise: true) - bytes));
        }

        return (runs.Min(run => run.Seconds), runs.Min(run => run.Bytes));
    }

    /// <summary>Smooth curves about 100 across, of degrees 4 to 8, every third of them in space.</summary>
    private static CurvePath[] RandomCurves(int count)
    {
        var random = new Random(2026);
        double Within(double width) => width * (random.NextDouble() - 0.5);
        return [.. Enumerable.Range(0, count).Select(k =>
        {
            int degree = 4 + k % 5, spans = 1 + random.Next(12);
            double[] knots = [.. Enumerable.Range(-degree, spans + 2 * degree + 1)
                .Select(i => i <= 0 ? 0 : i >= spans ? spans : i + Within(0.6))];
            Vec3[] points = [.. Enumerable.Range(0, spans + degree)
                .Select(i => new Vec3(100.0 * i / (spans + degree - 1), Within(30), k % 3 == 0 ? Within(20) : 0))];
            return new BSpline(degree, knots, points).ToPath();
        })];
    }

    private static void Swarm()
    {
        Console.WriteLine("| 40 random curves | Controls | Seconds |\n|---|---|---|");
        foreach ((string? optimizer, int population, int generations) in new[] { (null, 0, 0), ("de", 16, 8), ("de", 32, 16) })
        {
            SplineOptions options = optimizer is null ? Fine
                : Fine with { Search = new() { Optimizer = optimizer, Population = population, Generations = generations } };
            TimeSpan start = Environment.CpuUsage.TotalTime;
            int controls = SplineFitter.FitAll(RandomCurves(40), options).Sum(path => path.Spline!.Points.Count);
            string name = optimizer is null ? "No swarm" : $"{optimizer}, {population} × {generations}";
            Console.WriteLine($"| {name} | {controls} | {(Environment.CpuUsage.TotalTime - start).TotalSeconds:F1} |");
        }
    }

    private static void Scaling()
    {
        static double Height(double x) => Math.Sin(x) + 0.4 * Math.Sin(1.7 * x);
        static Action Wave(int count, double step)
        {
            var path = CurvePath.FromSamples([.. Enumerable.Range(0, count).Select(i => new Vec3(i * step, Height(i * step)))]);
            return () => SplineFitter.Fit(path, Fine);
        }

        static Action Terrain(int rows, int columns, double step)
        {
            Vec3 At(double x, double y) => new(x, y, Height(x) * Math.Cos(0.7 * y));
            Surface surface = Surface.FromSamples([.. Enumerable.Range(0, rows)
                .Select(i => Enumerable.Range(0, columns).Select(j => At(i * step, j * step)).ToArray())]);
            return () => SplineFitter.FitSurface(surface, Fine);
        }

        Console.WriteLine("| Input | Seconds | 10× the points: time | 10×: bytes allocated |\n|---|---|---|---|");
        foreach ((string name, Action small, Action large) in new[]
        {
            ("1,000 points, then a longer curve", Wave(1000, 0.2), Wave(10_000, 0.2)),
            ("10,000 points, then denser", Wave(10_000, 0.01), Wave(100_000, 0.001)),
            ("200 × 30 points, then a longer surface", Terrain(200, 30, 0.25), Terrain(2000, 30, 0.25)),
            ("60 × 60 points, then denser", Terrain(60, 60, 0.19), Terrain(190, 190, 0.06)),
        })
        {
            (double Seconds, double Bytes) one = Measure(small, 2), ten = Measure(large, 1);
            Console.WriteLine($"| {name} | {one.Seconds:F3} | {ten.Seconds / one.Seconds:F1}× | {ten.Bytes / one.Bytes:F1}× |");
        }
    }

    private void Curves()
    {
        Console.WriteLine(
            "| Curve | Controls | `GeomAPI_PointsToBSpline` | ms | Its ms | Ratio |\n|---|---|---|---|---|---|");
        foreach (string name in (string[])
            ["nurbs5.dxf", "bspline7.dxf", "bezier9.dxf", "helix.csv", "naca2412.csv", "circle.dxf", "ellipse.dxf", "scan.csv"])
        {
            CurvePath path = CurveFile.Read(Folder + name).Paths[0];
            SplineOptions options = name == "scan.csv" ? Fine with { Tolerance = 0.05 } : Fine;
            int count = path.IsSampled ? path.Segments.Count + 1 : Samples;
            IEnumerable<Vec3> points = Enumerable.Range(0, count).Select(i => path.PointAt(path.Domain.End * i / (count - 1)));
            double[] theirs = Peer("curve", points.SelectMany(point => (double[])[point.X, point.Y, point.Z]), options);
            Row(name, $"{SplineFitter.Fit(path, options).Spline!.Points.Count} | {theirs[1]}", () =>
                SplineFitter.Fit(path, options), theirs[0]);
        }
    }

    private void Surfaces()
    {
        Console.WriteLine(
            "| Surface | Controls | `GeomConvert_ApproxSurface` | ms | Its ms | Ratio |\n|---|---|---|---|---|---|");
        foreach (string name in (string[])["bezier7x7.json", "bspline5x5.json", "sphere-octant.json", "torus.json"])
        {
            Surface surface = CurveFile.Read(Folder + name).Surfaces[0];
            SplineNet net = surface.Form, ours = SplineFitter.FitSurface(surface, Fine).Form;
            double[] theirs = Peer(
                "surface",
                [
                    net.U.Degree, net.U.Values.Length, .. net.U.Values, net.V.Degree, net.V.Values.Length, .. net.V.Values,
                    .. net.Points.SelectMany((point, k) => (double[])[point.X, point.Y, point.Z, net.Weights?[k] ?? 1]),
                ],
                Fine);
            Row(name, $"{ours.U.Count} × {ours.V.Count} | {theirs[1]} × {theirs[2]}", () =>
                SplineFitter.FitSurface(surface, Fine), theirs[0]);
        }
    }

    private static void Row(string name, string counts, Action job, double theirs)
    {
        double ours = Measure(job, 1.5).Seconds;
        Console.WriteLine($"| {name} | {counts} | {1e3 * ours:F1} | {1e3 * theirs:F1} | {ours / theirs:F2} |");
    }

    /// <summary>Its seconds, and its controls along u and v.</summary>
    private double[] Peer(string kind, IEnumerable<double> numbers, SplineOptions options)
    {
        File.WriteAllText(peer + ".txt", string.Join(' ', numbers));
        return Array.ConvertAll(Peers.Run(peer, kind, peer + ".txt", $"{options.Tolerance}").Split(' '), double.Parse);
    }
}
