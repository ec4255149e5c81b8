using CurveSwarm.Geometry;

namespace CurveSwarm.Simplification;

/// <summary>
/// Covers a trace from its start, each time with the longest piece that fits, with joints on the trace and along it.
/// </summary>
internal sealed class GreedyCover(Trace trace, Goal goal, SpanFitter fitter, Action<double> progress)
{
    // How close to its greatest length a piece is taken. Merging makes up for the rest.
    private const double Precision = 0.08;

    /// <summary>The pieces between two joints, or null if that takes more than <paramref name="most"/>.</summary>
    /// <exception cref="ToleranceException">Not even the shortest piece can be proven.</exception>
    public List<Piece>? Cover(Joint start, Joint end, int most)
    {
        List<Piece> pieces = [];
        double total = trace.LengthAt(end.Place), reach = Math.Min(total / 2, trace.LengthAt(Math.Min(end.Place, 8)));
        while (start.Place < end.Place)
        {
            if (pieces.Count > most)
            {
                return null;
            }

            pieces.AddRange(Longest(start, end, reach));
            Piece last = pieces[^1];
            reach = trace.LengthAt(last.To) - trace.LengthAt(start.Place);
            start = new Joint(last.To, last.Segment.Controls[^1], goal.IsPolyline ? default : Directions.Arriving(last.Segment));
            progress(last.To / end.Place);
        }

        return pieces;
    }

    private Piece[] Longest(Joint start, Joint end, double reach)
    {
        double origin = trace.LengthAt(start.Place), rest = trace.LengthAt(end.Place) - origin;
        (double Length, double Place) fits = (0, start.Place), fails = (double.PositiveInfinity, double.PositiveInfinity);
        Piece[]? best = null;
        for (double length = reach, growth = 1.3; ; growth *= growth)
        {
            // A join of the input is tried where one is near, since the curvature may jump there.
            double place = length >= 0.9 * rest && fails.Place > end.Place
                ? end.Place
                : trace.Snapped(trace.PlaceAt(origin + length));
            double join = Math.Round(place);
            if (join > fits.Place && join < fails.Place && Math.Abs(trace.LengthAt(join) - origin - length) < Precision * length)
            {
                place = join;
            }

            bool isVanishing = best is null && length < 1e-3 * goal.Tolerance && fails.Place <= end.Place;
            if (isVanishing || !(place > fits.Place && place < fails.Place))
            {
                return best ?? Crumb(start, end, Math.Min(fails.Place, end.Place));
            }

            length = trace.LengthAt(place) - origin;
            Piece[]? found = Try(start, place == end.Place ? end : JointAt(place, length));
            if (found is null)
            {
                fails = (length, place);
            }
            else
            {
                best = found;
                fits = (length, place);
            }

            if (best is not null && (fits.Place == end.Place || fails.Length - fits.Length < Precision * fits.Length))
            {
                return best;
            }

            double factor = Math.Min(growth, 3);
            length = best is null ? length / factor
                : fails.Place > end.Place ? length * factor
                : (fits.Length + fails.Length) / 2;
        }
    }

    /// <summary>A point between the input's joins is rounded, though too finely to cost the fit anything.</summary>
    private Joint JointAt(double place, double scale) => new(
        place,
        double.IsInteger(place) ? trace.WorldAt(place) : Chain.Rounded(trace.WorldAt(place), goal.FreeDecimals + 3),
        goal.IsPolyline ? default : trace.DirectionAt(place, scale));

    // It takes two quadratics, or two arcs, to meet a tangent at both ends.
    private Piece[]? Try(Joint start, Joint end) =>
        fitter.Fit(start, end, trace.Spread(start.Place, end.Place, goal.IsArcs || goal.Degree == 2 ? 1 : 0));

    /// <summary>The last resort, where no smooth piece fits: a line so short that it must.</summary>
    private Piece[] Crumb(Joint start, Joint end, double nearest)
    {
        double further = Math.Min(end.Place, trace.Snapped(trace.PlaceAt(trace.LengthAt(start.Place) + goal.Tolerance)));
        foreach (double place in (ReadOnlySpan<double>)[further, nearest])
        {
            if (fitter.Line(start, place == end.Place ? end : JointAt(place, 0)) is { } line)
            {
                return [line];
            }
        }

        throw goal.TooFine(start.Point.Centre);
    }
}
