using System.Diagnostics;
using System.Text.Json;
using CurveSwarm.Fitting;
using CurveSwarm.Numerics;

namespace CurveSwarm.Perf;

/// <summary>
/// Runs the peers that perf/peers.sh built. Those that score our candidates fail unless they agree with our fitness values.
/// </summary>
internal sealed class Peers(string folder)
{
    public string Hello => Path.Combine(folder, "hello/bin/Release/net10.0/hello");

    public static bool HasJax =>
        Run(Python, "-c", "import importlib.util; print(importlib.util.find_spec('jax') is not None)").Trim() == "True";

    private static string Python => Environment.GetEnvironmentVariable("PYTHON") ?? "python3";

    /// <summary>Runs a program on one BLAS thread, and returns what it printed.</summary>
    public static string Run(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true };

        // Some machines set the first two to hold OpenBLAS back to older, slower kernels.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{program} failed with status {process.ExitCode}.");
    }

    /// <summary>The speed of a search counts only if it works. Blind sampling would not halve Rastrigin's function.</summary>
    public static void RequireDescent(string search, double first, double best)
    {
        if (!(best < first / 2))
        {
            throw new InvalidOperationException($"{search} did not descend: its best fitness went from {first} to {best}.");
        }
    }

    /// <summary>Candidates a second.</summary>
    public double NumPy(string workload)
    {
        (FitObjective objective, Population population) = Workloads.Create(workload, 16_384);
        using var evaluator = BatchEvaluator.Create(objective.Kernel);
        evaluator.Evaluate(population);
        string problem = Path.Combine(folder, "problem.json");
        File.WriteAllText(problem, JsonSerializer.Serialize(new
        {
            split = objective.Problem.Start.Splits[0],
            pieces = Workloads.Hook.Segments.Select(
                segment => segment.Controls.Select(control => new[] { control.X, control.Y, control.Radius })),
            rows = ScalarLoop.Rows(population),
            fitness = population.Fitness.ToArray(),
        }));
        return double.Parse(Run(Python, Path.Combine(folder, "numpy_fitness.py"), problem, workload));
    }

    /// <summary>Evaluations a second of whole runs.</summary>
    public double Pagmo(string optimizer, int population, int generations)
    {
        string problem = Path.Combine(folder, "problem.txt");
        File.WriteAllText(problem, string.Join(' ', PagmoProblem()));
        return double.Parse(Run(Path.Combine(folder, "pagmo_runs"), problem, optimizer, $"{population}", $"{generations}"));
    }

    /// <summary>Evaluations a second of whole runs.</summary>
    public double FusedPso(int population, int generations) =>
        double.Parse(Run(Path.Combine(folder, "fused_pso"), $"{population}", $"{generations}").Split(' ')[0]);

    /// <summary>Evaluations a second of whole runs.</summary>
    public double FusedCmaEs(int population, int generations) =>
        DescentRate("fused_cmaes", Run(Path.Combine(folder, "fused_cmaes"), $"{population}", $"{generations}"));

    /// <summary>Evaluations a second of whole runs.</summary>
    public double Jax(string optimizer, int population, int generations) => DescentRate(
        $"JAX's {optimizer}",
        Run(Python, Path.Combine(folder, "jax_searches.py"), optimizer, $"{population}", $"{generations}"));

    /// <summary>The seconds that L-BFGS-B with restarts takes to reach a target, from each seed.</summary>
    public (string Version, double[] Seconds) SciPy(
        string objective, int variables, (double Lower, double Upper) range, double target, int seeds)
    {
        string[] problem = $"{objective} {variables} {range.Lower} {range.Upper} {target} {seeds}".Split(' ');
        string[] words = Run(Python, [Path.Combine(folder, "scipy_descents.py"), .. problem]).Split(' ');
        return (words[0], Array.ConvertAll(words[1..], double.Parse));
    }

    /// <summary>The rows of our Python package, which perf/peers.sh has installed in the folder, beside SciPy.</summary>
    public string PythonPackage() =>
        Run("env", $"PYTHONPATH={Path.Combine(folder, "installed")}", Python, Path.Combine(folder, "python_package.py"));

    /// <summary>Fits a second. Their mean sum of squares must be ours.</summary>
    public double CeresPeaks(byte[] readings, IEnumerable<double> start, double ourMean)
    {
        string file = Path.Combine(folder, "peaks.bin");
        File.WriteAllBytes(file, readings);
        string output = Run(Path.Combine(folder, "ceres_peaks"), [file, .. start.Select(number => $"{number}")]);
        double[] numbers = Array.ConvertAll(output.Split(' '), double.Parse);
        return Math.Abs(numbers[1] / ourMean - 1) <= 1e-8
            ? numbers[0]
            : throw new InvalidOperationException($"The mean sum of squares is {numbers[1]} in Ceres, but ours is {ourMean}.");
    }

    /// <summary>What it takes to bring 38 Lennard-Jones atoms down to a target.</summary>
    public (double Seconds, double Gradients) BasinHopping(int seed, double target)
    {
        string[] words = Run(Path.Combine(folder, "basin_hopping"), $"{seed}", $"{target}").Split(' ');
        return (double.Parse(words[0]), double.Parse(words[1]));
    }

    /// <summary>Candidates a second of an objective in C, NumPy or Numba, whose fitness values must add up to ours.</summary>
    public double Objective(string peer, string name, int population, double ourSum)
    {
        string output = peer == "C"
            ? Run(Path.Combine(folder, "objectives"), name, $"{population}")
            : Run(Python, Path.Combine(folder, "objectives.py"), peer.ToLowerInvariant(), name, $"{population}");
        double[] numbers = Array.ConvertAll(output.Split(' '), double.Parse);
        double rate = numbers[0], sum = numbers[1];
        return Math.Abs(sum - ourSum) <= 1e-11 * Math.Abs(sum)
            ? rate
            : throw new InvalidOperationException($"The fitness of {name} adds up to {sum} in {peer}, but ours to {ourSum}.");
    }

    /// <summary>Reads a rate, and the best fitness in the first generation and in the whole run.</summary>
    private static double DescentRate(string search, string output)
    {
        double[] numbers = Array.ConvertAll(output.Split(' '), double.Parse);
        RequireDescent(search, first: numbers[1], best: numbers[2]);
        return numbers[0];
    }

    /// <summary>The numbers that pagmo_runs.cpp reads, in its order.</summary>
    private static double[] PagmoProblem()
    {
        FitObjective objective = Jobs.SearchedObjective();
        FitProblem problem = objective.Problem;
        var frame = new OrthonormalFrame(problem, problem.Start, new ControlMap(problem, problem.Start));
        var design = new Design(
            problem.ExactSamples, problem.Start.Splits, problem.BasisAt(problem.Start.Shape), problem.Input.Channels);
        double[][] best =
            [.. Enumerable.Range(0, 3).Select(channel => design.Factors.SolveTriangle(design.Targets.Row(channel)))];
        int[] radii = [.. Enumerable.Range(0, 7).Select(control => 3 * control + 2)];
        double[] probe = [.. frame.Reach.Select((reach, j) => reach * Math.Sin(j + 1))], fitness = new double[1];
        using var evaluator = BatchEvaluator.Create(objective.Kernel);
        evaluator.Evaluate(probe, fitness);
        return
        [
            .. frame.Reach,
            .. QR.Of(frame.Axes).Solve([.. frame.Centre.Select((centre, v) => best[v % 3][v / 3] - centre)]),
            .. radii.SelectMany(row => radii.Select(column => frame.Axes[row, column])),
            .. Enumerable.Range(0, 49).Select(at => design.Triangle[at / 7, at % 7]),
            .. radii.Select(v => frame.Influence[v]),
            .. best[2],
            .. probe,
            frame.Centre[2],
            design.Residual,
            fitness[0],
        ];
    }
}
