using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using CurveSwarm.Numerics;

namespace CurveSwarm.Regressions;

/// <summary>The arrays of a call, as the data sets of its fits. Safe to read from any thread.</summary>
internal sealed class DataSource
{
    private readonly Array _inputs, _readings;
    private readonly double[]? _weighing;
    private readonly bool _areSigmas, _areCounts, _sharesInputs;
    private readonly int _count, _width;

    // Of groups: the places of their readings, and where each group begins among those.
    private readonly int[]? _order, _firsts;

    /// <param name="count">How many inputs the model reads.</param>
    /// <param name="inputs">A vector or a matrix.</param>
    /// <param name="readings">A vector, or a matrix with a row for each fit.</param>
    /// <param name="groups">For a vector, the fit of each reading, or null if there is one fit.</param>
    /// <param name="options">Any sigmas or weights.</param>
    /// <exception cref="InputException">Their lengths do not agree.</exception>
    public DataSource(int count, Array inputs, Array readings, IReadOnlyList<int>? groups, RegressionOptions options)
    {
        (_count, _inputs, _readings) = (count, inputs, readings);
        _weighing = (options.Sigma ?? options.Weights)?.ToArray();
        (_areSigmas, _areCounts) = (options.Sigma is not null, options.Loss == RegressionLoss.Poisson);
        int rows = MostRows = readings.GetLength(readings.Rank - 1);
        Fits = readings.Rank == 2 ? readings.GetLength(0) : 1;
        bool areSeparate = readings.Rank == 2 && inputs.Rank == 2 && count <= 1
            && (inputs.GetLength(0), inputs.GetLength(1)) == (Fits, rows);
        _sharesInputs = readings.Rank == 2 && !areSeparate;
        _width = inputs.Rank == 1 || areSeparate ? 1 : inputs.GetLength(1);
        CheckLengths(areSeparate ? rows : inputs.GetLength(0), rows, groups);
        if (groups is not null)
        {
            (_order, _firsts) = Sort(groups);
            Fits = _firsts.Length - 1;
            MostRows = Enumerable.Range(0, Fits).Select(RowsOf).DefaultIfEmpty().Max();
        }
        else if (_sharesInputs && Fits > 0 && (_weighing is null || _weighing.Length <= rows))
        {
            var first = new DataSet();
            Shared = Collect(0, first, readsAll: false) is null && first.Count == rows ? first.Design : null;
        }
    }

    public int Fits { get; }

    public int MostRows { get; }

    /// <summary>The inputs and weights of every data set from which nothing is missing, if they are the same.</summary>
    public SampleDesign? Shared { get; }

    public int RowsOf(int fit) => _firsts is null ? MostRows : _firsts[fit + 1] - _firsts[fit];

    /// <summary>Reads the usable rows of a fit. Returns null, or why it cannot be fitted.</summary>
    [MethodImpl(AggressiveOptimization)]
    public string? Read(int fit, DataSet set)
    {
        if (_order is null && (Shared ?? PlainDesign(fit)) is { } design)
        {
            ReadOnlySpan<double> given = MemoryMarshal.CreateReadOnlySpan(ref At(_readings, (long)fit * MostRows), MostRows);
            if (TensorPrimitives.IsFiniteAll(given) && !(_areCounts && TensorPrimitives.Min(given) < 0))
            {
                set.Become(design, given);
                return null;
            }
        }

        return Collect(fit, set, readsAll: true);
    }

    /// <summary>Of every row of a fit, whether it was used or not.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double[] Residuals(int fit, Func<DataSet, double[]> predict)
    {
        double[] inputs = new double[RowsOf(fit) * _count], readings = new double[RowsOf(fit)];
        for (int row = 0; row < readings.Length; row++)
        {
            InputsOf(fit, row).CopyTo(inputs.AsSpan(row * _count));
            readings[row] = At(_readings, PlaceOf(fit, row));
        }

        TensorPrimitives.Subtract(readings, predict(new(new(readings.Length, inputs, null), readings)), readings);
        return readings;
    }

    /// <summary>Over the rows that were used, each with its weight.</summary>
    public double SumOfSquares(int fit, IReadOnlyList<double> residuals) => Enumerable.Range(0, residuals.Count)
        .Where(row => !IsMissing(fit, row)).Sum(row => WeightOf(fit, row) * residuals[row] * residuals[row]);

    /// <summary>The same for the readings about their mean, or NaN if they cannot be fitted.</summary>
    public double Variation(int fit) =>
        new DataSet() is var set && Read(fit, set) is null && set.Count > 0 ? set.Summary().Variation : double.NaN;

    /// <summary>Counting from 1, among all the readings of the call or of its row, as a person would look for it.</summary>
    public string Describe(int fit, int row) => $"reading {(_order is null ? row : PlaceOf(fit, row)) + 1} (counting from 1)";

