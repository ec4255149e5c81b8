using CurveSwarm.Geometry;

namespace CurveSwarm.Fitting;

/// <summary>Partners at matching parameters, which move only as the splits do.</summary>
internal sealed class MovingSplits : IPairing
{
    private readonly FitProblem _problem;

    public MovingSplits(FitProblem problem, Sample[] samples, Bernstein form, double[] values)
    {
        _problem = problem;
        Samples = samples;
        Values = values;
        Pairs = Array.ConvertAll(samples, sample =>
        {
            double parameter = sample.ParameterAt(values);
            return new Partners(sample.Piece + sample.T, parameter, form.At(parameter) - sample.Target);
        });
    }

    /// <summary>The node of each pair, in order of piece.</summary>
    public Sample[] Samples { get; }

    public double[] Values { get; }

    public Partners[] Pairs { get; }

    MovingSplits IPairing.Splits => this;

    /// <summary>Whether the split with this index exists and may move.</summary>
    public bool IsFree(int split) => split >= 0 && split < Values.Length && !_problem.HoldsSplit(split);

    /// <summary>The speed at which the result would have to run to keep up with a piece.</summary>
    public double Pace(int piece) =>
        Splits.Piece(Values, piece) is var (from, to) ? _problem.Input.Lengths[piece] / (to - from) : 0;

    public IPairing Following(Bernstein form, double[] splitSteps) => new MovingSplits(
        _problem, Samples, form, Splits.Separated([.. Values.Zip(splitSteps, (split, step) => split + step)]));
}
