using OxyPlot;
using OxyPlot.Axes;

namespace CurveSwarm.Host;

/// <summary>A panel of one quantity against another, whose axes grow to hold what is plotted.</summary>
internal sealed class Graph(string across, string up) : Panel
{
    private readonly List<DataPoint> _extent = [];
    private (double Low, double High) _shown;
    private (double Left, double Right) _across;
    private Graph? _partner;
    private bool _hasBaseline;

    /// <summary>Whether the vertical axis is logarithmic. Values of 0 or less are then drawn at its foot.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Whether the horizontal axis is logarithmic. Its values must then be positive.</summary>
    public bool IsLogarithmicAcross { get; init; }

    /// <summary>Whether the horizontal axis counts things, so that it has no ticks between whole numbers.</summary>
    public bool IsCount { get; init; }

    public double Height { get; init; } = 250;

    /// <summary>Values beyond this size run off the panel, so that a spike does not flatten the rest.</summary>
    public double Ceiling { get; init; } = 1e300;

    /// <summary>Likewise for low values, if that is not at minus the ceiling.</summary>
    public double? Floor { get; init; }

    /// <summary>Whether the axes leave room round what is plotted, and need not show 0.</summary>
    public bool FitsData { get; init; }

    protected override (string Across, string Up)? AxisTitles => (across, up);

    public override double HeightAt(double width) => Height;

    /// <summary>Gives two graphs one horizontal axis, for one to stand above the other.</summary>
    public static void Align(Graph one, Graph other) => (one._partner, other._partner) = (other, one);

    /// <summary>Dots, with a bar up and down for any error above 0. One that another would hide is left out.</summary>
    public void Points(IEnumerable<(DataPoint At, double Error)> points, OxyColor colour)
    {
        const int Few = 100, Many = 400, Grain = 3;
        (DataPoint At, double Error)[] all = [.. points.Where(each => double.IsFinite(each.At.X) && double.IsFinite(each.At.Y))];
        Hold(all.Select(each => each.At));
        foreach ((DataPoint at, double error) in all.Where(each => each.Error > 0 && all.Length <= Many))
        {
            Plot([new(at.X, at.Y - error), new(at.X, at.Y + error)], new Pen(colour.Faded(0.6), 1));
        }

        double radius = all.Length <= Few ? 2.8 : 2;
        OxyColor fill = all.Length <= Many ? colour : colour.Faded(0.4);
        Mark((canvas, place) =>
        {
            IEnumerable<ScreenPoint> places = all.Select(each => place(Visible(each.At)));
            foreach (ScreenPoint at in places.DistinctBy(at => (Math.Round(at.X / Grain), Math.Round(at.Y / Grain))))
            {
                canvas.Circle(at, radius, fill, new Pen(fill, 0));
            }
        });
    }

    /// <summary>A horizontal line at 0, which the vertical axis then shows.</summary>
    public void Baseline()
    {
        _hasBaseline = true;
        Mark((canvas, place) => canvas.Line([place(new(_across.Left, 0)), place(new(_across.Right, 0))], new Pen(Ink.Muted, 1)));
    }

    public void Plot(IEnumerable<DataPoint> points, Pen pen)
    {
        DataPoint[] all = Hold(points);
        Line(all.Select(Visible), pen);
        if (all.Length == 1)
        {
            Mark((canvas, place) => canvas.Circle(place(Visible(all[0])), 3, pen.Colour, pen));
        }
    }

    /// <summary>Fills between two lines that run the same way.</summary>
    public void Band(IEnumerable<DataPoint> lower, IEnumerable<DataPoint> upper, OxyColor fill) =>
        Polygon(Hold(lower.Concat(upper.Reverse())).Select(Visible), fill);

    /// <summary>A line plotted with a tint between it and zero.</summary>
    public void Area(IReadOnlyList<DataPoint> points, Pen pen)
    {
        Band([new(points[0].X, 0), new(points[^1].X, 0)], points, pen.Colour.Faded(0.13));
        Plot(points, pen);
    }

    /// <summary>Text just above a point.</summary>
    public void Label(DataPoint at, string text, OxyColor colour) =>
        Mark((canvas, place) => canvas.Text(place(at) + new ScreenVector(0, -12), text, colour, align: 0));

    /// <summary>A vertical line over the whole height.</summary>
    public void Divider(double x) => Mark((canvas, place) =>
        canvas.Line([place(new(x, _shown.Low)), place(new(x, _shown.High))], new Pen(Ink.Frame, 1, Dashed: true)));

