using CurveSwarm.Numerics;
using static CurveSwarm.Perf.RatioTable;

namespace CurveSwarm.Perf;

/// <summary>Measures our speed beside that of peers, section by section, as one <see cref="RatioTable"/>.</summary>
internal sealed class RatioReport(Peers peers)
{
    private const string Tool = "src/Host/bin/Release/net10.0/curveswarm";

    private static readonly string[] Compared = ["pso", "gwo", "de"];

    /// <summary>Runs the named sections, or all of them, and returns the exit status.</summary>
    public int Run(string[] names)
    {
        var sections = new Dictionary<string, Action>
        {
            ["kernels"] = Kernels,
            ["objectives"] = () => ObjectiveRatios.Print(peers),
            ["rows"] = ObjectiveRatios.PrintRows,
            ["runs"] = Runs,
            ["fused"] = Fused,
            ["searches"] = () => SearchRatios.Print(peers),
            ["gradients"] = GradientRatios.Print,
            ["answers"] = () => AnswerRatios.Print(peers),
            ["fits"] = () => FitRatios.Print(peers),
            ["python"] = () => Console.Write(peers.PythonPackage()),
            ["jax"] = () => SearchRatios.PrintJax(peers),
            ["populations"] = () => PopulationChart.Write(peers, "artifacts/throughput.svg"),
            ["solvers"] = Solvers,
            ["threads"] = Threads,
            ["every-optimizer"] = EveryOptimizer,
            ["scaling"] = Large,
            ["startup"] = Startup,
            ["device"] = Device,
            ["resident"] = ResidentRatios.Print,
            ["pairs"] = PairRatios.Print,
            ["ranks"] = Ranks,
        };
        if (names.Except(sections.Keys).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine(Words.Unknown("section", unknown, sections.Keys));
            return ExitStatus.BadInput;
        }

        Header();
        foreach (string name in names.Length > 0 ? names : [.. sections.Keys])
        {
            sections[name]();
        }

        return ExitStatus.Done;
    }

    private static void Threads()
    {
        Faster("`max`, 2 threads", () => Jobs.KernelRate("max", threads: 2), "1 thread", () => Jobs.KernelRate("max"));
        (string Name, int Population, int Generations)[] runs =
            [.. Compared.Append("beeso").Select(name => (name, 100_000, 50)), ("pso", 10_000, 500), ("pso", 50, 500)];
        foreach ((string name, int population, int generations) in runs)
        {
            Faster(
                $"{name} {population:N0} × {generations}, 2 threads",
                () => Jobs.SearchRate(name, population, generations, threads: 2),
                "1 thread",
                () => Jobs.SearchRate(name, population, generations));
        }
    }

    private static void EveryOptimizer()
    {
        const int Population = 10_000, Generations = 100;
        foreach (string name in Optimizer.Names)
        {
            Func<double> On(int threads) => () => Jobs.SearchRate(name, Population, Generations, threads, budget: 0.2);
            Faster($"{name} {Population:N0} × {Generations}, 2 threads", On(2), "1 thread", On(1));
        }
    }

    private static void Large()
    {
        foreach (string name in Compared.Append("beeso"))
        {
            Cost(
                $"{name} 1,000,000 × 20, an evaluation",
                () => Jobs.SearchRate(name, 1_000_000, 20),
                "100,000 × 20",
                () => Jobs.SearchRate(name, 100_000, 20),
                turns: 2);
            Cost(
                $"{name} 1,000,000 × 20, an evaluation after generation 2",
                () => Scaling.SettledRate(name, 1_000_000, 20),
                "100,000 × 20",
                () => Scaling.SettledRate(name, 100_000, 20));
            (double peak, double arrays, double each) = Scaling.Memory(name);
            Row(
                $"{name} 1,000,000, peak memory less 100 MB",
                $"{peak / 1e6 - 100:F0} MB; {each:F0} B allocated a generation",
                $"its arrays, {arrays / 1e6:F0} MB",
                (peak - 1e8) / arrays);
        }
    }

    private static void Device()
    {
        const int Population = 16_384, Generations = 20;
        foreach (Backend backend in Devices.List().Select(device => device.Backend).Distinct().Except([Backend.Simd]))
        {
            string work = $"pso {Population:N0} × {Generations} on `{backend.Name()}`, all threads";
            double ours = Population * (Generations + 1) / Jobs.WarmSeconds(() =>
                Jobs.Search("pso", Population, Generations, Environment.ProcessorCount, new() { Backend = backend }));
            if (IlgpuSwarm.Rate(backend, Population, Generations) is { } theirs)
            {
                Row(work, Rate(ours), $"ILGPU.Algorithms' swarm, {Rate(theirs)}", ours / theirs);
            }
            else
            {
                Console.WriteLine($"| {work} | {Rate(ours)} | ILGPU.Algorithms' swarm does not compile there | |");
            }
        }
    }

