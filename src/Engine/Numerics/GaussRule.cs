namespace CurveSwarm.Numerics;

/// <summary>A Gauss–Legendre rule on [0, 1]. With n nodes it is exact for polynomials of degree below 2n.</summary>
internal sealed class GaussRule
{
    private static readonly GaussRule?[] Known = new GaussRule?[129];

    private GaussRule(int count)
    {
        Nodes = new double[count];
        Weights = new double[count];
        for (int i = 0; i < (count + 1) / 2; i++)
        {
            // Newton's method doubles the digits of this estimate of the root at each step.
            double x = Math.Cos(Math.PI * (i + 0.75) / (count + 0.5));
            double slope = 0;
            for (int step = 0; step < 6; step++)
            {
                (double value, slope) = Legendre(count, x);
                x -= value / slope;
            }

            Nodes[i] = (1 - x) / 2;
            Nodes[count - 1 - i] = (1 + x) / 2;
            Weights[i] = 1 / ((1 - x * x) * slope * slope);
            Weights[count - 1 - i] = Weights[i];
        }
    }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    public static GaussRule Of(int nodes) => Known[nodes] ??= new GaussRule(nodes);

    /// <summary>The rule on each panel between some rising cuts.</summary>
    public (double At, double Weight)[] Over(double[] cuts) =>
    [
        .. cuts.Zip(cuts.Skip(1)).SelectMany(panel => Nodes.Select((node, k) =>
            (double.Lerp(panel.First, panel.Second, node), Weights[k] * (panel.Second - panel.First)))),
    ];

    private static (double Value, double Slope) Legendre(int degree, double x)
    {
        double previous = 1, value = x;
        for (int k = 2; k <= degree; k++)
        {
            (previous, value) = (value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
        }

        return (value, degree * (x * value - previous) / (x * x - 1));
    }
}
