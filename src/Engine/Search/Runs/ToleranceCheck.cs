using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>
/// The tolerance of equalities is absolute, so it may not suit their units. These give a warning of that, or null. Every rank
/// calls them.
/// </summary>
internal static class ToleranceCheck
{
    // An equality that never gets this many tolerances from 0 is met to two digits at best.
    private const double LeastTolerances = 100;

    // A near miss knows its value less exactly than a minimum does.
    private const double LeastShareLower = 1e-6;

    public static string? TooLoose(Archipelago islands, SearchOptions options)
    {
        for (int k = 0; k < options.EqualityCount; k++)
        {
            double size = islands.Gather(island => island.Conditions!.EqualitySizes[k]).Max();
            if (size > 0 && size < LeastTolerances * options.EqualityTolerance)
            {
                return $"equality {k} was within {Words.Number(size, 2)} of 0 at every point of the first population, so the "
                    + $"tolerance of {Words.Number(options.EqualityTolerance)} hardly enforces it. "
                    + "Lower the tolerance, or scale the equality up.";
            }
        }

        return null;
    }

    /// <summary>If rounding is coarser than the tolerance, only lucky points are feasible, and each seems a minimum.</summary>
    public static string? TooTight(Archipelago islands, SearchPlan plan, double bestValue)
    {
        if (!plan.Descends || !plan.Options.HasConstraints)
        {
            return null;
        }

        double missed = islands.Gather(island => island.Descents?.News.NearMiss ?? double.PositiveInfinity).Min();
        string remedy = plan.Options.EqualityCount > 0 ? "Raise the equality tolerance" : "Leave more room between them";
        return missed + LeastShareLower * Math.Abs(missed) < bestValue
            ? $"a descent reached {Words.Number(missed, 6)}, but could not meet the constraints there as exactly as is asked. "
                + $"{remedy}."
            : null;
    }
}
