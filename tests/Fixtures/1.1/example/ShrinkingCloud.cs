using CurveSwarm;
using CurveSwarm.Kernels;

namespace Example;

/// <summary>
/// A whole optimizer: it samples a cloud round the best point, and shrinks the cloud as the run goes on. Stopping rules, islands
/// and checkpoints come from the base class.
/// </summary>
internal sealed class ShrinkingCloud : Optimizer
{
    private readonly double _lastSize;

    public ShrinkingCloud(Box box, SearchOptions options)
        : base("cloud", box, options) => _lastSize = Constant("last-size", 1e-4, minimum: 1e-12, maximum: 1);

    protected override Population? NextBatch(int stage)
    {
        if (stage > 0)
        {
            return null;
        }

        for (int j = 0; j < Box.Variables; j++)
        {
            double size = Math.Pow(_lastSize, Progress) * (Box.Upper[j] - Box.Lower[j]);
            Span<double> column = Individuals.Column(j);
            FillUniform(column);
            foreach (ref double x in column)
            {
                x = Math.Clamp(Best[j] + (x - 0.5) * size, Box.Lower[j], Box.Upper[j]);
            }
        }

        return Individuals;
    }
}
