namespace CurveSwarm.Host;

/// <summary>Many small fits, as of the pixels of an image: each of a decay to 16 noisy readings.</summary>
internal sealed class Decays
{
    private static readonly RegressionModel Model = RegressionModel.Of(3, (b, x) => b[0] * Term.Exp(-b[1] * x[0]) + b[2]);
    private static readonly double[] Times = [.. Enumerable.Range(0, 16).Select(k => 0.4 * k)];

    private readonly double[,] _readings;

    public Decays(int fits)
    {
        var random = new Random(1);
        _readings = new double[fits, Times.Length];
        for (int fit = 0; fit < fits; fit++)
        {
            (double height, double rate) = (4 + 2 * random.NextDouble(), 0.5 + 0.5 * random.NextDouble());
            for (int k = 0; k < Times.Length; k++)
            {
                _readings[fit, k] = height * Math.Exp(-rate * Times[k]) + 1 + 0.1 * (random.NextDouble() - 0.5);
            }
        }
    }

    public IReadOnlyList<RegressionResult> Fit(EvaluatorOptions place) => Regression.FitMany(
        Model,
        Times,
        _readings,
        new() { Start = [3, 1, 0], Backend = place.Backend, Device = place.Device, Precision = place.Precision });
}
