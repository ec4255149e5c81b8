using static CurveSwarm.Perf.RatioTable;

namespace CurveSwarm.Perf;

/// <summary>What the adaptive searches cost on one thread, on Rastrigin's function as a formula.</summary>
internal static class SearchRatios
{
    private const int Variables = 20, Wide = 10_000, Generations = 100;

    private static readonly string[] Adaptive = ["cmaes", "lshade", "portfolio"];

    public static void Print(Peers peers)
    {
        PrintWide(peers);
        PrintDefaultCost();
        PrintLinkBytes();
    }

    public static void PrintJax(Peers peers)
    {
        if (!Peers.HasJax)
        {
            Console.WriteLine("| JAX | Skipped: set PYTHON to a Python that has JAX, as perf/peers.sh describes | | |");
            return;
        }

        using BatchEvaluator evaluator = Rastrigin(Variables);
        foreach (string name in (string[])["pso", "cmaes"])
        {
            Faster(
                $"{name} {Wide:N0} × {Generations} on Rastrigin",
                () => WideRate(evaluator, name),
                "JAX",
                () => peers.Jax(name, Wide, Generations));
        }
    }

    private static BatchEvaluator Rastrigin(int variables, Backend backend = Backend.Simd) =>
        BatchEvaluator.Create(Landscapes.Rastrigin(variables), new() { Backend = backend, Threads = 1 });

    private static Box BoxOf(int variables) => new(variables, -5.12, 5.12);

    /// <summary>Evaluations a second of whole runs, after one in which the kernels earn their compiling.</summary>
    private static double WideRate(BatchEvaluator evaluator, string name)
    {
        var options = new SearchOptions { Optimizer = name, Population = Wide, Threads = 1 };

        // A portfolio's generation may score only a few candidates, so it gets the others' work as a budget.
        options = name == "portfolio"
            ? options with { MaxEvaluations = Wide * (Generations + 1) }
            : options with { Generations = Generations };
        SearchResult Run() => Minimizer.Minimize(evaluator, BoxOf(Variables), options);
        SearchResult result = Run();
        Peers.RequireDescent(name, result.History[0].BestValue, result.BestValue);
        return result.Evaluations / Jobs.WarmSeconds(() => Run());
    }

    private static void PrintWide(Peers peers)
    {
        using BatchEvaluator evaluator = Rastrigin(Variables);
        Func<double> Ours(string name) => () => WideRate(evaluator, name);
        double[] rates = Best([.. Adaptive.Select(Ours), () => peers.FusedCmaEs(Wide, Generations)]);
        foreach ((string name, double rate) in Adaptive.Zip(rates))
        {
            Costs($"{name} {Wide:N0} on Rastrigin, a candidate", rate, "CMA-ES in fused C", rates[^1]);
        }
    }

    private static void PrintDefaultCost()
    {
        var options = new SearchOptions { MaxEvaluations = 200_000, Threads = 1 };
        foreach (int variables in (int[])[2, 5, 10, 20, 30])
        {
            using BatchEvaluator evaluator = Rastrigin(variables);
            Box box = BoxOf(variables);

            // A candidate costs more to score in a small batch, so scoring alone is timed in the batches that the search makes.
            var batches = new BatchRecorder(evaluator);
            long evaluations = Minimizer.Minimize(batches, box, options).Evaluations;
            double[] rates = Best(
            [
                () => evaluations / Jobs.WarmSeconds(() => Minimizer.Minimize(evaluator, box, options)),
                () => evaluations / batches.ScoringSeconds(),
            ]);
            double scoring = 1e9 / rates[1], own = 1e9 / rates[0] - scoring;
            Row(
                $"The default search in {variables} variables, its own cost for an evaluation",
                $"{own:F0} ns",
                $"scoring alone, {scoring:F0} ns",
                own / scoring);
        }
    }

    private static void PrintLinkBytes()
    {
        if (!Devices.List().Any(device => device.Backend == Backend.Opencl))
        {
            Console.WriteLine("| Bytes over the link on `opencl` | There is no OpenCL device | | |");
            return;
        }

        using BatchEvaluator evaluator = Rastrigin(Variables, Backend.Opencl);
        foreach (string name in Adaptive)
        {
            foreach (int population in (int[])[100, Wide])
            {
                var options = new SearchOptions { Optimizer = name, Population = population, Generations = 50, Threads = 1 };
                SearchResult result = Minimizer.Minimize(evaluator, BoxOf(Variables), options with { Profile = true });
                SearchProfile profile = result.Profile!;
                double candidates = (double)(result.Evaluations - result.History[0].Evaluations) / result.Generations;
                double candidateBytes = candidates * (Variables + 1) * sizeof(double);
                Row(
                    $"{name} {population:N0} on `opencl`, over the link in a generation",
                    $"{profile.BytesPerGeneration:N0} B, {(profile.IsResident ? "resident" : "not resident")}",
                    $"its {candidates:N0} candidates and their fitness, {candidateBytes:N0} B",
                    profile.BytesPerGeneration / candidateBytes);
            }
        }
    }

    /// <summary>Notes the sizes of a search's batches, to score as many again without the search.</summary>
    private sealed class BatchRecorder(BatchEvaluator evaluator) : IBatchObjective
    {
        private readonly List<int> _sizes = [];

        public void Evaluate(Population population)
        {
            _sizes.Add(population.Count);
            evaluator.Evaluate(population);
        }

        public double ScoringSeconds()
        {
            var population = new Population(_sizes.Max(), evaluator.Variables);
            var random = new Random(0);
            foreach (ref double value in population.Values)
            {
                value = random.NextDouble();
            }

            void ScoreAll()
            {
                foreach (int size in _sizes)
                {
                    population.Count = size;
                    evaluator.Evaluate(population);
                }
            }

            return Timing.Seconds(ScoreAll, 0.3);
        }
    }
}
