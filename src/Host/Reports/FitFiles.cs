namespace CurveSwarm.Host;

/// <summary>The files that can go with the result of merging or reducing.</summary>
internal static class FitFiles
{
    public static void Plot(string file, IReadOnlyList<PathFit> paths, bool yDown) => FitPlot.Write(
        file,
        [
            .. paths.SelectMany((path, index) => path.Fits.Select(fit => new FitPicture(
                path.Path.Name ?? path.Path.Describe(index), fit.Input, fit.Segment,
                    [.. fit.History.Select(point => (point.Evaluations, point.BestValue))]))),
        ],
        yDown);

    /// <summary>The convergence of every result, as lines of CSV. Paths and their result segments are numbered from 1.</summary>
    public static IEnumerable<string> History(IReadOnlyList<PathFit> paths) =>
        (from path in paths.Index()
         from fit in path.Item.Fits.Index()
         from point in fit.Item.History
         select $"{point.ToCsv()},{path.Index + 1},{fit.Index + 1}").Prepend(SearchPoint.CsvHeading + ",path,segment");
}
