using System.Numerics.Tensors;
using CurveSwarm.Numerics;

namespace CurveSwarm.Regressions;

/// <summary>A model at one point, row by row. Misses and slopes are times the root of the weight that the loss gives.</summary>
/// <param name="Slopes">A row for each parameter.</param>
/// <param name="Misses">Each prediction less its reading.</param>
/// <param name="Value">The loss.</param>
/// <param name="Shares">The sum over the rows of the weight that the loss gives, over the row's own.</param>
/// <param name="Bends">The sum of <see cref="RowLoss.Bend"/>.</param>
/// <param name="Pulls">The sum of the squared misses, each times that share.</param>
internal sealed record Linearisation(Matrix Slopes, double[] Misses, double Value, double Shares, double Bends, double Pulls);

/// <summary>
/// Runs a model with a row in each lane, for what needs more than sums over the rows. For one thread at a time.
/// </summary>
internal sealed class RowProgram(CompiledModel model)
{
    // Its outputs. The slopes follow.
    private const int Prediction = 0, Value = 1, Weight = 2, Bend = 3, Slopes = 4;

    private readonly int _parameters = model.Structure.Parameters, _inputs = model.Structure.Inputs;
    private readonly ColumnProgram _program =
        new(model.RowRoutine, model.Structure.Parameters + model.Structure.Inputs + 3, Slopes + model.Structure.Parameters);

    /// <summary>Its inputs are the model's variables, and then a reading, its weight, and the scale of the loss.</summary>
    public static Routine Record(CompiledModel model)
    {
        ModelStructure structure = model.Structure;
        Term Further(int k) => Term.Leaf(Operation.Load, structure.Parameters + structure.Inputs + k);
        var loss = RowLoss.Of(model.Loss, structure.Formula, Further(0), Further(1), Further(2));
        return ColumnProgram.Record([structure.Formula, loss.Value, loss.Weight, loss.Bend, .. structure.Slopes]);
    }

    public double[] Predictions(DataSet data, ReadOnlySpan<double> point)
    {
        double[] predictions = new double[data.Count];
        Begin(point);
        for (int first = 0; first < data.Count; first += ColumnProgram.Lanes)
        {
            int count = Run(data, first);
            Output(Prediction)[..count].CopyTo(predictions.AsSpan(first));
        }

        return predictions;
    }

    /// <summary>How far each prediction is from its reading, times the root of the row's own weight.</summary>
    public double[] Distances(DataSet data, ReadOnlySpan<double> point)
    {
        double[] distances = Predictions(data, point);
        for (int row = 0; row < distances.Length; row++)
        {
            distances[row] = Math.Sqrt(data.Design.Weight(row)) * Math.Abs(distances[row] - data.Readings[row]);
        }

        return distances;
    }

    /// <summary>The standard deviation that the median distance implies. The parameters can make as many distances 0.</summary>
    public double RobustDeviation(DataSet data, ReadOnlySpan<double> point, int free) =>
        DataSet.DeviationPerMedian * DataSet.Median(Distances(data, point), dropped: Math.Max(0, free - 1));

    /// <summary>Gives a summary the noise of the residuals, if that is less: what a model explains is not noise.</summary>
    public DataSummary Sharpen(DataSummary summary, DataSet data, ReadOnlySpan<double> point)
    {
        double[] misses = Predictions(data, point);
        TensorPrimitives.Subtract(misses, data.Readings, misses);
        return summary with { Noise = double.MinNumber(summary.Noise, new DataSet(data.Design, misses).Summary().Noise) };
    }

    public double[] PredictionAndSlopes(double[] inputs, ReadOnlySpan<double> point)
    {
        Begin(point);
        Run(new(new(1, inputs, null), [0]), 0);
        return [Output(Prediction)[0], .. Enumerable.Range(Slopes, _parameters).Select(column => Output(column)[0])];
    }

    [MethodImpl(AggressiveOptimization)]
    public Linearisation Linearise(DataSet data, ReadOnlySpan<double> point)
    {
        var slopes = new Matrix(_parameters, data.Count);
        double[] misses = new double[data.Count];
        double value = 0, shares = 0, bends = 0, pulls = 0;
        Begin(point);
        for (int first = 0; first < data.Count; first += ColumnProgram.Lanes)
        {
            int count = Run(data, first);
            Span<double> weights = Output(Weight), predictions = Output(Prediction), values = Output(Value), bent = Output(Bend);
            for (int lane = 0; lane < count; lane++)
            {
                double share = weights[lane] / data.Design.Weight(first + lane);
                weights[lane] = Math.Sqrt(weights[lane]);
                double miss = misses[first + lane] = weights[lane] * (predictions[lane] - data.Readings[first + lane]);
                value += values[lane];
                shares += share;
                bends += bent[lane];
                pulls += share * miss * miss;
            }

            for (int j = 0; j < _parameters; j++)
            {
                TensorPrimitives.Multiply(Output(Slopes + j)[..count], weights[..count], slopes.Row(j)[first..]);
            }
        }

        return new(slopes, misses, value, shares, bends, pulls);
    }

    private Span<double> Output(int column) => _program.Outputs.Column(column);

    private void Begin(ReadOnlySpan<double> point)
    {
        for (int j = 0; j < _parameters; j++)
        {
            _program.Inputs.Column(j).Fill(point[j]);
        }

        _program.Inputs.Column(_parameters + _inputs + 2).Fill(point.Length > _parameters ? point[_parameters] : 1);
    }

    /// <summary>Runs the rows from one on, and returns how many those are.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int Run(DataSet data, int first)
    {
        int count = Math.Min(ColumnProgram.Lanes, data.Count - first);
        ReadOnlySpan<double> inputs = data.Design.Inputs[(first * _inputs)..];
        for (int i = 0; i < _inputs; i++)
        {
            Span<double> column = _program.Inputs.Column(_parameters + i);
            for (int lane = 0; lane < count; lane++)
            {
                column[lane] = inputs[lane * _inputs + i];
            }
        }

        data.Readings.Slice(first, count).CopyTo(_program.Inputs.Column(_parameters + _inputs));
        data.Design.Weights.Slice(first, count).CopyTo(_program.Inputs.Column(_parameters + _inputs + 1));
        _program.Run(count);
        return count;
    }
}
