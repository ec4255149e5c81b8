namespace CurveSwarm.Regressions;

/// <summary>Where some readings were taken, and how much each counts. Immutable, so that data sets can share it.</summary>
/// <param name="count">The rows.</param>
/// <param name="inputs">Row after row.</param>
/// <param name="weights">Null if all are 1.</param>
internal sealed class SampleDesign(int count, double[] inputs, double[]? weights)
{
    private readonly double[] _weights = weights ?? [.. Enumerable.Repeat(1.0, count)];
    private bool? _isInOrder;

    public int Count => count;

    /// <summary>The inputs in a row.</summary>
    public int Width { get; } = count == 0 ? 0 : inputs.Length / count;

    public ReadOnlySpan<double> Inputs => inputs;

    public ReadOnlySpan<double> Weights => _weights;

    public bool IsWeighted { get; } = weights is not null;

    /// <summary>The rows by their first input, then by their second, and so on, so that neighbours have like readings.</summary>
    public int[] Order => field ??= Sorted();

    public bool IsInOrder => _isInOrder ??= Ascends();

    public ReadOnlySpan<double> Row(int row) => inputs.AsSpan(row * Width, Width);

    public double Weight(int row) => _weights[row];

    public (double Least, double Greatest) Range(int input)
    {
        (double least, double greatest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int at = input; at < inputs.Length; at += Width)
        {
            (least, greatest) = (Math.Min(least, inputs[at]), Math.Max(greatest, inputs[at]));
        }

        return (least, greatest);
    }

    /// <summary>
    /// How many turns of a wave the rows can show: one for two steps. Uneven steps show more, so the short ones count.
    /// </summary>
    public double MostTurns()
    {
        const double MostForARow = 20;
        double[] places = Width == 1 ? [.. Order.Select(row => inputs[row])] : [];
        double[] steps = [.. places.Skip(1).Zip(places, (next, place) => next - place).Where(step => step > 0).Order()];
        return steps.Length == 0 ? count / 2.0 : Math.Min(MostForARow * count, steps.Sum() / (2 * steps[steps.Length / 10]));
    }

    public SampleDesign WithWeights(double[] others) => new(count, inputs, others);

    public SampleDesign Only(int[] rows)
    {
        double[] kept = new double[rows.Length * Width];
        for (int k = 0; k < rows.Length; k++)
        {
            Row(rows[k]).CopyTo(kept.AsSpan(k * Width));
        }

        return new(rows.Length, kept, IsWeighted ? Array.ConvertAll(rows, Weight) : null);
    }

    private int Compare(int row, int other) => Row(row).SequenceCompareTo(Row(other)) is not 0 and int sign ? sign : row - other;

    [MethodImpl(AggressiveOptimization)]
    private bool Ascends()
    {
        int row = 1;
        while (row < count && (Width == 1 ? inputs[row - 1] <= inputs[row] : Compare(row - 1, row) < 0))
        {
            row++;
        }

        return row >= count;
    }

    private int[] Sorted()
    {
        int[] order = [.. Enumerable.Range(0, count)];
        if (!IsInOrder)
        {
            Array.Sort(order, Compare);
        }

        return order;
    }
}
