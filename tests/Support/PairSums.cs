using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Tests;

/// <summary>Sums over pairs of points in space, in the ways that people write them.</summary>
internal static class PairSums
{
    public enum Style { Lower, Upper, Backwards, AllOthers, RowByRow, OneTotal, TwoStatements }

    public delegate Term Pair(Term squaredDistance, int i, int j);

    public static Term LennardJones(Term square, int i, int j)
    {
        Term sixth = Pow(1 / square, 3);
        return 4 * sixth * (sixth - 1);
    }

    public static Term Of(IReadOnlyList<Term> x, Style style, Pair pair)
    {
        int n = x.Count / 3;
        Term Each(int i, int j) => pair(Sum(3, axis => Pow(x[3 * i + axis] - x[3 * j + axis], 2)), i, j);
        Term Total(int count, Func<Term, int, Term> add, Term? start = null) =>
            Enumerable.Range(0, count).Aggregate(start ?? 0, add);
        return style switch
        {
            Style.Lower => Sum(n, i => Sum(i, j => Each(i, j))),
            Style.Upper => Sum(n, i => Sum(n - 1 - i, k => Each(i, i + 1 + k))),
            Style.Backwards => Sum(n, i => Sum(i, k => Each(i, i - 1 - k))),
            Style.AllOthers => Sqrt(Sum(n, i => Abs(Sum(n - 1, k => Each(i, k < i ? k : k + 1))))),
            Style.RowByRow => Total(n, (sum, i) => sum + Total(i, (row, j) => row + Each(i, j))),
            Style.OneTotal => Total(n, (sum, i) => Total(i, (total, j) => total + Each(i, j), sum)),
            _ => Total(n, (sum, i) => Total(i, (total, j) => Each(i, j) + total - 0.1 * x[3 * j], sum)),
        };
    }
}
