using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// Makes one surface a B-spline: lays out each direction, settles their counts together, and proves the result.
/// </summary>
internal sealed class SurfaceSpline
{
    // The points of a fit's grid, each of which takes 64 bytes.
    private const int MostPoints = 3_600_000;

    private readonly Surface _surface;
    private readonly SplineOptions _options;
    private readonly CancellationToken _cancellation;
    private readonly SplineNet _net, _turned;
    private readonly Vec3 _origin;
    private readonly ParametricDirection _alongU, _alongV;

    public SurfaceSpline(Surface surface, SplineOptions options, CancellationToken cancellation)
    {
        _surface = surface;
        _options = options;
        _cancellation = cancellation;
        _net = surface.Form;
        _turned = _net.Transposed();
        _origin = _net.Points[0];
        _alongU = new(new Sections(_net, _origin, Sections.Showing(_net.V)), options);
        _alongV = new(new Sections(_turned, _origin, Sections.Showing(_net.U)), options);
    }

    /// <summary>Whether the input already has the degree and the continuity that were asked for.</summary>
    public bool Qualifies => _alongU.OwnKnots is not null && _alongV.OwnKnots is not null
        && _surface.AlongU.Family == Family.Bezier && _surface.AlongV.Family == Family.Bezier;

    private int MostCells => MostPoints / (4 * _options.Degree * _options.Degree);

    /// <exception cref="ToleranceException">The tolerance is too fine to prove, or takes too many controls.</exception>
    public Surface Fit()
    {
        bool qualifies = Qualifies;
        double least = 8 * SurfaceGap.Rounding(_surface, _surface);
        int mostCells = qualifies ? Math.Min(2 * _net.Points.Length, MostCells) : MostCells;
        Surface? result = _options.Tolerance < least ? null : Search(mostCells);
        if (qualifies && !(result?.Form.Points.Length < _net.Points.Length))
        {
            return Surface.Of(_net, _surface.Name).WithReport(0);
        }

        return result ?? throw new ToleranceException(_options.Tolerance < least
            ? $"the tolerance {Words.Number(_options.Tolerance)} is below the precision of the numbers and weights; "
                + $"it must be at least {Words.Number(1.05 * least, 2)}."
            : $"no surface of up to {MostCells:N0} patches could be proven within {Words.Number(_options.Tolerance)}.");
    }

    private static int Stride(Layout layout) => 1 + layout.Spans / 25;

    private Surface? Search(int mostCells)
    {
        LayoutSearch alongU = new(_alongU, _cancellation), alongV = new(_alongV, _cancellation);

        // The grid does not show the very peaks. If the proof finds them too high, the search goes on with a lower aim.
        GridFit? fit = null;
        for (double aim = 0.96 * _options.Tolerance; aim > 0.02 * _options.Tolerance;)
        {
            fit = _options.KeepBoundaries ? KeptEdges.Fit(_net, _origin, _alongU, _alongV, aim, mostCells, _cancellation)
                : fit is null ? Fewest(alongU, alongV, aim, mostCells)
                : Grown(alongU, alongV, fit, aim, mostCells);
            if (fit is null)
            {
                return null;
            }

            Surface result = Stored(fit);
            double slip = 0.12 * _options.Tolerance;
            double bound =
                SurfaceGap.Bound(_surface, result, fit.AlongU.FineMap(slip), fit.AlongV.FineMap(slip), fit.Error, _cancellation);
            if (bound <= _options.Tolerance)
            {
                return result.WithReport(bound);
            }

            aim = Math.Min(aim, fit.Error) * Math.Clamp(0.98 * _options.Tolerance / bound, 0.6, 0.98);
        }

        return null;
    }

    private GridFit? Fewest(LayoutSearch alongU, LayoutSearch alongV, double aim, int mostCells)
    {
        int mostSpans = Math.Min(mostCells, MostCells / 10);
        if (alongU.Within(1.2 * aim, mostSpans) is not { } u
            || alongV.Within(1.2 * aim, Math.Min(mostSpans, mostCells / u.Spans)) is not { } v
            || (long)u.Spans * v.Spans > mostCells
            || Grown(alongU, alongV, Grid(u, v), aim, mostCells) is not { } fit)
        {
            return null;
        }

        // The direction with the smaller error gives up spans first. One that has failed to is not asked again.
        bool mayU = true, mayV = true;
        while (mayU || mayV)
        {
            bool isU = mayU && (!mayV || fit.AlongU.Error < fit.AlongV.Error);
            (LayoutSearch search, Layout layout) = isU ? (alongU, fit.AlongU) : (alongV, fit.AlongV);
            int spans = layout.Spans - Stride(layout);
            Layout? fewer = spans >= search.Direction.LeastSpans ? search.With(spans) : null;
            GridFit? trial = fewer?.Error < 2.5 * aim ? Grid(isU ? fewer : fit.AlongU, isU ? fit.AlongV : fewer) : null;
            if (trial?.Meets(aim, _cancellation) == true)
            {
                fit = trial;
            }
            else
            {
                mayU &= !isU;
                mayV &= isU;
            }
        }

        return fit;
    }

    /// <summary>Adds spans until the fit meets the aim.</summary>
    private GridFit? Grown(LayoutSearch alongU, LayoutSearch alongV, GridFit fit, double aim, int mostCells)
    {
        int u = fit.AlongU.Spans, v = fit.AlongV.Spans;
        for (int round = 0; !fit.Meets(aim, _cancellation); round++)
        {
            // If a few small steps have not done it, the sections do not show what is wrong, and both directions grow fast.
            bool isU = fit.AlongU.Error > fit.AlongV.Error;
            u += round > 5 ? 1 + u / 4 : isU ? Stride(fit.AlongU) : 0;
            v += round > 5 ? 1 + v / 4 : isU ? 0 : Stride(fit.AlongV);
            if ((long)u * v > mostCells)
            {
                return null;
            }

            fit = Grid(alongU.With(u), alongV.With(v));
        }

        return fit;
    }

    private GridFit Grid(Layout alongU, Layout alongV) => new(_net, _origin, alongU, alongV, []);

    private Surface Stored(GridFit fit)
    {
        KnotVector u = fit.AlongU.Basis, v = fit.AlongV.Basis;
        int rows = fit.AlongU.Fit.Count, columns = fit.AlongV.Fit.Count;
        Vec3[] points = [.. Enumerable.Range(0, u.Count * v.Count)
            .Select(k => _origin + fit.Controls[k % v.Count % columns * rows + k / v.Count % rows].Centre)];

        // Rounding must not move a corner, or open a pole.
        double noise = 1e-13 * (_origin.Length + Disks.Longest(fit.Controls));
        foreach ((int i, int j) in (ReadOnlySpan<(int, int)>)[(0, 0), (0, 1), (1, 0), (1, 1)])
        {
            Vec3 corner = _surface.PointAt(i, j);
            IEnumerable<int> row = Enumerable.Range(i * (u.Count - 1) * v.Count, v.Count);
            foreach (int k in row.Concat(Enumerable.Range(0, u.Count).Select(each => each * v.Count + j * (v.Count - 1))))
            {
                points[k] = (points[k] - corner).Length <= noise ? corner : points[k];
            }
        }

        return Surface.Of(new SplineNet(u, v, points), _surface.Name);
    }
}
