namespace CurveSwarm.Tests;

/// <summary>Short ways to score candidates.</summary>
internal static class Evaluators
{
    private static readonly CodeCache<SimdCode> Kept = new();

    /// <summary>The CPU back end, held to one width, and either compiled at once or never.</summary>
    public static BatchEvaluator Simd(FitnessKernel kernel, Precision precision, bool wide, bool compiled) =>
        SimdEvaluator.Open(kernel, new() { Precision = precision }, routine => Code(routine, wide, compiled));

    /// <summary>Routines with the same instructions share it, as they do for users, since compiling is most of a test.</summary>
    public static SimdCode Code(Routine routine, bool wide, bool compiled) => Kept.Get(
        (new ArrayKey<Instruction>(routine.Code), routine.Precision, routine.Streams, routine.Layout, wide, compiled),
        () =>
        {
            var code = SimdCode.Unshared(routine, wide);
            code.NeverCompile();
            if (compiled)
            {
                code.Compile();
            }

            return code;
        });

    /// <summary>The fitness of each row, as a user gets it on the CPU.</summary>
    public static double[] Score(FitnessKernel kernel, double[] rows, Precision precision = Precision.Double)
    {
        using var evaluator = BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd, Precision = precision });
        return evaluator.Score(rows);
    }

    public static double[] Score(this BatchEvaluator evaluator, double[] rows)
    {
        double[] fitness = new double[rows.Length / evaluator.Variables];
        evaluator.Evaluate(rows, fitness);
        return fitness;
    }

    /// <summary>The gradients, after checking that the fitness beside them has the bits that it has alone.</summary>
    public static double[] Gradients(this BatchEvaluator evaluator, double[] rows)
    {
        double[] fitness = new double[rows.Length / evaluator.Variables], gradients = [.. rows.Select(_ => double.NaN)];
        evaluator.EvaluateWithGradients(rows, fitness, gradients);
        Assert.Equal(Bits(evaluator.Score(rows)), Bits(fitness));
        return gradients;
    }

    public static double[] Gradients(FitnessKernel kernel, params double[] rows)
    {
        using var evaluator = BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd });
        return evaluator.Gradients(rows);
    }

    public static long[] Bits(IEnumerable<double> numbers) => [.. numbers.Select(BitConverter.DoubleToInt64Bits)];
}
