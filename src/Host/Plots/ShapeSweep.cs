using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The values at which a shape parameter is drawn.</summary>
internal static class ShapeSweep
{
    /// <summary>Even steps across what all the ranges allow, each with its share of the way.</summary>
    public static IEnumerable<(double Share, double Value)> Values(ShapeParameter[] ranges, int steps)
    {
        // A range that is open at 0 starts one step in.
        double high = ranges.Min(range => range.Maximum);
        double low = ranges[0].Minimum == double.Epsilon ? high / (steps + 1) : ranges.Max(range => range.Minimum);
        return Sampling.Even(steps).Select(share => (share, double.Lerp(low, high, share)));
    }

    public static string Label(double value) => Words.Number(Math.Round(value, 9), 3).Replace('-', '−');

    /// <summary>The complaint about a name that is not among the parameters of any segment or surface.</summary>
    public static InputException Unknown(string name, IEnumerable<string> known, string owner) => new("--sweep: "
        + (known.Any() ? Words.Unknown("shape parameter", name, [.. known.Distinct()]) : $"no {owner} has shape parameters."));
}
