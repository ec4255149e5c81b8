using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>Tells whether single precision has misled a search, by scoring its answer again in double precision.</summary>
internal static class PrecisionCheck
{
    private const int Samples = 16;

    // The share of a value that may be rounding, which leaves it three digits.
    private const double MostRounding = 1e-3;

    /// <summary>A warning, or null if the answer stands.</summary>
    public static string? Doubt(BatchEvaluator evaluator, Box box, SearchResult result)
    {
        if (evaluator.Precision == Precision.Double || !result.IsFeasible)
        {
            return null;
        }

        double[] values = InDouble(evaluator.Kernel, box, result.Best);
        double value = values[Samples];

        // A large constant part can hide all that the search looked for, and near a minimum of 0 no digit need agree. So the
        // error is also set against how much the objective changes across the box.
        double[] changes = [.. values.Select(other => Math.Abs(other - value)).Where(change => change > 0).Order()];
        double change = changes.Length > 0 && double.IsFinite(changes[changes.Length / 4]) ? changes[changes.Length / 4] : 0;
        double scale = change == 0 ? Math.Abs(value) : Math.Clamp(Math.Abs(value), MostRounding * change, change);
        bool isSound = value == result.BestValue
            || (double.IsFinite(value) && Math.Abs(value - result.BestValue) <= MostRounding * scale);
        return isSound
            ? null
            : $"single precision has too few digits or too little range for this objective: the best candidate scored "
                + $"{Words.Number(result.BestValue, 9)}, but in double precision it scores {Words.Number(value, 9)}. "
                + "Use double precision, or shift and scale the variables and constants towards 1.";
    }

    /// <summary>On the CPU, wherever the search ran.</summary>
    public static void ScoreInDouble(FitnessKernel kernel, Population points)
    {
        using var precise = BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd, Threads = 1 });
        precise.Evaluate(points);
    }

    /// <summary>The values at some points across the box, and then at the best one.</summary>
    private static double[] InDouble(FitnessKernel kernel, Box box, IReadOnlyList<double> best)
    {
        var points = new Population(Samples + 1, box.Variables);
        var random = new Philox(0);
        for (int j = 0; j < box.Variables; j++)
        {
            for (int i = 0; i < Samples; i++)
            {
                points[i, j] = double.Lerp(box.Lower[j], box.Upper[j], random.At(generation: 0, draw: 0, j, i));
            }

            points[Samples, j] = best[j];
        }

        ScoreInDouble(kernel, points);
        return [.. points.Fitness];
    }
}
