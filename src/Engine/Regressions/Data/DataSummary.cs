namespace CurveSwarm.Regressions;

/// <summary>How readily a minimum is doubted, in shares of the readings' variation that it leaves.</summary>
/// <param name="Negligible">So much is next to nothing. A steep baseline may dwarf a peak that was missed.</param>
/// <param name="Most">More is too much, even if it looks like noise, as a quick wave does.</param>
internal readonly record struct Scrutiny(double Negligible, double Most)
{
    public static Scrutiny Strict => new(1e-6, 0.1);

    /// <summary>For one fit among many, whose start is the answer of another.</summary>
    public static Scrutiny OfABorrowedStart => new(1e-6, 0.5);

    /// <summary>For one among many, whose start was given.</summary>
    public static Scrutiny Lenient => new(1e-3, double.PositiveInfinity);
}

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
    /// Whether a sum of squares leaves no reason to look for another: it is next to nothing, or within four standard deviations
    /// of the noise and not too large.
    /// </summary>
    public bool IsExplainedBy(double misfit, int freedom, Scrutiny scrutiny) =>
        misfit <= scrutiny.Negligible * Variation + 1e-24 * Size
        || (misfit <= Noise * (freedom + 8 * Math.Sqrt(freedom)) && misfit <= scrutiny.Most * Variation);

    /// <summary>Whether it is so much more than the noise that the user should know.</summary>
    public bool IsFarFrom(double misfit, int freedom) =>
        freedom > 0 && misfit > 0.1 * Variation + 1e-24 * Size && misfit > 2 * Noise * (freedom + 8 * Math.Sqrt(freedom));
}
