namespace CurveSwarm.Python;

/// <summary>
/// SciPy's descents find the minimum near the start of a function that has no floor, such as a cubic. A global search with no
/// bounds follows it down until the numbers overflow.
/// </summary>
internal static class Runaway
{
    private const int MostBoxes = 8;

    /// <summary>Searches ever larger boxes round the start, until one has its best point inside it.</summary>
    public static SearchResult Retreat(SearchResult result, Box box, SearchOptions options, Func<Box, SearchResult> search)
    {
        // A budget has been spent, and a checkpoint belongs to one box.
        bool mayRepeat = options is { Start: not null, MaxEvaluations: null, TimeLimit: null, Checkpoint: null };
        long evaluations = result.Evaluations;
        for (int round = 0; mayRepeat && round < MostBoxes; round++)
        {
            double Reach(double centre) => (1 + Math.Abs(centre)) * Math.ScaleB(0.25, round);
            double[] lower = [.. options.Start!.Select((x, j) => Math.Max(box.Lower[j], x - Reach(x)))];
            double[] upper = [.. options.Start!.Select((x, j) => Math.Min(box.Upper[j], x + Reach(x)))];
            SearchResult near = search(new(lower, upper));
            evaluations += near.Evaluations;
            bool IsFree(double x, int j) => (x > lower[j] || x == box.Lower[j]) && (x < upper[j] || x == box.Upper[j]);
            if (near.Converged && near.Best.Index().All(each => IsFree(each.Item, each.Index)))
            {
                const string Warning = "the function falls without end, far from x0, so this is the minimum near x0.";
                return near with { Evaluations = evaluations, Warnings = [Warning] };
            }
        }

        return result with { Evaluations = evaluations };
    }
}
