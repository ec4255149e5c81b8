using System.Text.RegularExpressions;

namespace CurveSwarm.Host;

/// <summary>The rows of a table, numbered by their labels in the order in which those first appear.</summary>
internal sealed class Grouping
{
    private readonly List<int> _firstRows = [];

    public Grouping(string[] headings, List<string>[] cells)
    {
        Dictionary<string, int> numbers = [];
        GroupOfRow = new int[cells[0].Count];
        for (int row = 0; row < GroupOfRow.Length; row++)
        {
            // No cell has a line break in it.
            string key = cells.Length == 1 ? cells[0][row] : string.Join('\n', cells.Select(column => column[row]));
            if (numbers.TryAdd(key, numbers.Count))
            {
                _firstRows.Add(row);
            }

            GroupOfRow[row] = numbers[key];
        }

        Labels = new(headings, group => Array.ConvertAll(cells, column => column[_firstRows[group]]));
    }

    public int[] GroupOfRow { get; }

    public FitLabels Labels { get; }
}

/// <summary>The data of one fit, of one for each group of a table, or of one for each row of an array.</summary>
/// <param name="inputs">The column of each input.</param>
/// <param name="readings">A vector, or a matrix with a row for each fit.</param>
internal sealed partial class Observations(double[][] inputs, Array readings)
{
    /// <summary>One for each reading, or for each column of a matrix.</summary>
    public double[]? Sigma { get; init; }

    /// <inheritdoc cref="Sigma"/>
    public double[]? Weights { get; init; }

    public Grouping? Groups { get; init; }

    /// <summary>The line of each reading of a table.</summary>
    public List<long>? Lines { get; init; }

    /// <summary>Null for a single fit.</summary>
    public FitLabels? Labels => readings.Rank == 2 ? new(["row"], row => [$"{row}"]) { AreRows = true } : Groups?.Labels;

    private int Rows => readings.GetLength(readings.Rank - 1);

    /// <exception cref="InputException">The options do not suit the data, or a single fit has come to nothing.</exception>
    public IReadOnlyList<RegressionResult> Fit(RegressionModel model, RegressionOptions options, CancellationToken interrupt)
    {
        double[,] x = new double[Rows, inputs.Length];
        for (int row = 0; row < Rows; row++)
        {
            for (int i = 0; i < inputs.Length; i++)
            {
                x[row, i] = inputs[i][row];
            }
        }

        try
        {
            return readings is double[,] matrix ? Regression.FitMany(model, x, matrix, options, interrupt)
                : Groups is not null ? Regression.FitGroups(model, x, (double[])readings, Groups.GroupOfRow, options, interrupt)
                : [Found(Regression.Fit(model, x, (double[])readings, options, interrupt))];
        }
        catch (InputException error)
        {
            throw new InputException(Located(error.Message));
        }

        RegressionResult Found(RegressionResult fit) =>
            double.IsNaN(fit.Deviance) && !interrupt.IsCancellationRequested ? throw new InputException(fit.Warnings[0]) : fit;
    }

    /// <summary>A message of the library's, with the line of the table in place of the number of a reading.</summary>
    public string Located(string message) => Lines is null
        ? message
        : NumberedReading().Replace(message, found => $"the reading on line {Lines[int.Parse(found.Groups[1].ValueSpan) - 1]}");

    public RegressionSample SampleOf(int fit, RegressionResult result)
    {
        int[] rows = [.. Enumerable.Range(0, Rows).Where(row => Groups is null || Groups.GroupOfRow[row] == fit)];
        int firstSigma = Sigma?.Length > Rows ? fit * Rows : 0;
        Reading At(int row, int place) => new(
            Array.ConvertAll(inputs, column => column[row]),
            readings is double[,] matrix ? matrix[fit, row] : ((double[])readings)[row],
            Sigma?[firstSigma + row] ?? 0,
            result.Residuals[place]);
        return new(Labels?.Describe(fit) ?? "", [.. rows.Select(At)], result);
    }

    [GeneratedRegex(@"reading ([0-9]+) \(counting from 1\)")]
    private static partial Regex NumberedReading();
}
