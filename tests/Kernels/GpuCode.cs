using CurveSwarm.Host;
using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Tests;

/// <summary>Writes the device code that .ci/gpu-code gives to the compilers of real GPUs.</summary>
public sealed class GpuCode
{
    private const int Variables = 6;

    private static readonly double[,] Readings = new double[5000, 2];

    private static readonly FitnessKernel Valley =
        FitnessKernel.Of(Variables, x => Sum(Variables - 1, j => 100 * Pow(x[j + 1] - x[j] * x[j], 2) + Abs(1 - x[j])));

    private static readonly FitnessKernel[] Formulas =
    [
        FitnessKernel.Of(200, x => Sum(200, j => x[j] * x[j] - 10 * Cos(2 * Math.PI * x[j]))),
        FitnessKernel.Of(3 * 20, x => PairSums.Of(x, PairSums.Style.Lower, PairSums.LennardJones)),
        FitnessKernel.Of(48, x => Sum(48, i => Pow(Sum(i + 1, j => Math.Sin(i + 7 * j) * x[j]), 4))),
        FitnessKernel.Of(2, x => MaxRows(Readings, row => Abs(x[0] * row[0] + x[1] - row[1]))),
        FitnessKernel.Of(3, x => Erf(x[0]) + Lgamma(x[1]) + Atan2(x[0], x[2]) + Pow(x[1], x[2]) + Tanh(Floor(x[0]) * x[1])),
    ];

    [Theory(Explicit = true)]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void Write(Precision precision)
    {
        string folder = Environment.GetEnvironmentVariable("CURVESWARM_KERNELS") ?? "kernels";
        Record(Path.Combine(folder, "built-in", precision.ToString()), () => RunBuiltIn(precision));
        Record(Path.Combine(folder, "formulas", precision.ToString()), () => RunFormulas(precision));
    }

    private static void Record(string folder, Action run)
    {
        using var recording = new KernelRecording();
        run();
        Assert.NotEmpty(recording.Kernels);
        Directory.CreateDirectory(folder);
        Parallel.ForEach(recording.Kernels, kernel =>
        {
            File.WriteAllText(Path.Combine(folder, kernel.Name + ".ptx"), KernelSource.Ptx(kernel));
            File.WriteAllText(Path.Combine(folder, kernel.Name + ".cl"), KernelSource.OpenCl(kernel));
        });
    }

    private static void RunBuiltIn(Precision precision)
    {
        // Small and large populations are ranked by different kernels.
        foreach (string optimizer in Optimizer.Names)
        {
            Search(Valley, precision, new() { Optimizer = optimizer, Population = 24, Generations = 120 });
            Search(Valley, precision, new() { Optimizer = optimizer, Population = 4096, Generations = 2 });
        }

        using var ball = BatchEvaluator.Create(FitnessKernel.Of(Variables, x => Sum(Variables, j => x[j] * x[j]) - 4));
        Search(Valley, precision, new() { Optimizer = "de", Generations = 3, BatchConstraints = [ball], Integers = [0] });
        foreach (string workload in Workloads.Names)
        {
            Score(Workloads.Objective(workload).Kernel, precision);
        }

        var decay = FitnessKernel.Of(3, x => SumRows(Readings, row => Pow(x[0] * Exp(-x[1] * row[0]) + x[2] - row[1], 2)));
        Search(decay, precision, new() { Optimizer = "descent", Generations = 10 });
        Fit(precision);

        // Too long to wait for, so this launches the interpreter.
        Score(FitnessKernel.Of(1, x => Enumerable.Range(0, 5000).Aggregate(x[0], (last, k) => last * x[0] + k)), precision);
    }

    /// <summary>Short and long data sets, on the emulator, since only a device fits in single precision.</summary>
    private static void Fit(Precision precision)
    {
        var peak = RegressionModel.Of(4, (b, x) => b[0] * Exp(-Pow((x[0] - b[1]) / b[2], 2)) + b[3]);
        var options = new RegressionOptions { Start = [1, 0, 1, 0], Backend = Backend.IlgpuCpu, Precision = precision };
        static double[] Places(int rows) => [.. Enumerable.Range(0, rows).Select(row => 6.0 * row / rows - 3)];
        static double Reading(double x) => 2 * Math.Exp(-x * x) + 0.01 * Math.Sin(99 * x);
        double[] few = Places(40), many = Places(1100);
        double[,] sets = new double[80, few.Length];
        for (int k = 0; k < sets.Length; k++)
        {
            sets[k / few.Length, k % few.Length] = Reading(few[k % few.Length]);
        }

        CancellationToken never = CancellationToken.None;
        Regression.FitMany(peak, few, sets, options with { Threads = 1 }, never);
        Regression.Fit(peak, few, [.. few.Select(Reading)], options with { Loss = RegressionLoss.Huber, LossScale = 1 }, never);
        Regression.Fit(peak, many, [.. many.Select(Reading)], options, never);
    }

    private static void RunFormulas(Precision precision)
    {
        foreach (FitnessKernel formula in Formulas)
        {
            using var evaluator = new DeviceEvaluator(formula, IdleCard.Accelerator, precision);
            evaluator.Score(new double[formula.Variables]);
            evaluator.EvaluateWithGradients(new double[formula.Variables], new double[1], new double[formula.Variables]);
        }
    }

    private static void Search(FitnessKernel kernel, Precision precision, SearchOptions options)
    {
        using var evaluator = BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd, Precision = precision });
        Minimizer.Minimize(evaluator, new Box(kernel.Variables, -2, 2), options);
    }

    private static void Score(FitnessKernel kernel, Precision precision)
    {
        using var evaluator = new DeviceEvaluator(kernel, IdleCard.Accelerator, precision);
        evaluator.Score(new double[kernel.Variables]);
    }
}