    /// <summary>A horizontal line over the whole width, with a label above its right end.</summary>
    public void Level(double y, string label)
    {
        Hold([new(_extent[0].X, 1.1 * y)]);
        Mark((canvas, place) =>
        {
            ScreenPoint left = place(new(_extent.Min(point => point.X), y)), right = place(new(_extent.Max(point => point.X), y));
            canvas.Line([left, right], new Pen(Ink.Muted, 1, Dashed: true));
            canvas.Text(right + new ScreenVector(-6, -9), label, Ink.Muted, size: 11, align: 1);
        });
    }

    protected override (Axis Across, Axis Up, OxyThickness Margins) Axes(OxyRect area)
    {
        (double left, double right) = Range(_extent.Concat(_partner?._extent ?? []).Select(point => point.X));
        (Axis vertical, double margin) = VerticalAxis(area.Height);
        margin = Math.Max(margin, _partner?.VerticalAxis(_partner.Height).Margin ?? 0);
        double width = area.Width - margin, room = FitsData ? 0.02 * (right - left) : 0;
        double StepOf(double pixels) => Math.Max(IsCount ? 1 : 0, Scales.Step(right - left, width / pixels));

        // Long labels, such as those of times since 1970, stand further apart.
        double label = FitsData && !IsLogarithmicAcross ? Scales.LabelRoom(left, right, StepOf(75)) : 0;
        double step = StepOf(Math.Max(75, 1.5 * label));
        Axis horizontal = IsLogarithmicAcross
            ? Scales.Decades(AxisPosition.Bottom, left, right, width)
            : Scales.Linear(AxisPosition.Bottom, left - room, right + room, step);
        (_shown, _across) = ((vertical.Minimum, vertical.Maximum), (horizontal.Minimum, horizontal.Maximum));
        return (horizontal, vertical, new(margin, TopMargin, Math.Max(RightMargin + 6, label / 2), BottomMargin));
    }

    private static (double Low, double High) Range(IEnumerable<double> values)
    {
        double low = values.DefaultIfEmpty().Min();
        double high = values.DefaultIfEmpty().Max();
        return high - low > 1e-9 * Math.Abs(low) + 1e-300 ? (low, high) : (low, low + Math.Max(1, Math.Abs(low)));
    }

    /// <summary>With the margin that its labels and its title need.</summary>
    private (Axis Axis, double Margin) VerticalAxis(double height)
    {
        double pixels = height - TopMargin - BottomMargin, titleRoom = FitsData ? 38 : 32;
        Axis axis = IsLogarithmic && _extent.Any(point => point.Y > 0) ? LogarithmicAxis(pixels) : LinearAxis(pixels);
        return (axis, titleRoom + (axis is LinearAxis ? Scales.LabelRoom(axis.Minimum, axis.Maximum, axis.MajorStep) : 44));
    }

    private Axis LogarithmicAxis(double pixels)
    {
        double[] positive = [.. _extent.Select(point => point.Y).Where(y => y > 0)];
        double low = positive.Min() / (positive.Length < _extent.Count ? 10 : 1);
        return Scales.Logarithmic(Math.Max(low, 1e-280), Math.Clamp(positive.Max(), 1e-280, 1e280), pixels);
    }

    private Axis LinearAxis(double pixels)
    {
        IEnumerable<double> values = _extent.Select(point => Math.Clamp(point.Y, Floor ?? -Ceiling, Ceiling));
        (double low, double high) = Range(FitsData && !_hasBaseline ? values : values.Append(0));
        double margin = 0.06 * (high - low), foot = low < 0 || FitsData ? low - margin : 0;
        return Scales.Linear(AxisPosition.Left, foot, high + margin, Scales.Step(high - low, pixels / 40));
    }

    private DataPoint[] Hold(IEnumerable<DataPoint> points)
    {
        DataPoint[] all = [.. points];
        _extent.AddRange(all.Where(point => double.IsFinite(point.Y)));
        return all;
    }

    // Marks are drawn after the axes are chosen, so this sees their final range.
    private DataPoint Visible(DataPoint point) =>
        new(
            point.X,
            Math.Clamp(point.Y, IsLogarithmic ? _shown.Low : 2 * _shown.Low - _shown.High, 2 * _shown.High - _shown.Low));
}
