namespace CurveSwarm.Numerics;

/// <summary>Finds where something stops being true.</summary>
internal static class Bisection
{
    /// <summary>The last point found to hold, between one that does and a higher one that does not.</summary>
    public static double Last(Func<double, bool> holds, double low, double high, int halvings)
    {
        for (int halving = 0; halving < halvings; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = holds(middle) ? (middle, high) : (low, middle);
        }

        return low;
    }
}
