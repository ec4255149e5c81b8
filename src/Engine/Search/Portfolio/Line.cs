// Brent-STEP: P. Baudiš and P. Pošík, "Global line search algorithm hybridized with quadratic interpolation and its extension to
// separable functions", GECCO (2015) 257–264. The aim is a value a little below the best on the line.
//
//   (1) Of all parabolas through three neighbouring samples, the middle one lowest, take the vertex that is lowest, if it meets
//       the aim.
//   (2) Otherwise, and in every fourth round, split the interval in which the flattest parabola would meet the aim. Between
//       samples that are a and b above the aim and h apart, its curvature is ((√a + √b) / h)².
//
// An interval is split near its middle and not at it, so that a second run on the same line tries new places. Where a round may
// have further samples, a few split the next intervals by (2), and the rest are spread evenly along the line.

namespace CurveSwarm.Search;

/// <summary>A global search in one variable. It keeps its samples in order of place.</summary>
/// <param name="owner">Gives it memory.</param>
/// <param name="width">The most samples in a round.</param>
internal sealed class Line(Optimizer owner, int width)
{
    // It has room for at least so many samples, and for at least so many rounds.
    private const int LeastSamples = 256, LeastRounds = 32;

    // The most samples of a round that (1) and (2) choose.
    private const int MostAimed = 5;

    public Population Samples { get; } = owner.NewPart(Math.Max(LeastSamples, LeastRounds * width), 1, Keeping.HostState);

    public double BestValue => Values[Ranking.Best(Values)];

    public double BestPlace => Places[Ranking.Best(Values)];

    private Span<double> Places => Samples.Column(0);

    private Span<double> Values => Samples.Fitness;

    public void Begin(double place, double value)
    {
        Samples.Count = 0;
        Add(place, value);
    }

    public void Add(double place, double value)
    {
        int at = Places.BinarySearch(place);
        at = at < 0 ? ~at : at;
        Samples.Count++;
        Places[at..^1].CopyTo(Places[(at + 1)..]);
        Values[at..^1].CopyTo(Values[(at + 1)..]);
        Places[at] = place;
        Values[at] = value;
    }

    /// <summary>Chooses up to so many places to sample, and returns how many. The ends come first.</summary>
    public int Next(Region region, int variable, int round, double uniform, Span<double> places)
    {
        bool isInteger = region.IsInteger(variable);
        double low = Snap(region.Place(variable, 0), isInteger), high = Snap(region.Place(variable, 1), isInteger);
        int most = Math.Min(places.Length, Samples.Capacity - Samples.Count), count = 0;
        if (most == 0)
        {
            return 0;
        }

        if (low < Places[0] || high > Places[^1])
        {
            places[0] = low < Places[0] ? low : high;
            return 1;
        }

        if (round % 4 != 3 && Vertex(isInteger) is { } vertex)
        {
            places[count++] = vertex;
        }

        double? steepness = null;
        while (count < Math.Min(most, MostAimed) && Split(0.4 + 0.2 * uniform, isInteger, ref steepness) is { } split)
        {
            places[count++] = split;
        }

        // Whole numbers would soon be sampled twice.
        int spread = isInteger || low == high ? 0 : most - MostAimed;
        for (int stratum = 0; stratum < spread; stratum++)
        {
            places[count++] = region.Place(variable, (stratum + uniform) / spread);
        }

        return count;
    }

    private static double Snap(double place, bool isInteger) => isInteger ? Math.Round(place) : place;

    /// <summary>(1).</summary>
    [MethodImpl(AggressiveOptimization)]
    private double? Vertex(bool isInteger)
    {
        Span<double> x = Places, f = Values;
        double best = BestValue, lowest = best - 1e-15 * Math.Abs(best);
        double? vertex = null;
        for (int i = 1; i < x.Length - 1; i++)
        {
            if (f[i] > f[i - 1] || f[i] > f[i + 1])
            {
                continue;
            }

            double left = (f[i] - f[i - 1]) / (x[i] - x[i - 1]), right = (f[i + 1] - f[i]) / (x[i + 1] - x[i]);
            double curvature = (right - left) / (x[i + 1] - x[i - 1]), slope = left + curvature * (x[i] - x[i - 1]);
            double shift = -slope / (2 * curvature), value = f[i] + slope * shift / 2, place = Snap(x[i] + shift, isInteger);
            if (value < lowest && place > x[i - 1] && place < x[i + 1] && place != x[i])
            {
                lowest = value;
                vertex = place;
            }
        }

        return vertex;
    }

    /// <summary>
    /// (2). It aims to beat the best by a tenth of what that beats the next basin by. Any less, and it would stay beside it.
    /// Given the steepness of the last interval that was split, it takes the next, and gives its steepness in turn.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private double? Split(double fraction, bool isInteger, ref double? last)
    {
        Span<double> x = Places, f = Values;
        double best = BestValue, margin = double.PositiveInfinity;
        for (int i = 0; i < x.Length; i++)
        {
            bool isBasin = (i == 0 || f[i] <= f[i - 1]) && (i == x.Length - 1 || f[i] <= f[i + 1]);
            margin = isBasin && f[i] > best ? Math.Min(margin, f[i] - best) : margin;
        }

        double aim = best - (double.IsFinite(margin) ? margin / 10 : 0), flattest = double.PositiveInfinity;
        double? split = null;
        for (int i = 1; i < x.Length; i++)
        {
            double steepness = (Math.Sqrt(f[i - 1] - aim) + Math.Sqrt(f[i] - aim)) / (x[i] - x[i - 1]);
            double place = Snap(x[i - 1] + fraction * (x[i] - x[i - 1]), isInteger);
            if ((steepness < flattest || split is null) && (last is null || steepness > last) && place > x[i - 1] && place < x[i])
            {
                flattest = steepness;
                split = place;
            }
        }

        last = flattest;
        return split;
    }
}