    private static void Ranks()
    {
        const string Job = " merge examples/hook.json --degree 6 --metric max --solver pso --islands 2 --population 20000"
            + " --generations 3000 --threads 1 --mpi";
        static double JobsPerSecond(int ranks) =>
            1 / Timing.Seconds(() => Peers.Run("mpiexec.mpich", $"-launcher fork -n {ranks} {Tool}{Job}".Split(' ')), 0);
        Speedup(
            "2 islands of pso 20,000 × 3,000 on `max`, whole job, 2 ranks",
            () => JobsPerSecond(2),
            "1 rank",
            () => JobsPerSecond(1));
    }

    private static double FixedSplitRate() => Jobs.SearchRate("pso", 10_000, 100);

    /// <summary>The defaults also hold the ends and search the split, which the peers' objective does not.</summary>
    private static double DefaultMergeRate()
    {
        var search = new SearchOptions { Population = 10_000, Generations = 100, Threads = 1 };
        FitResult Merge() => Fit.Merge(Workloads.Hook, new FitOptions { Degree = 6, Solver = "pso", Search = search });
        return Merge().Report.Evaluations / Jobs.WarmSeconds(() => Merge());
    }

    private void Kernels()
    {
        (FitObjective objective, Population population) = Workloads.Create("squared", 16_384);
        var loop = new ScalarLoop(objective.Problem);
        double[] rows = ScalarLoop.Rows(population), fitness = new double[population.Count];
        double LoopRate() => population.Count / Jobs.WarmSeconds(() => loop.Evaluate(rows, fitness));
        Faster("`squared`", () => Jobs.KernelRate("squared"), "a scalar loop", LoopRate);
        Faster("`squared`, default coordinates", () => Jobs.KernelRate("default"), "raw", () => Jobs.KernelRate("squared"));
        foreach (string workload in new[] { "squared", "max", "free-split" })
        {
            Faster($"`{workload}`", () => Jobs.KernelRate(workload), "NumPy", () => peers.NumPy(workload));
        }

        long each = Workloads.Create("max", 1).Objective.Kernel.Flops;
        double[] best = Best([() => each * Jobs.KernelRate("max"), () => CpuPeaks.Flops(Precision.Double, 1)]);
        double flops = best[0], peak = best[1];
        Row("`max`", $"{flops / 1e9:F0} GFLOP/s", $"the FMA peak, {peak / 1e9:F0} GFLOP/s", flops / peak);
        foreach (string workload in new[] { "squared", "max" })
        {
            Faster(
                $"`{workload}`, single precision",
                () => Jobs.KernelRate(workload, precision: Precision.Single),
                "double",
                () => Jobs.KernelRate(workload));
        }
    }

    private void Runs()
    {
        Faster("pso 10,000 × 100, with every default of `merge`", DefaultMergeRate, "a fixed split", FixedSplitRate);
        foreach ((int population, int generations) in new[] { (10_000, 100), (50, 500) })
        {
            Func<double> Ours(string name) => () => Jobs.SearchRate(name, population, generations);
            foreach (string name in Compared)
            {
                Faster(
                    $"{name} {population:N0} × {generations}",
                    Ours(name),
                    "pagmo",
                    () => peers.Pagmo(name, population, generations));
            }

            Cost($"beeso {population:N0} × {generations}, an evaluation", Ours("beeso"), "our pso", Ours("pso"));
        }
    }

    /// <summary>The peer reuses its memory from run to run. We pay for new memory in the first generations.</summary>
    private void Fused()
    {
        foreach ((int population, int generations) in new[] { (10_000, 100), (1_000_000, 20) })
        {
            double[] rates = Best(
            [
                () => Jobs.SearchRate("pso", population, generations),
                () => Scaling.SettledRate("pso", population, generations),
                () => peers.FusedPso(population, generations),
            ]);
            string work = $"pso {population:N0} × {generations}";
            Rates($"{work}, with set-up", rates[0], "fused C", rates[2]);
            Rates($"{work}, after generation 2", rates[1], "fused C", rates[2]);
        }
    }

    private void Solvers()
    {
        const string Peer = "pagmo pso 50 × 500";
        double PagmoRuns() => peers.Pagmo("pso", 50, 500) / (50 * 501);
        Speedup("`auto` merge of `hook`", () => 1 / Jobs.WarmSeconds(() => Jobs.AutoMerge()), Peer, PagmoRuns);
        Speedup(
            "`exact` reduction, degree 7 to 3",
            () => 1 / Jobs.WarmSeconds(() => Jobs.ExactReduction()),
            Peer,
            PagmoRuns);
    }

    private void Startup() => Cost(
        "`curveswarm merge` on `hook`, whole process",
        () => 1 / Timing.Seconds(() => Peers.Run(Tool, "merge", "examples/hook.json", "--degree", "6"), 1),
        "hello-world",
        () => 1 / Timing.Seconds(() => Peers.Run(peers.Hello), 1));
}
