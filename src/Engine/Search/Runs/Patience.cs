namespace CurveSwarm.Search;

/// <summary>
/// When fresh starts have stopped paying, for an island that has converged. Either enough of them have ended at the best point,
/// or the search has gone without a gain for as long as it took to make the last one, and for a least drought.
/// </summary>
internal static class Patience
{
    /// <summary>The starts that can speak for all others.</summary>
    public const int EnoughStarts = 16;

    // The evaluations before they may, which give the other methods their chance.
    private const int IfAllAgree = 4_000, IfMostAgree = 25_000;

    // The share of the starts that counts as most.
    private const double Most = 0.6;

    private const int CapAVariable = 50_000;

    /// <summary>The most evaluations of an island with no budget.</summary>
    public static long Cap(int variables) => (long)CapAVariable * Math.Max(1, variables);

    public static bool HasRunOut(DescentStrategy descents, long evaluations, double lastGain)
    {
        DescentNews news = descents.News;
        bool mostAgree = news.Starts >= EnoughStarts && news.Agreeing >= Most * news.Starts;
        if (mostAgree && evaluations >= (news.Agreeing == news.Starts ? IfAllAgree : IfMostAgree))
        {
            return true;
        }

        // A formula is cheap to go on with, and more variables have both more basins and longer descents.
        DescentShape shape = descents.Shape;
        double size = Math.Max(1, shape.Variables / 10.0);
        double drought = Math.Min(IfMostAgree * size * (shape.IsExact ? size : 1), Cap(shape.Variables) / 2);
        return evaluations - lastGain >= Math.Max(drought, lastGain);
    }
}
