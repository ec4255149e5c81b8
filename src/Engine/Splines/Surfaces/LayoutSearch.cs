using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// The best layout that can be found for one direction with each number of spans. It takes turns to slide the parameters, and to
/// move the knots so that every span has the same error.
/// </summary>
internal sealed class LayoutSearch(ParametricDirection direction, CancellationToken cancellation)
{
    private const int Rounds = 8, PlainRounds = 4, Slides = 3;

    // With more spans, moving the knots under a parametrisation that was tuned to the old ones spoils some span or other.
    private const int MostTunedSpans = 24;

    // The share of the way that the knots move in a round. The whole way, they would swing about.
    private const double Pace = 0.7;

    // The most by which a span's neighbour may be planned longer than it, so that knots do not crowd.
    private const double Grading = 3;

    private readonly Dictionary<int, Layout> _known = [];
    private readonly KnotVector? _ownBasis = direction.OwnKnots is { } knots ? direction.Basis(knots) : null;

    // The input's parametrisation and that by length, with the latest layout on each.
    private readonly ParameterMap[] _plainMaps = [direction.Creases, direction.ByLength()];
    private readonly Layout?[] _plainLayouts = new Layout?[2];

    public ParametricDirection Direction => direction;

    /// <summary>The fit on the input's own knots, which for a dense grid is large and seldom needed.</summary>
    private Layout? Own => field ??= _ownBasis is null ? null : Layout.Keeping(direction, _ownBasis);

    /// <summary>A layout with about the fewest spans whose error is at most a distance, or null if that takes too many.</summary>
    public Layout? Within(double error, int mostSpans)
    {
        Layout layout = With(direction.LeastSpans);
        while (!(layout.Error <= error))
        {
            // The error of a coarse fit tells little, so the count at most triples.
            double growth = Math.Min(3, Math.Pow(layout.Error / error, 1.0 / (direction.Degree + 2)));
            int spans = Math.Max(layout.Spans + 1 + layout.Spans / 20, (int)(growth * layout.Spans));
            if (spans > mostSpans)
            {
                return Own?.Error <= error ? Own : null;
            }

            layout = With(spans);
        }

        return layout;
    }

    /// <summary>A layout with so many spans, or with the input's own knots if those are fewer and all but exact.</summary>
    public Layout With(int spans)
    {
        if (_ownBasis?.Spans.Length <= spans && Own!.Error <= 0.01 * direction.Options.Tolerance)
        {
            return Own;
        }

        if (!_known.TryGetValue(spans, out Layout? best))
        {
            best = Plain(spans);
            if (spans <= MostTunedSpans)
            {
                Layout nearest = _known.Count == 0
                    ? best
                    : _known.MinBy(pair => Math.Abs(Math.Log((double)pair.Key / spans))).Value;
                best = Tuned(Better(best, Slid(Spread(nearest, spans), nearest.Map)));
            }

            _known[spans] = best;
        }

        return best;
    }

    private static Layout Better(Layout one, Layout other) => other.Error < one.Error ? other : one;

    /// <summary>Moves the knots under the better of the plain parametrisations, and only then lets that slide.</summary>
    private Layout Plain(int spans)
    {
        Layout Next(int kind)
        {
            KnotVector basis = _plainLayouts[kind] is { } last
                ? Spread(last, spans)
                : Spread(direction.Creases.Result, [.. direction.Creases.Result.Skip(1).Select(_ => 1.0)], spans);

            // One stiff step only takes out the kinks of a map that is known at points.
            Layout layout = Slid(basis, _plainMaps[kind], slides: kind, damping: 0.1);
            _plainLayouts[kind] = layout;
            return layout;
        }

        Layout[] firsts = [Next(0), Next(1)];
        int better = firsts[1].Error < firsts[0].Error ? 1 : 0;
        Layout best = firsts[better];
        for (int round = 1; round < PlainRounds && !IsAmple(best); round++)
        {
            best = Better(best, Next(better));
        }

        return Better(best, Slid(best.Basis, best.Map));
    }

    /// <summary>Moves the knots and slides the parameters in turn.</summary>
    private Layout Tuned(Layout layout)
    {
        Layout best = layout;
        for (int round = 1; round < Rounds && !IsAmple(best); round++)
        {
            layout = Slid(Spread(layout, layout.Spans), layout.Map);
            best = Better(best, layout);
        }

        return best;
    }

    private bool IsAmple(Layout layout) => layout.Error <= 0.05 * direction.Options.Tolerance;

    private Layout Slid(KnotVector basis, ParameterMap map, int slides = Slides, double damping = 1e-6)
    {
        cancellation.ThrowIfCancellationRequested();
        var layout = new Layout(direction, basis, Layout.Sampled(direction, basis, map));
        var descent = new LevenbergMarquardt(damping);
        for (int step = 0; step < slides && layout.Error > 0.001 * direction.Options.Tolerance; step++)
        {
            layout = Sliding.Step(layout, descent);
        }

        return layout.Settled();
    }

    /// <summary>
    /// A span's error goes by its length to the power degree + 1, which tells how dense the knots should be there.
    /// </summary>
    private KnotVector Spread(Layout layout, int spans)
    {
        double[] breaks = layout.Basis.Breaks, errors = layout.SpanErrors;
        double floor = 0.01 * layout.Error + double.Epsilon;
        double power = Pace / (direction.Degree + 1);
        double[] densities = [.. errors.Select((error, i) => Math.Pow(error + floor, power) / (breaks[i + 1] - breaks[i]))];
        for (int i = 1; i < densities.Length; i++)
        {
            densities[i] = Math.Max(densities[i], direction.IsCrease(breaks[i]) ? 0 : densities[i - 1] / Grading);
            densities[^(i + 1)] =
                Math.Max(densities[^(i + 1)], direction.IsCrease(breaks[^(i + 1)]) ? 0 : densities[^i] / Grading);
        }

        return Spread(breaks, densities, spans);
    }

    private KnotVector Spread(double[] breaks, double[] densities, int spans)
    {
        double[] sums = new double[breaks.Length];
        for (int i = 1; i < breaks.Length; i++)
        {
            sums[i] = sums[i - 1] + densities[i - 1] * (breaks[i] - breaks[i - 1]);
        }

        // Each stretch between creases has one span, and each further span goes to the stretch whose spans have most to do.
        var effort = new ParameterMap(breaks, sums);
        double[] ends = Array.ConvertAll(direction.Creases.Result, effort.ToResult);
        int stretches = ends.Length - 1;
        int[] more = Apportionment.Of(stretches, spans - stretches, (i, got) => (ends[i + 1] - ends[i]) / (1 + got));
        return direction.Basis(
            more.SelectMany((got, i) => Intervals.Divided([ends[i], ends[i + 1]], 1 + got)[1..^1]).Select(effort.ToInput));
    }
}
