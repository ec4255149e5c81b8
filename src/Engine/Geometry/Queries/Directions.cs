namespace CurveSwarm.Geometry;

/// <summary>Tangents at the ends of curves, and the angles between them. Zero stands for no direction.</summary>
internal static class Directions
{
    // A control this near an end, as a share of the curve's size, is on it but for rounding.
    private const double Coincident = 1e-9;

    public static Vec3 Leaving(Bernstein form) => Away(form.Controls, 0, 1);

    public static Vec3 Arriving(Bernstein form) => -Away(form.Controls, form.Degree, -1);

    public static Vec3 Leaving(Segment segment) => Leaving(segment.FormAbout(segment.Start));

    public static Vec3 Arriving(Segment segment) => Arriving(segment.FormAbout(segment.End));

    /// <summary>From 0 to π, and 0 if either vector is zero.</summary>
    public static double Angle(Vec3 from, Vec3 to) =>
        from == default || to == default ? 0 : Math.Atan2(from.Normalized().Cross(to).Length, from.Normalized().Dot(to));

    /// <summary>The distance from a point to the line segment between two others, in all channels.</summary>
    public static double OffChord(Disk point, Disk start, Disk end)
    {
        Disk chord = end - start, step = point - start;
        double squared = chord.Dot(chord);
        return (step - (squared > 0 ? Math.Clamp(step.Dot(chord) / squared, 0, 1) : 0) * chord).Distance;
    }

    private static Vec3 Away(Disk[] controls, int end, int step)
    {
        double least = Coincident * (controls[^1] - controls[0]).Centre.Length;
        for (int i = end + step; i >= 0 && i < controls.Length; i += step)
        {
            Vec3 leg = (controls[i] - controls[end]).Centre;
            if (leg.Length > least)
            {
                return leg.Normalized();
            }
        }

        return default;
    }
}
