using System.Globalization;
using OxyPlot;

namespace CurveSwarm.Host;

/// <summary>
/// Draws in pixels. It rounds and thins points, which keeps files small, and leaves out what is far off the page.
/// </summary>
internal sealed class Canvas(IRenderContext context, OxyRect area)
{
    private const EdgeRenderingMode Smooth = EdgeRenderingMode.Automatic;

    private readonly List<(ScreenPoint Place, double Width)> _labels = [];

    /// <summary>A polyline, which a point that is not finite breaks.</summary>
    public void Line(IEnumerable<ScreenPoint> points, Pen pen)
    {
        List<ScreenPoint> run = [];
        ScreenPoint previous = ScreenPoint.Undefined;
        foreach (ScreenPoint point in points)
        {
            if (Clip(previous, point) is var (from, to))
            {
                if (run.Count == 0 || !run[^1].Equals(from))
                {
                    Flush();
                    run.Add(from);
                }

                run.Add(to);
            }

            previous = point;
        }

        Flush();

        void Flush()
        {
            if (run.Count > 1)
            {
                context.DrawLine(Thinned(run), pen.Colour, pen.Width, Smooth, pen.Dashes, LineJoin.Round);
            }

            run.Clear();
        }
    }

    public void Polygon(IEnumerable<ScreenPoint> points, OxyColor fill, Pen? edge = null)
    {
        if (Thinned([.. points.Where(IsFinite)]) is { Count: > 2 } corners)
        {
            context.DrawPolygon(
                corners, fill, edge?.Colour ?? OxyColors.Undefined, edge?.Width ?? 0, Smooth, null, LineJoin.Round);
        }
    }

    public void Circle(ScreenPoint centre, double radius, OxyColor fill, Pen edge)
    {
        if (radius > 0.5 && area.Inflate(new OxyThickness(radius)).Contains(centre))
        {
            centre = Rounded(centre);
            radius = Math.Round(radius, 1);
            context.DrawEllipse(
                new OxyRect(centre.X - radius, centre.Y - radius, 2 * radius, 2 * radius), fill, edge.Colour, edge.Width, Smooth);
        }
    }

    /// <summary>One line of plain text, centred on the height of its place, and cut short if it is wider than the room.</summary>
    public void Text(
        ScreenPoint place, string text, OxyColor colour, double size = 12, int align = -1, bool bold = false, double room = 1e4)
    {
        text = Fitted(text, bold ? 1.1 * size : size, room);
        if (text.Length == 0)
        {
            return;
        }

        double weight = bold ? FontWeights.Bold : FontWeights.Normal;
        context.DrawText(
            Rounded(place), text, colour, Ink.Font, size, weight, 0, (HorizontalAlignment)align, VerticalAlignment.Middle);
    }

    /// <summary>Small text, centred on its place. It is left out if it would run into an earlier label.</summary>
    public void Label(ScreenPoint place, string text, OxyColor colour)
    {
        const double Size = 11, Gap = 3;
        double width = Width(text, Size);
        bool Touches((ScreenPoint Place, double Width) other) =>
            Math.Abs(other.Place.X - place.X) < (other.Width + width) / 2 + Gap && Math.Abs(other.Place.Y - place.Y) < Size;
        if (text.Length > 0 && !_labels.Exists(Touches))
        {
            _labels.Add((place, width));
            Text(place, text, colour, Size, align: 0);
        }
    }

    /// <summary>Text that reads upwards, centred on its place.</summary>
    public void UprightText(ScreenPoint place, string text, OxyColor colour, double room) =>
        context.DrawText(
            Rounded(place), Fitted(text, 12, room), colour, Ink.Font, 12, FontWeights.Normal, -90, HorizontalAlignment.Center,
            VerticalAlignment.Bottom);

    /// <summary>A generous estimate, since the viewer chooses the font.</summary>
    public static double Width(string text, double size = 12) =>
        size * text.Sum(
            letter => letter is ' ' or 'i' or 'l' or '.' or ',' ? 0.33 : letter is 'm' or 'w' or > '\u2e80' ? 1 : 0.61);

    private static string Fitted(string text, double size, double room)
    {
        // XML cannot hold control characters or half of a surrogate pair.
        text = string.Concat(text.EnumerateRunes().Take(200).Select(rune =>
            System.Text.Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control or UnicodeCategory.OtherNotAssigned
                ? " "
                : rune.ToString()));
        while (text.Length > 3 && Width(text, size) > room)
        {
            text = text[..^(char.IsLowSurrogate(text[^2]) ? 3 : 2)] + "…";
        }

        return text;
    }

    private static bool IsFinite(ScreenPoint point) => double.IsFinite(point.X) && double.IsFinite(point.Y);

    private static ScreenPoint Rounded(ScreenPoint point) => new(Math.Round(point.X, 1), Math.Round(point.Y, 1));

    // Drops a point if it, and all those dropped just before it, are within a tenth of a pixel of the line that skips them.
    private static List<ScreenPoint> Thinned(List<ScreenPoint> points)
    {
        const int MostSkipped = 32;
        List<ScreenPoint> kept = [];
        for (int i = 0, anchor = 0; i < points.Count; i++)
        {
            bool needed = i == 0 || i == points.Count - 1 || i - anchor > MostSkipped;
            for (int k = anchor + 1; k <= i && !needed; k++)
            {
                needed = points[k].DistanceTo(ScreenPointHelper.FindPointOnLine(points[k], points[anchor], points[i + 1])) > 0.1;
            }

            if (needed)
            {
                anchor = i;
                kept.Add(Rounded(points[i]));
            }
        }

        return kept;
    }

    // Liang and Barsky's clipping. A viewer would otherwise lay dashes all along a line that runs miles off the page.
    private (ScreenPoint From, ScreenPoint To)? Clip(ScreenPoint from, ScreenPoint to)
    {
        const double Margin = 8;
        ScreenVector step = to - from;
        double enter = 0, leave = 1;
        foreach ((double rate, double room) in (ReadOnlySpan<(double, double)>)
            [(-step.X, from.X - area.Left), (step.X, area.Right - from.X), (-step.Y, from.Y - area.Top),
                (step.Y, area.Bottom - from.Y)])
        {
            double crossing = (room + Margin) / rate;
            if (rate < 0)
            {
                enter = Math.Max(enter, crossing);
            }
            else if (rate > 0)
            {
                leave = Math.Min(leave, crossing);
            }
            else if (room + Margin < 0)
            {
                return null;
            }
        }

        return IsFinite(from) && IsFinite(to) && enter <= leave
            ? (from + step * enter, leave == 1 ? to : from + step * leave)
            : null;
    }
}
