namespace CurveSwarm.Tests;

/// <summary>Searches of formulas over tables, whose checkpoints release 1.1 wrote at generation 5.</summary>
internal static class Sums
{
    public static SearchResult Run(string name, SearchOptions options, double shift = 0, CancellationToken cancellation = default)
    {
        double start = name == "times" ? 1.7e9 : 0;
        double[,] readings = new double[50_000, 2];
        for (int row = 0; row < readings.GetLength(0); row++)
        {
            readings[row, 0] = start + row / 100.0;
            readings[row, 1] = 1 + row % 7 / 8.0 + shift;
        }

        var kernel = FitnessKernel.Of(
            2, x => Term.SumRows(readings, row => Term.Pow(x[0] + x[1] * (row[0] - start) / 500 - row[1], 2)));
        using var evaluator =
            BatchEvaluator.Create(kernel, new() { Precision = name == "double" ? Precision.Double : Precision.Single });
        options = options with { Optimizer = "de", Population = 8, Generations = 30 };
        return Minimizer.Minimize(evaluator, new Box(2, -3, 3), options, cancellation);
    }
}
