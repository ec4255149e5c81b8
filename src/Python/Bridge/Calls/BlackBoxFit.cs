using System.Numerics.Tensors;

namespace CurveSwarm.Python;

/// <summary>
/// Fits a model that is no formula. The default search brings the sum of squares near a minimum. Differences then give the linear
/// model there, and <see cref="Regression"/> fits that, which gives the last digits, the errors and the warnings.
/// </summary>
/// <remarks>The search begins with short budgets, so that a good start leads to its own minimum, and soon.</remarks>
internal sealed class BlackBoxFit(BlackBox model, string[] names, double[] readings, RegressionOptions options) : IBatchObjective
{
    private const int MostRefinements = 200, MostNumbersInACall = 1 << 22;

    // The cube root of the precision, which is the best step for central differences.
    private const double RelativeStep = 6e-6;

    private readonly Box _box = options.Box ?? new(names.Length, double.NegativeInfinity, double.PositiveInfinity);

    private readonly RegressionModel _linear = CompiledTraces.LinearModel(names);

    /// <summary>Of a row of the linear model's inputs.</summary>
    private int Width => names.Length + 1;

    /// <summary>The best parameters, and the fit of the linear model there.</summary>
    public (double[] Point, RegressionResult Linear, bool Converged) Run(CancellationToken cancellation)
    {
        double[] point = [.. options.Start!];
        int least = 100 * names.Length;
        long?[] budgets = options.Search == true ? [null] : [0, least, 4 * least, 16 * least, null];
        (double[] Point, RegressionResult? Linear, bool Converged) best = (point, null, false);
        foreach (long? budget in options.Search == false ? budgets[..^1] : budgets)
        {
            var search = new SearchOptions { Start = point, MaxEvaluations = budget, Seed = options.Seed, Threads = 1 };
            SearchResult? found = budget == 0 ? null : Minimizer.Minimize(this, _box, search, cancellation);
            point = found is null ? point : [.. found.Best];
            best = Refine(point, cancellation);
            best.Converged |= found?.Converged == true && options.Loss == RegressionLoss.Squares;
            if (best is { Converged: true, Linear: { } fit } && (fit.DegreesOfFreedom == 0 || IsDetermined(fit)))
            {
                break;
            }
        }

        return best.Linear is null
            ? throw new InputException("the model is not finite for every reading, at any parameters that were tried.")
            : (best.Point, best.Linear, best.Converged);
    }

    public void Evaluate(Population population)
    {
        double[,] all = BlackBox.RowsOf(population);
        int most = Math.Max(1, MostNumbersInACall / readings.Length);
        for (int first = 0; first < population.Count; first += most)
        {
            double[,] rows = new double[Math.Min(most, population.Count - first), names.Length];
            Value.Flat(all).Slice(first * names.Length, rows.Length).CopyTo(Value.Flat(rows));
            double[] predictions = model.Call(rows);
            for (int row = 0; row < rows.GetLength(0); row++)
            {
                population.Fitness[first + row] = Squares(i => readings[i] - predictions[row * readings.Length + i]);
            }
        }
    }

    private static bool IsDetermined(RegressionResult fit) => !fit.StandardErrors.Any(double.IsNaN);

    /// <summary>Moves to the fit of the linear model, or half as far if that is worse, until it stays where it is.</summary>
    private (double[] Point, RegressionResult? Linear, bool Converged) Refine(double[] point, CancellationToken cancellation)
    {
        (double[] Point, RegressionResult? Linear, bool Converged) best = (point, null, false);
        double before = double.PositiveInfinity, rounding = 1e-26 * Squares(i => readings[i]);
        for (int round = 0; round < MostRefinements && !best.Converged; round++)
        {
            (double[] predictions, double[,] slopes) = Linearise(point);
            double Along(double[] step, int i) => TensorPrimitives.Dot(step, Value.Flat(slopes).Slice(i * Width, step.Length));
            double misfit = Squares(i => readings[i] - predictions[i]);
            bool isWorse = options.Loss == RegressionLoss.Squares && misfit > before * (1 + 1e-10) + rounding;
            if (isWorse || !double.IsFinite(misfit + Squares(i => Along(point, i))))
            {
                if (best.Linear is null)
                {
                    break;
                }

                point = [.. point.Zip(best.Point, (to, from) => (to + from) / 2)];
                continue;
            }

            // The model's offset is an input, so that the readings, the parameters and their bounds all keep their meaning.
            for (int i = 0; i < readings.Length; i++)
            {
                slopes[i, names.Length] = predictions[i] - Along(point, i);
            }

            RegressionResult fit =
                Regression.Fit(_linear, slopes, readings, options with { Start = point, Search = false }, cancellation);
            double[] next = [.. fit.Parameters], step = [.. next.Zip(point, (to, from) => to - from)];
            bool converged = fit.Converged && Squares(i => Along(step, i)) <= 1e-12 * misfit + rounding;
            best = (converged && IsDetermined(fit) ? next : point, fit, converged);
            (point, before) = (next, misfit);
            if (!Array.TrueForAll(next, double.IsFinite))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The predictions, and a row of slopes for each, with room for its offset. Steps stay in the box.</summary>
    private (double[] Predictions, double[,] Slopes) Linearise(double[] point)
    {
        double[,] probes = new double[2 * names.Length + 1, names.Length];
        for (int j = 0; j < names.Length; j++)
        {
            for (int probe = 0; probe < probes.GetLength(0); probe++)
            {
                double step = probe / 2 != j ? 0 : RelativeStep * (point[j] == 0 ? 1 : Math.Abs(point[j]));
                probes[probe, j] = Math.Clamp(point[j] + (probe % 2 == 0 ? step : -step), _box.Lower[j], _box.Upper[j]);
            }
        }

        double[] values = model.Call(probes);
        double[,] slopes = new double[readings.Length, Width];
        for (int j = 0; j < names.Length; j++)
        {
            double width = probes[2 * j, j] - probes[2 * j + 1, j];
            for (int i = 0; i < readings.Length && width > 0; i++)
            {
                slopes[i, j] = (values[2 * j * readings.Length + i] - values[(2 * j + 1) * readings.Length + i]) / width;
            }
        }

        return (values[^readings.Length..], slopes);
    }

    /// <summary>The weighted sum of squares, over the readings that are not missing.</summary>
    private double Squares(Func<int, double> residual)
    {
        IReadOnlyList<double>? given = options.Sigma ?? options.Weights;
        double sum = 0;
        for (int i = 0; i < readings.Length; i++)
        {
            double factor = given?[i % given.Count] ?? 1, weight = options.Sigma is null ? factor : 1 / (factor * factor);
            double miss = double.IsNaN(readings[i]) || !(weight > 0) ? 0 : residual(i);
            sum += miss == 0 ? 0 : weight * miss * miss;
        }

        return sum;
    }
}
