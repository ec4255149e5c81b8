namespace CurveSwarm.Tests;

internal sealed class ScalarLshade(SearchCase search) : ScalarDifferentialEvolution(search)
{
    // A terminal CR is null.
    private (double F, double? CR)[] _memory = [];
    private Scored[] _archive = [];
    private int _nextSlot;

    protected override Scored[] Individuals => Trials;

    private Scored[] Trials { get; set; } = [];

    protected override void Start()
    {
        _memory = [.. Enumerable.Repeat((0.5, (double?)0.5), (int)Constant("memory", 5))];
        _archive = [.. Range(0, Round(Constant("archive", 1.4) * N)).Select(i => X[i % N])];
    }

    protected override void Step()
    {
        int n = Round(N + (4 - N) * TauBefore);
        int[] top = Shrink(n)[..Math.Max(2, Round(Constant("p", 0.11) * n))];
        _archive = _archive[..Round(Constant("archive", 1.4) * n)];
        Scored[] pool = [.. X, .. _archive];
        PassDraws choose = NextPass(), breed = NextPass();
        (double F, double CR)[] rates = [.. Range(0, n).Select(i => Rates(choose, i))];
        double[] Trial(int i)
        {
            int e = top[choose.Index(top.Length, 4, i)], a = choose.Other(n, 5, i, i), b = choose.Other(pool.Length, 6, i, i, a);
            Takes("from the archive", b >= n);
            double[] v = Row(j => X[i][j] + rates[i].F * (X[e][j] - X[i][j]) + rates[i].F * (X[a][j] - pool[b][j]));
            return Cross(i, v, rates[i].CR, choose.Index(D, 7, i), breed);
        }

        Scored[] y = Trials = Score([.. Range(0, n).Select(Trial)]);
        int[] winners = [.. Range(0, n).Where(i => y[i].F < X[i].F)];
        int places = Math.Max(n, _archive.Length + winners.Length), shift = (int)(Uniform() * places);
        foreach (int i in winners.Where(i => !Takes("no place", (i + shift) % places >= _archive.Length)))
        {
            _archive[(i + shift) % places] = X[i];
        }

        Learn([.. winners.Where(i => double.IsFinite(X[i].F)).Select(i => (X[i].F - y[i].F, rates[i].F, rates[i].CR))]);
        X = Greedy(X, y, acceptsTies: true);
    }

    private static int Round(double value) => (int)Math.Round(value, MidpointRounding.AwayFromZero);

    /// <summary>Keeps the best, in the places that the workspace promises, and returns those from the best down.</summary>
    private int[] Shrink(int n)
    {
        int[] order = Ranked(X);
        int PlaceOf(int i) => Takes("fill a hole", i >= n) ? PlaceOf(order[i]) : i;
        int[] places = [.. order[..n].Select(PlaceOf)];
        Assert.Equal(Range(0, n), places.Order());
        X = [.. Range(0, n).Select(place => X[order[Array.IndexOf(places, place)]])];
        return places;
    }

    private (double F, double CR) Rates(PassDraws choose, int i)
    {
        (double meanF, double? meanCR) = _memory[choose.Index(_memory.Length, 2, i)];
        double least = 0.5 + Math.Atan(-10 * meanF) / Math.PI;
        double u = least + (1 - least) * (choose.U(3, i) + PassDraws.HalfStep);
        double cr = Takes("terminal", meanCR is null) ? 0 : Math.Clamp(meanCR!.Value + choose.Normal(i) / 10, 0, 1);
        return (Math.Min(1, meanF + Math.Tan(Math.PI * (u - 0.5)) / 10), cr);
    }

    private void Learn((double Weight, double F, double CR)[] wins)
    {
        if (wins.Length > 0)
        {
            double sumF = wins.Sum(win => win.Weight * win.F), sumCR = wins.Sum(win => win.Weight * win.CR);
            _memory[_nextSlot] = (
                wins.Sum(win => win.Weight * win.F * win.F) / sumF,
                sumCR == 0 || _memory[_nextSlot].CR is null ? null : wins.Sum(win => win.Weight * win.CR * win.CR) / sumCR);
            _nextSlot = (_nextSlot + 1) % _memory.Length;
        }
    }
}
