namespace CurveSwarm.Tests;

public sealed class RankingTests
{
    [Fact]
    public void Ranks_are_those_of_a_stable_sort() => RandomCurves.ForAll(200, random =>
    {
        double[] values = Values(random, 1 + random.Next(5 * RadixSort.FewestWorthwhile));
        int[] expected = [.. Enumerable.Range(0, values.Length).OrderBy(i => values[i])];
        var ranked = new (double Value, int Index)[values.Length];
        RadixSort.Sort(values, ranked);

        Assert.Equal(expected, ranked.Select(each => each.Index));
        Assert.Equal(Evaluators.Bits(expected.Select(i => values[i])), Evaluators.Bits(ranked.Select(each => each.Value)));
        Assert.Equal(expected[0], Ranking.Best(values));
        Assert.Equal(expected.First(i => values[i] == values[expected[^1]]), Ranking.Worst(values));
    });

    /// <summary>Values of one or two kinds: spread out, apart only in their last bits, of any size, or tied.</summary>
    private static double[] Values(Random random, int count)
    {
        double[] tied = [0.0, -0.0, 1, double.Epsilon, double.MinValue, double.PositiveInfinity, double.NegativeInfinity];
        Func<double>[] kinds =
        [
            random.NextDouble,
            () => 1 + Math.ScaleB(random.Next(1000), -52),
            () => Math.ScaleB(random.NextDouble() - 0.5, random.Next(2000) - 1000),
            () => tied[random.Next(tied.Length)],
            () => tied[random.Next(2)],
        ];
        Func<double>[] chosen = [kinds[random.Next(kinds.Length)], kinds[random.Next(kinds.Length)]];
        return [.. Enumerable.Range(0, count).Select(_ => chosen[random.Next(2)]())];
    }
}
