using OxyPlot;
using OxyPlot.Axes;

namespace CurveSwarm.Host;

/// <summary>Axes in the house style, with round steps and short labels.</summary>
internal static class Scales
{
    public static Axis Linear(AxisPosition position, double low, double high, double step) =>
        Styled(new LinearAxis { MajorStep = step, MinorStep = step, LabelFormatter = value => Label(value, step) }, position, low,
            high);

    /// <summary>
    /// A vertical axis for positive values. One that spans less than a factor of ten is linear, which labels better.
    /// </summary>
    public static Axis Logarithmic(double low, double high, double pixels)
    {
        if (high < 10 * low)
        {
            double margin = Math.Max(0.06 * (high - low), 0.01 * high);
            return Linear(
                AxisPosition.Left, Math.Max(0, low - margin), high + margin, Step(high - low + 2 * margin, pixels / 40));
        }

        return Decades(AxisPosition.Left, low, high, pixels);
    }

    public static Axis Decades(AxisPosition position, double low, double high, double pixels)
    {
        double decades = Math.Log10(high) - Math.Log10(low), pad = Math.Pow(10, 0.04 * decades);
        return Styled(new DecadeAxis(pixels / decades), position, low / pad, high * pad);
    }

    /// <summary>1, 2 or 5 times a power of ten, that cuts the span into at most about this many parts.</summary>
    public static double Step(double span, double parts)
    {
        double least = span / Math.Max(parts, 1), power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least / power) switch { <= 1.2 => 1, <= 2.5 => 2, <= 6 => 5, _ => 10 };
    }

    /// <summary>The multiples of a step between two values.</summary>
    public static IEnumerable<double> Ticks(double low, double high, double step)
    {
        double first = Math.Ceiling(low / step - 1e-9);
        return Enumerable.Range(0, (int)Math.Max(0, Math.Floor(high / step + 1e-9) - first + 1)).Select(i => (first + i) * step);
    }

    public static string Label(double value, double step)
    {
        double tick = Math.Round(value / step) * step + 0.0;
        return tick.ToString(tick == 0 || (step >= 1e-5 && step < 1e6 && Math.Abs(tick) < 1e12) ? "#,0.#####" : "0.###########e0")
            .Replace('-', '−');
    }

    /// <summary>The width that the labels of a vertical axis need.</summary>
    public static double LabelRoom(double low, double high, double step) =>
        10 + 6.6 * Math.Max(3, Ticks(low, high, step).Select(tick => Label(tick, step).Length).DefaultIfEmpty().Max());

    private static Axis Styled(Axis axis, AxisPosition position, double low, double high)
    {
        axis.Position = position;
        axis.Minimum = low;
        axis.Maximum = high;
        axis.TickStyle = TickStyle.None;
        axis.AxisTickToLabelDistance = 6;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Ink.Grid;
        return axis;
    }

    /// <summary>Labels as many powers of ten as there is room for, and with room to spare, twice and five times each.</summary>
    private sealed class DecadeAxis : LogarithmicAxis
    {
        private readonly double _decadePixels;

        public DecadeAxis(double decadePixels)
        {
            _decadePixels = decadePixels;
            LabelFormatter = value => value.ToString(value is > 9e-4 and < 1e5 ? "#,0.###" : "0e0").Replace('-', '−');
        }

        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            double[] multiples = _decadePixels > 70 ? [1, 2, 5] : [1];
            majorTickValues =
            [
                .. Ticks(Math.Log10(Minimum) - 1, Math.Log10(Maximum), Math.Ceiling(24 / _decadePixels))
                    .SelectMany(power => multiples.Select(multiple => multiple * Math.Pow(10, power)))
                    .Where(value => value >= Minimum && value <= Maximum),
            ];
            majorLabelValues = majorTickValues;
            minorTickValues = [];
        }
    }
}