    private static ref double At(Array numbers, long place) =>
        ref Unsafe.Add(ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(numbers)), (nint)place);

    private static (int[] Order, int[] Firsts) Sort(IReadOnlyList<int> groups)
    {
        int[] copy = [.. groups];
        if (Array.FindIndex(copy, group => group < 0 || group >= Limits.ItemsInFile) is >= 0 and int bad)
        {
            throw new InputException(
                $"groups are numbered from 0 to {Limits.ItemsInFile - 1}, but reading {bad + 1} is in group {copy[bad]}.");
        }

        int[] firsts = new int[copy.DefaultIfEmpty(-1).Max() + 2], order = new int[copy.Length];
        Array.ForEach(copy, group => firsts[group + 1]++);
        for (int group = 1; group < firsts.Length; group++)
        {
            firsts[group] += firsts[group - 1];
        }

        int[] next = [.. firsts];
        for (int place = 0; place < copy.Length; place++)
        {
            order[next[copy[place]]++] = place;
        }

        return (order, firsts);
    }

    private void CheckLengths(int inputRows, int rows, IReadOnlyList<int>? groups)
    {
        string each = _readings.Rank == 2 ? " in each fit" : "";
        string Mismatch(int count, string noun) => $"there {(count == 1 ? "is" : "are")} {Words.Count(count, noun)}"
            + $" for {Words.Count(rows, "reading")}{each}.";
        string? fault = inputRows != rows ? Mismatch(inputRows, _inputs.Rank == 1 ? "input" : "input row")
            : _width < _count ? $"the model reads {_count} inputs, but a row has {_width}."
            : groups is not null && groups.Count != rows ? Mismatch(groups.Count, "group number")
            : _weighing is { Length: not 1 and int length } && length != rows && length != _readings.LongLength
                ? Mismatch(length, _areSigmas ? "sigma" : "weight")
            : (long)rows * (_count + 2) > FormulaLimits.TableNumbers
                ? $"a fit may have {Words.Count(FormulaLimits.TableNumbers / (_count + 2), "reading")}, not {rows}."
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    private long PlaceOf(int fit, int row) => _order is null ? (long)fit * MostRows + row : _order[_firsts![fit] + row];

    private ReadOnlySpan<double> InputsOf(int fit, int row) =>
        MemoryMarshal.CreateReadOnlySpan(ref At(_inputs, _width * (_sharesInputs ? row : PlaceOf(fit, row))), _count);

    private double WeighingOf(int fit, int row) => _weighing is null ? 1
        : _weighing[_weighing.Length == _readings.LongLength ? PlaceOf(fit, row) : _weighing.Length == 1 ? 0 : row];

    private double WeightOf(int fit, int row) => WeighingOf(fit, row) is var given && _areSigmas ? 1 / (given * given) : given;

    /// <summary>That of a fit whose inputs are all there and side by side, and which has no weights. Otherwise null.</summary>
    private SampleDesign? PlainDesign(int fit)
    {
        if (_weighing is not null || _sharesInputs || _width != _count)
        {
            return null;
        }

        ReadOnlySpan<double> inputs =
            MemoryMarshal.CreateReadOnlySpan(ref At(_inputs, _width * PlaceOf(fit, 0)), _width * MostRows);
        return TensorPrimitives.IsFiniteAll(inputs) ? new(MostRows, inputs.ToArray(), null) : null;
    }

    private bool IsMissing(int fit, int row) => double.IsNaN(At(_readings, PlaceOf(fit, row))) || LacksInput(fit, row);

    private bool LacksInput(int fit, int row) => WeightOf(fit, row) is 0 or double.NaN || InputsOf(fit, row).Contains(double.NaN);

    /// <summary>With <paramref name="readsAll"/> false, it takes every reading for 0.</summary>
    private string? Collect(int fit, DataSet set, bool readsAll)
    {
        int rows = RowsOf(fit), used = 0;
        double[] inputs = new double[rows * _count], readings = new double[rows];
        double[]? weights = _weighing is null ? null : new double[rows];
        for (int row = 0; row < rows; row++)
        {
            if (readsAll ? IsMissing(fit, row) : LacksInput(fit, row))
            {
                continue;
            }

            readings[used] = readsAll ? At(_readings, PlaceOf(fit, row)) : 0;
            if (Fault(fit, row, readings[used]) is { } fault)
            {
                return $"{Describe(fit, row)} {fault}";
            }

            InputsOf(fit, row).CopyTo(inputs.AsSpan(used * _count));
            weights?[used] = WeightOf(fit, row);
            used++;
        }

        set.Become(new(used, used == rows ? inputs : inputs[..(used * _count)], weights), readings.AsSpan(0, used));
        return null;
    }

    private string? Fault(int fit, int row, double reading) =>
        double.IsInfinity(reading) ? "is infinite. NaN marks one that is missing."
        : _areCounts && reading < 0 ? $"is {Words.Number(reading)}, but a count cannot be negative."
        : InputsOf(fit, row).ContainsAny(double.NegativeInfinity, double.PositiveInfinity) ? "has an input that is infinite."
        : WeighingOf(fit, row) < 0 || double.IsInfinity(WeightOf(fit, row))
            ? $"has the {(_areSigmas ? "sigma" : "weight")} {Words.Number(WeighingOf(fit, row))}, which must be a number above 0."
        : null;
}
