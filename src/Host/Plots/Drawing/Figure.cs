using CurveSwarm.Numerics;
using OxyPlot;

namespace CurveSwarm.Host;

/// <summary>One SVG picture: a heading, a legend, and rows of panels.</summary>
internal sealed class Figure(string title, string subtitle = "")
{
    private const double Width = 880, Edge = 18, LineHeight = 20, Swatch = 24;

    private readonly List<Panel[]> _rows = [];

    public List<Key> Legend { get; } = [];

    /// <summary>Adds panels of equal width, side by side.</summary>
    public void AddRow(params Panel[] panels) => _rows.Add(panels);

    public void Write(string file)
    {
        var measurer = new PdfRenderContext(Width, Width, OxyColors.White);
        double top = Edge + 2 + (subtitle.Length > 0 ? 2 : 1) * LineHeight;
        List<ScreenPoint> keys = PlaceKeys(top + 12);
        top = keys.Count > 0 ? keys[^1].Y + 16 : top;
        double[] heights = [.. _rows.Select(row => Math.Round(row.Max(panel => panel.HeightAt(Width / row.Length))))];
        double height = top + heights.Sum() + 8;

        using var stream = new MemoryStream();
        using (var context = new SvgRenderContext(stream, Width, height, isDocument: false, measurer, OxyColors.White, true))
        {
            DrawHeading(new Canvas(context, new OxyRect(0, 0, Width, height)), keys);
            foreach ((Panel[] row, double rowHeight) in _rows.Zip(heights))
            {
                double width = Math.Floor(Width / row.Length);
                for (int i = 0; i < row.Length; i++)
                {
                    row[i].Render(context, new OxyRect(i * width, top, width, rowHeight));
                }

                top += rowHeight;
            }

            context.Complete();
            context.Flush();
        }

        AtomicFile.Write(file, output => output.Write(stream.ToArray()));
    }

    private List<ScreenPoint> PlaceKeys(double y)
    {
        List<ScreenPoint> places = [];
        double x = Edge;
        foreach (Key key in Legend)
        {
            double width = Swatch + 6 + Canvas.Width(key.Label);
            if (x > Edge && x + width > Width - Edge)
            {
                x = Edge;
                y += LineHeight;
            }

            places.Add(new ScreenPoint(x, y));
            x += width + 18;
        }

        return places;
    }

    private void DrawHeading(Canvas canvas, List<ScreenPoint> places)
    {
        const double Room = Width - 2 * Edge;
        canvas.Text(new ScreenPoint(Edge, Edge + 6), title, Ink.Text, size: 16, bold: true, room: Room);
        canvas.Text(new ScreenPoint(Edge, Edge + 8 + LineHeight), subtitle, Ink.Muted, room: Room);
        foreach ((Key key, ScreenPoint place) in Legend.Zip(places))
        {
            if (key.IsDot)
            {
                canvas.Circle(place + new ScreenVector(Swatch - 6, 0), 3, key.Pen.Colour, new Pen(key.Pen.Colour, 0));
            }
            else
            {
                canvas.Line([place, place + new ScreenVector(Swatch, 0)], key.Pen);
            }

            canvas.Text(place + new ScreenVector(Swatch + 6, 0), key.Label, Ink.Text, room: Room - Swatch - 6);
        }
    }
}
