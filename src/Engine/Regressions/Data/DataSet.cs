using System.Runtime.Intrinsics;

namespace CurveSwarm.Regressions;

/// <summary>What readings say of themselves, before any model. All are weighted.</summary>
/// <param name="Size">The sum of their squares.</param>
/// <param name="Variation">The same about their mean.</param>
/// <param name="Noise">
/// The variance of one, from how far each lies off the line between its neighbours. The curve itself adds to that, so it errs on
/// the high side.
/// </param>
internal readonly record struct DataSummary(double Size, double Variation, double Noise)
{
    /// <summary>
    /// Whether a sum of squares leaves no reason to look for another: it is next to nothing, or within four standard deviations
    /// of the noise. To be strict, it must also be a small part of the variation, since a quick wave looks like noise. And next
    /// to nothing is then far less, since a steep baseline dwarfs a peak that was missed.
    /// </summary>
    public bool IsExplainedBy(double misfit, int freedom, bool isStrict) =>
        misfit <= (isStrict ? 1e-6 : 1e-3) * Variation + 1e-24 * Size
        || (misfit <= Noise * (freedom + 8 * Math.Sqrt(freedom)) && (!isStrict || misfit <= 0.1 * Variation));

    /// <summary>Whether it is so much more than the noise that the user should know.</summary>
    public bool IsFarFrom(double misfit, int freedom) =>
        freedom > 0 && misfit > 0.1 * Variation + 1e-24 * Size && misfit > 2 * Noise * (freedom + 8 * Math.Sqrt(freedom));
}

/// <summary>The usable rows of one fit. It can become another's, so that a million fits need only a few.</summary>
internal sealed class DataSet
{
    /// <summary>The standard deviation of a normal distribution, over its median distance from the centre.</summary>
    public const double DeviationPerMedian = 1.482602218505602;

    private double[] _readings = [];

    public DataSet()
    {
    }

    public DataSet(SampleDesign design, double[] readings) => (Design, _readings) = (design, readings);

    public SampleDesign Design { get; private set; } = new(0, [], null);

    public int Count => Design.Count;

    public ReadOnlySpan<double> Readings => _readings.AsSpan(0, Count);

    /// <summary>The median of some numbers, which it sorts, without so many of the least.</summary>
    public static double Median(Span<double> numbers, int dropped = 0)
    {
        numbers.Sort();
        numbers = numbers[Math.Min(dropped, numbers.Length - 1)..];
        return (numbers[(numbers.Length - 1) / 2] + numbers[numbers.Length / 2]) / 2;
    }

    public void Become(SampleDesign design, ReadOnlySpan<double> readings)
    {
        Design = design;
        _readings = _readings.Length == readings.Length ? _readings : new double[readings.Length];
        readings.CopyTo(_readings);
    }

    public DataSet Only(int[] rows) => new(Design.Only(rows), Array.ConvertAll(rows, row => _readings[row]));

    /// <summary>It is summed four rows at a time, whatever the CPU's vectors are, so that every CPU gets the same bits.</summary>
    [MethodImpl(AggressiveOptimization)]
    public DataSummary Summary()
    {
        if (!Design.IsInOrder)
        {
            return Only(Design.Order).Summary();
        }

        ReadOnlySpan<double> y = Readings, weights = Design.Weights;
        Vector256<double> first = Vector256.Create(y[0]), sum = default, squares = default, bends = default, total = default;
        for (int row = 0; row < y.Length; row += 4)
        {
            Vector256<double> weight = Four(weights, row), offset = Four(y, row) - first;
            total += weight;
            sum += weight * offset;
            squares += weight * offset * offset;
            Vector256<double> bend = Four(y, row) - 2 * Four(y, row + 1) + Four(y, row + 2);
            bends += Four(weights[..Math.Max(0, y.Length - 1)], row + 1) * bend * bend;
        }

        double shift = Total(sum) / Total(total), mean = y[0] + shift;
        double variation = Math.Max(0, Total(squares) - shift * Total(sum));
        return new(variation + Total(total) * mean * mean, variation, Total(bends) / (6 * Math.Max(1, Count - 2)));
    }

    /// <summary>Data whose least squares are near the minimum of another loss.</summary>
    public DataSet ForSquares(RegressionLoss loss) => loss switch
    {
        RegressionLoss.Squares => this,
        RegressionLoss.Poisson => new(Design.WithWeights(WeightsOfCounts()), _readings),
        _ => WithoutOutliers(),
    };

    /// <summary>Four numbers from one on, with 0 past the end.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector256<double> Four(ReadOnlySpan<double> numbers, int first) => (numbers.Length - first) switch
    {
        >= 4 => Vector256.Create(numbers[first..]),
        3 => Vector256.Create(numbers[^3], numbers[^2], numbers[^1], 0),
        2 => Vector256.Create(numbers[^2], numbers[^1], 0, 0),
        1 => Vector256.Create(numbers[^1], 0, 0, 0),
        _ => default,
    };

    private static double Total(Vector256<double> parts) => parts[0] + parts[1] + (parts[2] + parts[3]);

    private double[] WeightsOfCounts()
    {
        double[] weights = new double[Count];
        for (int row = 0; row < weights.Length; row++)
        {
            weights[row] = Design.Weight(row) / (_readings[row] + 1);
        }

        return weights;
    }

    /// <summary>Drops what is far from the median of its neighbours, beside the steps from one reading to the next.</summary>
    private DataSet WithoutOutliers()
    {
        const int Window = 7, MostSteps = 5;
        if (Count < Window)
        {
            return this;
        }

        int[] order = Design.Order;
        double[] sorted = Array.ConvertAll(order, row => _readings[row]);
        double Weighted(int k, double difference) => Math.Sqrt(Design.Weight(order[k])) * Math.Abs(difference);
        double step = Median([.. Enumerable.Range(1, Count - 1).Select(k => Weighted(k, sorted[k] - sorted[k - 1]))]);
        double MedianAround(int k) => Median([.. sorted.AsSpan(Math.Clamp(k - Window / 2, 0, Count - Window), Window)]);
        int[] kept = [.. order.Where((_, k) => Weighted(k, sorted[k] - MedianAround(k)) <= MostSteps * step)];
        return 2 * kept.Length > Count ? Only(kept) : this;
    }
}
