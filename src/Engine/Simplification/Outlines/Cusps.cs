using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Simplification;

/// <summary>Finds where a curve stops and turns back.</summary>
internal static class Cusps
{
    // A bend whose radius is below this share of the tolerance is as good as a point.
    private const double Sharp = 1e-3;

    // Nearer an end than this, a stop is a control that lies on the end.
    private const double Margin = 1e-5;

    /// <summary>The parameters of the inner cusps, in order.</summary>
    public static List<double> Of(Bernstein form, double tolerance)
    {
        List<double> cusps = [];
        if (NeverTurnsBack(form.Controls))
        {
            return cusps;
        }

        int steps = 16 * form.Degree;
        Vec3 before = form.DerivativeAt(Margin).Centre;
        for (int step = 1; step <= steps; step++)
        {
            double low = Math.Max((step - 1.0) / steps, Margin), high = Math.Min((double)step / steps, 1 - Margin);

            // Looking a little past the step catches a cusp that lies exactly on it.
            high += Margin / 2;
            Vec3 after = form.DerivativeAt(high).Centre;
            if (before.Dot(after) < 0)
            {
                Vec3 change = after - before;
                low = Bisection.Last(t => form.DerivativeAt(t).Centre.Dot(change) < 0, low, high, halvings: 52);
                Vec3 velocity = form.DerivativeAt(low).Centre;
                if (velocity.Dot(velocity) <= Sharp * tolerance * form.DerivativeAt(low, 2).Centre.Length)
                {
                    cusps.Add(low);
                }
            }

            before = after;
        }

        return cusps;
    }

    private static bool NeverTurnsBack(Disk[] controls)
    {
        Vec3 chord = (controls[^1] - controls[0]).Centre;
        for (int i = 1; i < controls.Length; i++)
        {
            if ((controls[i] - controls[i - 1]).Centre.Dot(chord) < 0)
            {
                return false;
            }
        }

        return chord != default;
    }
}
