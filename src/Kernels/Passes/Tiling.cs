namespace CurveSwarm.Kernels;

/// <summary>
/// Makes loops of what <see cref="Rerolling"/> leaves long: sums over pairs, products of matrices, and sums that C# loops have
/// added up. Each <see cref="LinkRun"/> becomes a fold. Runs of different sums over nearly the same variables, such as four rows
/// of a triangle, make a tile: they share a loop, and so its loads, and the ends that stick out stay as they are. The formula has
/// been fused, and every addition keeps its place, so no bit of its value changes.
/// </summary>
/// <remarks>
/// The code of a sum over pairs then grows with the points, and not with the pairs. Three things stay written out. Pairs that are
/// added to one running total leave one run to a loop, which is slower. A few points that are costly functions of the
/// variables would have those computed again. And a loop has no table for indices that do not move in even steps.
/// </remarks>
internal static class Tiling
{
    private const int MostRuns = 4, LeastRounds = 3;

    // A tile costs more than it saves unless it stands for this many operations.
    private const int LeastOperations = 100;

    // A run on its own loads all its variables, and its gradient stores them, so a short one is slower as a loop. It becomes one
    // only in a formula of more operations than this, which would take a driver minutes to compile.
    private const int MostWrittenOut = 16_000;

    // A loop computes again what its rounds shared with other sums. Past this much more work, the long code is quicker.
    private const double MostWork = 4.0 / 3;

    // But long code is slow to compile, so tiles may do the work once for each so many operations, up to once for each run.
    private const double OperationsForEachTime = 4000;

    /// <summary>Gives the formula itself if it gains nothing. The folds of a tile are left for <see cref="Merging"/>.</summary>
    public static Term Apply(Term formula)
    {
        if (Cost.Code(Term.Reach([formula])) < Rerolling.LeastOperations)
        {
            return formula;
        }

        Term shared = Sharing.Apply(formula);
        HashSet<Term> graph = Term.Reach([shared]);
        long code = Cost.Code(graph);
        int leastAlone = code > MostWrittenOut ? LeastOperations : Rerolling.LeastOperations;
        var folds = Tiles(Chain.In(graph).SelectMany(chain => chain.Runs()))
            .SelectMany(tile => Folds(tile, tile.Length > 1 ? LeastOperations : leastAlone)).ToDictionary(Term.Identity);
        if (folds.Count == 0)
        {
            return formula;
        }

        var rewriter = new Rewriter(term => term);
        foreach (Term last in graph.Where(folds.ContainsKey))
        {
            rewriter.Replace(last, rewriter.Rewrite(folds[last]));
        }

        Term tiled = rewriter.Rewrite(shared);
        double mostWork = Math.Clamp(code / OperationsForEachTime, MostWork, MostRuns);
        return Cost.Work(Term.Reach([tiled])) <= mostWork * Cost.Work(graph) ? tiled : formula;
    }

    /// <summary>Runs with the same rounds, over the same variables.</summary>
    private static IEnumerable<LinkRun[]> Tiles(IEnumerable<LinkRun> runs)
    {
        List<List<LinkRun>> tiles = [];
        foreach (LinkRun run in runs)
        {
            List<LinkRun>? tile = tiles.TakeLast(MostRuns).FirstOrDefault(tile => Fits(run, tile));
            tiles.AddRange(tile is null ? [tile = []] : []);
            tile.Add(run);
        }

        return tiles.Select(CommonRounds).Where(tile => tile[0].Rounds >= LeastRounds);
    }

    private static bool Fits(LinkRun run, List<LinkRun> tile) =>
        tile.Count < MostRuns && tile.TrueForAll(other => other.Chain != run.Chain) && RoundsAhead(run, tile[0]) is { } ahead
        && Math.Abs(ahead) < MostRuns && Math.Abs(ahead + run.Rounds - tile[0].Rounds) < MostRuns;

    /// <summary>In which round one run reaches the variable that another starts at, if they move alike.</summary>
    private static int? RoundsAhead(LinkRun run, LinkRun of) =>
        (run.Moving, of.Moving) is ({ } a, { } b) && a.ColumnStep == b.ColumnStep && (a.Index - b.Index) % a.ColumnStep == 0
            ? (a.Index - b.Index) / a.ColumnStep
            : null;

    private static LinkRun[] CommonRounds(List<LinkRun> tile)
    {
        int Ahead(LinkRun run) => RoundsAhead(run, tile[0]) ?? 0;
        int first = tile.Max(Ahead), end = tile.Min(run => Ahead(run) + run.Rounds);
        return [.. tile.Select(run => run.Part(first - Ahead(run), end - first))];
    }

    /// <summary>The last link of each run, with the fold that takes its place, unless the tile is too small.</summary>
    private static KeyValuePair<Term, Term>[] Folds(LinkRun[] tile, int leastOperations)
    {
        var trial = new CommonForm(new Loop(tile[0].Rounds), Chain.DeepestAddend);
        Term?[] rounds = Array.ConvertAll(tile, run => run.Next(trial, sum: 0));
        if (Array.Exists(rounds, round => round is null))
        {
            return [];
        }

        Term[] InLoop(Term term) => term.OpenLoops.Length == 0 ? [] : term.Operands;
        if (tile[0].Rounds * Cost.Code(Term.Reach(rounds!, InLoop)) < leastOperations)
        {
            return [];
        }

        Loop loop = trial.LoopWithTable();
        var form = new CommonForm(loop, Chain.DeepestAddend);
        return Array.ConvertAll(tile, run => KeyValuePair.Create(run.Last, loop.Fold(run.First, sum => run.Next(form, sum)!)));
    }
}
