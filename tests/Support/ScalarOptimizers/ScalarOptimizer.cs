namespace CurveSwarm.Tests;

/// <summary>A candidate and its value.</summary>
internal sealed record Scored(double[] X, double F)
{
    public double this[int j] => X[j];
}

/// <summary>
/// The equations at the head of an optimizer's file, written plainly in their own symbols, and run in step with it. Each batch
/// must be the one that the optimizer asks for. Both then carry on from the optimizer's numbers, so rounding does not build up.
/// </summary>
internal abstract class ScalarOptimizer(SearchCase search)
{
    // Roundings differ, and a Lévy step or a tangent can magnify them.
    private const double Tolerance = 1e-10;

    private readonly Philox _philox = new(search.Seed);
    private readonly Optimizer _real = Optimizer.Create(search.Box, new()
    {
        Optimizer = search.Name,
        Population = search.Population,
        Generations = search.Generations,
        Seed = search.Seed,
        Constants = search.Constants,
    });

    private int _nextDraw;

    /// <summary>The branches of the equations that the run has taken.</summary>
    public HashSet<string> Branches { get; } = [];

    protected int N => search.Population;

    protected int D => search.Variables;

    protected int Generations => search.Generations;

    protected int Generation { get; private set; }

    protected double Tau => (double)Generation / Generations;

    protected double TauBefore => (Generation - 1.0) / Generations;

    protected double[] Low { get; } = search.Box.Lower.ToArray();

    protected double[] High { get; } = search.Box.Upper.ToArray();

    protected Scored[] X { get; set; } = [];

    /// <summary>What the optimizer has as its individuals between generations.</summary>
    protected virtual Scored[] Individuals => X;

    protected Scored Best { get; private set; } = null!;

    public void Run()
    {
        PassDraws scatter = NextPass();
        X = Score(Rows(N, (i, j) => Place(scatter.U(0, i, j), j)));
        Start();
        for (Generation = 1; Generation <= Generations; Generation++)
        {
            _nextDraw = 0;
            Step();
            Assert.True(_real.IsBetweenGenerations);
            Assert.Equal(Generation, _real.Generation);
            AssertClose([.. Individuals.Select(x => x.X)], _real.Individuals);
            Assert.Equal(Individuals.Select(x => x.F), _real.Individuals.Fitness.ToArray());
        }

        Assert.True(_real.IsFinished);
    }

    protected static int[] Range(int start, int end) => [.. Enumerable.Range(start, end - start)];

    /// <summary>Indices from the best to the worst, with ties in order of index.</summary>
    protected static int[] Ranked(Scored[] points, int[]? among = null) =>
        [.. (among ?? Range(0, points.Length)).OrderBy(i => points[i].F)];

    protected static int Worst(Scored[] points, int[]? among = null) =>
        (among ?? Range(0, points.Length)).MaxBy(i => points[i].F);

    protected static Scored[] Greedy(Scored[] holders, Scored[] challengers, bool acceptsTies = false) =>
        [.. holders.Zip(challengers, (x, y) => y.F < x.F || (acceptsTies && y.F == x.F) ? y : x)];

    protected virtual void Start()
    {
    }

    /// <summary>One generation.</summary>
    protected abstract void Step();

    protected double Constant(string name, double standard) => search.Constants.GetValueOrDefault(name, standard);

    /// <summary>Notes the branch if it is taken.</summary>
    protected bool Takes(string branch, bool isTaken = true)
    {
        if (isTaken)
        {
            Branches.Add(branch);
        }

        return isTaken;
    }

    protected PassDraws NextPass() => Reserve(PassDraws.Count);

    /// <summary>Passes over the addresses of a pass that draws nothing, such as a selection.</summary>
    protected void SkipPass() => Reserve(PassDraws.Count);

    /// <summary>A draw outside any pass.</summary>
    protected PassDraws NextDraw() => Reserve(1);

    /// <summary>One number for the whole population.</summary>
    protected double Uniform() => NextDraw().U(0, 0);

    protected double Clip(double value, int j) => Math.Clamp(value, Low[j], High[j]);

    protected double Place(double u, int j) => Low[j] + u * (High[j] - Low[j]);

    protected double[] Row(Func<int, double> coordinate) => [.. Range(0, D).Select(coordinate)];

    protected double[][] Rows(int count, Func<int, int, double> coordinate) =>
        [.. Range(0, count).Select(i => Row(j => coordinate(i, j)))];

    /// <summary>Clips a batch, checks that the optimizer asks for the same, and scores it for both.</summary>
    protected Scored[] Score(double[][] batch)
    {
        // The optimizer skips an empty batch, unless it is the first of its generation.
        bool isFirst = _real.IsBetweenGenerations && _real.Generation < Generation;
        if (batch.Length == 0 && !isFirst)
        {
            return [];
        }

        Population asked = _real.Ask();
        AssertClose(Rows(batch.Length, (i, j) => Clip(batch[i][j], j)), asked);
        double[][] points = [.. Range(0, asked.Count).Select(asked.Candidate)];
        double[] values = [.. points.Select(search.Objective)];
        _real.Tell(values);

        Scored[] scored = [.. points.Zip(values, (x, f) => new Scored(x, double.IsFinite(f) ? f : double.PositiveInfinity))];
        Best = (Generation == 0 ? scored : scored.Prepend(Best)).MinBy(point => point.F)!;
        Assert.Equal(Best.X, _real.Best.ToArray());
        Assert.Equal(Best.F, _real.BestValue);
        return scored;
    }

    private PassDraws Reserve(int count)
    {
        var draws = new PassDraws(_philox, Generation, _nextDraw);
        _nextDraw += count;
        return draws;
    }

    private void AssertClose(double[][] expected, Population actual)
    {
        Assert.True(expected.Length == actual.Count, $"Generation {Generation}: {actual.Count} points, not {expected.Length}.");
        for (int i = 0; i < expected.Length; i++)
        {
            for (int j = 0; j < D; j++)
            {
                if (!(Math.Abs(actual[i, j] - expected[i][j]) <= Tolerance * search.Scale))
                {
                    Assert.Fail($"Generation {Generation}, point {i}, variable {j}: {actual[i, j]}, not {expected[i][j]}.");
                }
            }
        }
    }
}
