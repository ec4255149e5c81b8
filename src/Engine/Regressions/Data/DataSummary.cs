namespace CurveSwarm.Regressions;

/// <summary>What readings say of themselves, before any model. All are weighted.</summary>
/// <param name="Size">The sum of their squares.</param>
/// <param name="Variation">The same about their mean.</param>
/// <param name="Noise">
/// The variance of one, from how far each lies off the line between its neighbours. The curve itself adds to that, so it errs on
/// the high side.
/// </param>
internal readonly record struct DataSummary(double Size, double Variation, double Noise)
{
    /// <summary>
    /// The share of the variation that a fit may leave, though it looks like noise as a quick wave does: in a single fit, and in
    /// one of many that has no start of its own.
    /// </summary>
    public const double MostLeftAlone = 0.1, MostLeftAmongMany = 0.5;

    // It is so small because a steep baseline may dwarf a peak that was missed.
    private const double NegligibleShare = 1e-6;

    /// <summary>
    /// Whether a sum of squares leaves no reason to look for another: it is next to nothing, or within four standard deviations
    /// of the noise and at most some share of the variation.
    /// </summary>
    public bool IsExplainedBy(double misfit, int freedom, double mostLeft) =>
        misfit <= NegligibleShare * Variation + 1e-24 * Size
        || (misfit <= Noise * (freedom + 8 * Math.Sqrt(freedom)) && misfit <= mostLeft * Variation);

    /// <summary>Whether it is so much more than the noise that the user should know.</summary>
    public bool IsFarFrom(double misfit, int freedom) =>
        freedom > 0 && misfit > 0.1 * Variation + 1e-24 * Size && misfit > 2 * Noise * (freedom + 8 * Math.Sqrt(freedom));
}
