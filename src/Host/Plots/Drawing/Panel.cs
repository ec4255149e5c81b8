using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace CurveSwarm.Host;

/// <summary>One pair of axes in a <see cref="Figure"/>, with marks given in the axes' own units.</summary>
internal abstract class Panel
{
    protected const double TopMargin = 26, RightMargin = 18, BottomMargin = 44;

    private readonly List<Action<Canvas, Func<DataPoint, ScreenPoint>>> _marks = [];

    public string Title { get; init; } = "";

    // The plotting library would place these by its own measure of the labels, which is too narrow.
    protected virtual (string Across, string Up)? AxisTitles => null;

    /// <summary>The height that suits it at this width.</summary>
    public virtual double HeightAt(double width) => 250;

    public void Line(IEnumerable<DataPoint> points, Pen pen) => Mark((canvas, place) => canvas.Line(points.Select(place), pen));

    public void Polygon(IEnumerable<DataPoint> points, OxyColor fill, Pen? edge = null) =>
        Mark((canvas, place) => canvas.Polygon(points.Select(place), fill, edge));

    public void Dot(DataPoint centre, double pixels, OxyColor fill, OxyColor edge) =>
        Mark((canvas, place) => canvas.Circle(place(centre), pixels, fill, new Pen(edge, 1.1)));

    public void Render(IRenderContext context, OxyRect area)
    {
        (Axis across, Axis up, OxyThickness margins) = Axes(area);
        var model = new PlotModel
        {
            DefaultFont = Ink.Font,
            DefaultFontSize = 11,
            TextColor = Ink.Muted,
            Padding = new OxyThickness(0),
            PlotMargins = margins,
            PlotAreaBorderColor = across.IsAxisVisible ? Ink.Frame : OxyColors.Undefined,
            Axes = { across, up },
            Annotations = { new Marks(this) },
        };
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(context, area);
        if (model.GetLastPlotException() is { } failure)
        {
            throw failure;
        }

        var corner = new ScreenPoint(area.Left + margins.Left, area.Top + 12);
        var canvas = new Canvas(context, area);
        canvas.Text(corner, Title, Ink.Text, bold: true, room: area.Right - corner.X);
        if (AxisTitles is var (horizontal, vertical))
        {
            ScreenPoint centre = model.PlotArea.Center;
            canvas.Text(new ScreenPoint(centre.X, area.Bottom - 10), horizontal, Ink.Text, align: 0, room: model.PlotArea.Width);
            canvas.UprightText(new ScreenPoint(area.Left + 27, centre.Y), vertical, Ink.Text, room: area.Height);
        }
    }

    /// <summary>Adds something to draw, above what is there. It is given the canvas and the map from data to pixels.</summary>
    protected void Mark(Action<Canvas, Func<DataPoint, ScreenPoint>> draw) => _marks.Add(draw);

    protected abstract (Axis Across, Axis Up, OxyThickness Margins) Axes(OxyRect area);

    private sealed class Marks(Panel panel) : Annotation
    {
        public override void Render(IRenderContext rc)
        {
            var canvas = new Canvas(rc, PlotModel.PlotArea);
            panel._marks.ForEach(draw => draw(canvas, Transform));
        }
    }
}
