using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace CurveSwarm.OtherCpus;

/// <summary>
/// Runs jobs and prints their hashes. Their code is compiled at once or never, since a user's is compiled only in a long job.
/// </summary>
internal sealed class Jobs(bool isCompiled)
{
    private static bool IsWide => SimdCode.BestBits == 512;

    /// <summary>Scores one candidate and then many, in rows and in columns.</summary>
    public void Score(string name, FitnessKernel kernel, Precision precision)
    {
        using BatchEvaluator evaluator = Open(kernel, precision);
        var random = new Random(2);
        foreach (int count in new[] { 1, 203 })
        {
            double[] rows = [.. Enumerable.Range(0, count * kernel.Variables).Select(_ => 2 * random.NextDouble() - 1)];
            double[] fitness = new double[count];
            evaluator.Evaluate(rows, fitness);
            Print($"{name}, {precision}, {count} in rows", fitness);

            var population = new Population(count, kernel.Variables);
            for (int i = 0; i < count; i++)
            {
                population.SetCandidate(i, rows.AsSpan(i * kernel.Variables, kernel.Variables));
            }

            evaluator.Evaluate(population);
            Print($"{name}, {precision}, {count} in columns", population.Fitness.ToArray());
        }
    }

    /// <summary>The hash covers the whole of the last population, since the best alone would hide most differences.</summary>
    public void Search(string name, FitnessKernel kernel, Precision precision, int population, int generations = 8)
    {
        var options = new SearchOptions { Optimizer = name, Population = population, Generations = generations, Seed = 3 };
        var optimizer = Optimizer.Create(new Box(kernel.Variables, lower: -2, upper: 2), options);
        foreach (Sweep sweep in optimizer.Passes.SelectMany(pass => pass.Prepare()))
        {
            Settle(SimdCode.Of(sweep.RoutineFor(Precision.Double)));
        }

        using BatchEvaluator evaluator = Open(kernel, precision);
        SearchResult result = Minimizer.Minimize(evaluator, _ => optimizer, options);
        Population last = optimizer.Individuals;
        IEnumerable<double> places = Enumerable.Range(0, last.Variables).SelectMany(j => last.Column(j).ToArray());
        double[] outcome = [result.BestValue, result.Evaluations, .. result.Best, .. places];
        Print($"{name}, {precision}, {population} individuals", outcome);
    }

    /// <summary>A search for a start, and the fits that follow from it, under each loss.</summary>
    public static void Regress()
    {
        var random = new Random(3);
        var model = RegressionModel.Of(3, (b, x) => b[0] * Term.Exp(-b[1] * x[0]) + b[2]);
        double[] times = [.. Enumerable.Range(0, 13).Select(k => k / 2.0)];
        double[,] readings = new double[20, times.Length];
        for (int at = 0; at < readings.Length; at++)
        {
            readings[at / times.Length, at % times.Length] = 90 / (1 + times[at % times.Length]) + random.NextDouble();
        }

        foreach (RegressionLoss loss in Enum.GetValues<RegressionLoss>())
        {
            IReadOnlyList<RegressionResult> fits = Regression.FitMany(model, times, readings, new() { Loss = loss });
            new Jobs(isCompiled: false).Print(
                $"fits, {loss}", [.. fits.SelectMany(fit => fit.Parameters.Concat(fit.StandardErrors))]);
        }
    }

    private SimdEvaluator Open(FitnessKernel kernel, Precision precision) =>
        SimdEvaluator.Open(kernel, new() { Precision = precision }, routine => Settle(SimdCode.Unshared(routine, IsWide)));

    private SimdCode Settle(SimdCode code)
    {
        code.NeverCompile();
        if (isCompiled)
        {
            code.Compile();
        }

        return code.IsCompiled == isCompiled ? code : throw new InvalidOperationException("The code is not as was asked.");
    }

    private void Print(string job, double[] numbers)
    {
        // Infinities would agree on every CPU, whatever had gone wrong.
        if (!numbers.All(double.IsFinite))
        {
            throw new InvalidOperationException($"A result of {job} is not finite.");
        }

        ulong hash = XxHash64.HashToUInt64(MemoryMarshal.AsBytes(numbers.AsSpan()));
        Console.WriteLine($"{hash:x16} {job}, {(isCompiled ? "compiled" : "interpreted")}");
    }
}
