using OxyPlot;
using OxyPlot.Axes;

namespace CurveSwarm.Host;

/// <summary>A panel of one quantity against another, whose axes grow to hold what is plotted.</summary>
internal sealed class Graph(string across, string up) : Panel
{
    private readonly List<DataPoint> _extent = [];
    private (double Low, double High) _shown;

    /// <summary>Whether the vertical axis is logarithmic. Values of 0 or less are then drawn at its foot.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Whether the horizontal axis is logarithmic. Its values must then be positive.</summary>
    public bool IsLogarithmicAcross { get; init; }

    /// <summary>Whether the horizontal axis counts things, so that it has no ticks between whole numbers.</summary>
    public bool IsCount { get; init; }

    public double Height { get; init; } = 250;

    /// <summary>Values beyond this size run off the panel, so that a spike does not flatten the rest.</summary>
    public double Ceiling { get; init; } = 1e300;

    protected override (string Across, string Up)? AxisTitles => (across, up);

    public override double HeightAt(double width) => Height;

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
        const double TitleRoom = 32;
        double pixels = area.Height - TopMargin - BottomMargin;
        (double left, double right) = Range(_extent.Select(point => point.X));
        Axis vertical = IsLogarithmic && _extent.Any(point => point.Y > 0) ? LogarithmicAxis(pixels) : LinearAxis(pixels);
        _shown = (vertical.Minimum, vertical.Maximum);
        double margin = TitleRoom + (vertical is LinearAxis ? Scales.LabelRoom(_shown.Low, _shown.High, vertical.MajorStep) : 44);
        double step = Math.Max(IsCount ? 1 : 0, Scales.Step(right - left, (area.Width - margin) / 75));
        Axis horizontal = IsLogarithmicAcross
            ? Scales.Decades(AxisPosition.Bottom, left, right, area.Width - margin)
            : Scales.Linear(AxisPosition.Bottom, left, right, step);
        return (horizontal, vertical, new(margin, TopMargin, RightMargin + 6, BottomMargin));
    }

    private static (double Low, double High) Range(IEnumerable<double> values)
    {
        double low = values.DefaultIfEmpty().Min();
        double high = values.DefaultIfEmpty().Max();
        return high - low > 1e-9 * Math.Abs(low) + 1e-300 ? (low, high) : (low, low + Math.Max(1, Math.Abs(low)));
    }

    private Axis LogarithmicAxis(double pixels)
    {
        double[] positive = [.. _extent.Select(point => point.Y).Where(y => y > 0)];
        double low = positive.Min() / (positive.Length < _extent.Count ? 10 : 1);
        return Scales.Logarithmic(Math.Max(low, 1e-280), Math.Clamp(positive.Max(), 1e-280, 1e280), pixels);
    }

    private Axis LinearAxis(double pixels)
    {
        (double low, double high) = Range(_extent.Select(point => Math.Clamp(point.Y, -Ceiling, Ceiling)).Append(0));
        double margin = 0.06 * (high - low);
        return Scales.Linear(AxisPosition.Left, low < 0 ? low - margin : 0, high + margin, Scales.Step(high - low, pixels / 40));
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
