using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>When a run has nothing more to give.</summary>
internal static class Settling
{
    /// <summary>
    /// Whether values that lie between these are equal but for rounding, or so close together, beside their distance from the
    /// best of all, that their run has settled in a worse basin.
    /// </summary>
    public static Condition HasSettled(Step step, Term least, Term most) =>
        !(most - least > Greater(4e-15 * Abs(least), 1e-3 * (least - step.BestValue)));
}
