namespace CurveSwarm.Tests;

/// <summary>
/// The random numbers of one pass over a population, read one at a time by their addresses. A number for a whole individual is at
/// variable 0, and one for its coordinate j at variable j + 1.
/// </summary>
internal sealed class PassDraws(Philox philox, int generation, int firstDraw)
{
    /// <summary>The draws that a pass sets aside, whether or not it uses them.</summary>
    public const int Count = 12;

    /// <summary>Half the spacing of the uniform numbers.</summary>
    public const double HalfStep = 0.5 / (1L << 32);

    public double U(int draw, int i, int j = -1) => philox.At(generation, firstDraw + draw, j + 1, i);

    public double Sign(int draw, int i, int j = -1) => U(draw, i, j) < 0.5 ? 1 : -1;

    public int Index(int count, int draw, int i, int j = -1) => (int)(count * U(draw, i, j));

    /// <summary>One of the indices below <paramref name="count"/> that are not taken.</summary>
    public int Other(int count, int draw, int i, params int[] taken) =>
        taken.Order().Aggregate(Index(count - taken.Length, draw, i), (index, skipped) => index >= skipped ? index + 1 : index);

    /// <summary>Takes draws 0 to 2.</summary>
    public (int, int, int) ThreeOthers(int count, int i)
    {
        int first = Other(count, 0, i, i);
        int second = Other(count, 1, i, i, first);
        return (first, second, Other(count, 2, i, i, first, second));
    }

    /// <summary>Takes draws 0 and 1.</summary>
    public double Normal(int i, int j = -1) => Radius(i, j) * Math.Cos(Math.Tau * U(1, i, j));

    /// <summary>The other normal number of the same two draws.</summary>
    public double SecondNormal(int i, int j) => Radius(i, j) * Math.Sin(Math.Tau * U(1, i, j));

    /// <summary>Takes draws 0 and 1.</summary>
    public double Levy(int i, int j)
    {
        const double Beta = 1.5, GammaOfFiveQuarters = 0.9064024770554771;
        double gammaOfFiveHalves = 0.75 * Math.Sqrt(Math.PI);
        double sigma = Math.Pow(
            gammaOfFiveHalves * Math.Sin(Math.PI * Beta / 2) / (GammaOfFiveQuarters * Beta * Math.Pow(2, (Beta - 1) / 2)),
            1 / Beta);
        double second = Radius(i, j) * Math.Sin(Math.Tau * (U(1, i, j) + HalfStep));
        return sigma * Normal(i, j) / Math.Pow(Math.Abs(second), 1 / Beta);
    }

    private double Radius(int i, int j) => Math.Sqrt(-2 * Math.Log(U(0, i, j) + HalfStep));
}
