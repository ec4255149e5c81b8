using OxyPlot;

namespace CurveSwarm.Host;

/// <summary>The colours of every plot. Blue and vermilion stay apart for colour-blind readers.</summary>
internal static class Ink
{
    public const string Font = "Helvetica, Arial, sans-serif";

    public static readonly OxyColor Text = OxyColor.FromRgb(0x22, 0x28, 0x31), Muted = OxyColor.FromRgb(0x66, 0x6e, 0x7a);
    public static readonly OxyColor Frame = OxyColor.FromRgb(0xb4, 0xbb, 0xc4), Grid = OxyColor.FromRgb(0xea, 0xed, 0xf0);
    public static readonly OxyColor Blue = OxyColor.FromRgb(0x00, 0x72, 0xb2), Vermilion = OxyColor.FromRgb(0xd5, 0x5e, 0x00);
    public static readonly OxyColor Green = OxyColor.FromRgb(0x00, 0x9e, 0x73);

    private static readonly OxyColor[] Cycle =
    [
        Blue, Vermilion, Green, OxyColor.FromRgb(0xcc, 0x79, 0xa7), OxyColor.FromRgb(0xe6, 0x9f, 0x00),
        OxyColor.FromRgb(0x56, 0xb4, 0xe9), OxyColor.FromRgb(0x5d, 0x3a, 0x9b), Text,
    ];

    /// <summary>A pen for one of many series. When the colours run out, they come round again dashed.</summary>
    public static Pen Series(int index, double width = 1.6) =>
        new(Cycle[index % Cycle.Length], width, Dashed: index / Cycle.Length % 2 == 1);

    /// <summary>A colour for an ordered value from 0 to 1.</summary>
    public static OxyColor Ramp(double share) => share < 0.5
        ? OxyColor.Interpolate(Cycle[6], Green, 2 * share)
        : OxyColor.Interpolate(Green, Cycle[4], 2 * share - 1);

    public static OxyColor Faded(this OxyColor colour, double opacity) => OxyColor.FromAColor((byte)(255 * opacity), colour);
}

/// <summary>How a line is drawn.</summary>
internal readonly record struct Pen(OxyColor Colour, double Width = 1.6, bool Dashed = false)
{
    /// <summary>The dash pattern, in widths of the line.</summary>
    public double[]? Dashes => Dashed ? [Math.Max(3, 4 / Width), Math.Max(2, 3 / Width)] : null;
}

/// <summary>An entry of a legend.</summary>
internal sealed record Key(string Label, Pen Pen)
{
    /// <summary>Whether it stands for points, and not for a line.</summary>
    public bool IsDot { get; init; }
}
