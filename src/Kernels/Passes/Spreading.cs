namespace CurveSwarm.Kernels;

/// <summary>A sum or maximum over a table, as a routine that takes one candidate and has a block of rows in each lane.</summary>
/// <param name="Operation">The kind of fold.</param>
/// <param name="Table">Its rows.</param>
/// <param name="FirstColumn">Where its results go among the candidates' columns.</param>
/// <param name="Values">How many results it has.</param>
/// <param name="Blocks">
/// Goes on from the results that it finds, through <see cref="Spreading.Rounds"/> rows of each lane's block. Row r of a block is
/// in the columns from r × width of the array <see cref="Spreading.Rows"/>.
/// </param>
/// <param name="FreshBlocks">The same, but it starts from nothing.</param>
internal sealed record SpreadFold(
    Operation Operation, TableArgument Table, int FirstColumn, int Values, Routine Blocks, Lazy<Routine> FreshBlocks);

/// <summary>
/// For batches too small to fill the lanes. It cuts a fitness into its folds over long tables, each after those that it needs,
/// and the rest. Their results pass from one to the next as further variables of the candidate.
/// </summary>
internal sealed class Spreading
{
    /// <summary>The array of a fold's routine that follows the candidate and the results.</summary>
    public const int Rows = FitnessKernel.Results + 1;

    private readonly Precision _precision;
    private readonly Dictionary<Term, int> _firstColumns = new(Term.Identity);

    /// <summary>The fitness must have been fused, since a cut may part a product from its sum.</summary>
    public Spreading(Term fitness, int variables, Precision precision)
    {
        _precision = precision;
        Columns = variables;
        Rest = Routine.Of(FitnessKernel.Results, [Rewriter.Apply(Cut, fitness)], new(precision));
    }

    /// <summary>A table with no columns, whose length is how many rows of each block a fold's routine takes.</summary>
    public static TableArgument Rounds { get; } = new(new Table(RowOrder.Branches, 0), isFixed: false);

    public List<SpreadFold> Folds { get; } = [];

    /// <summary>The variables, and the results of all the folds.</summary>
    public int Columns { get; private set; }

    public Routine Rest { get; }

    /// <summary>Rounds that add to one place in memory cannot run side by side, nor can those that pick a row.</summary>
    private static bool NeedsOneLane(Term term) => term.Operation is Operation.Increase || Picking.IsPicked(term);

    private Term Cut(Term term)
    {
        if (RowOrder.IsCut(term) && term.OpenLoops.Length == 0 && !Term.Reach([term]).Any(NeedsOneLane))
        {
            int first = Columns, count = term.FirstValues.Length;
            Term[] soFar = [.. Enumerable.Range(0, count).Select(k => Term.Leaf(Operation.Load, k, FitnessKernel.Results))];
            Lazy<Routine> fresh = new(() => OverBlocks(term, term.FirstValues));
            Columns += count;
            _firstColumns[term] = first;
            Folds.Add(new(term.Operation, term.Loop!.Table!, first, count, OverBlocks(term, soFar), fresh));
        }

        return term.Operation == Operation.Result && _firstColumns.TryGetValue(term.Operands[0], out int column)
            ? Term.Leaf(Operation.Load, column + term.Index)
            : term;
    }

    /// <summary>What was shared by the lanes is now each one's own, and the other way round.</summary>
    private Routine OverBlocks(Term fold, Term[] soFar)
    {
        Loop rows = fold.Loop!, block = new(Rounds);
        Term[] results = block.Fold(soFar, carried => new Rewriter(term => term.Operation switch
        {
            Operation.Cell when term.Loop == rows => block.Own(term.Index, rows.Width, Rows),
            Operation.Carried when term.Loop == rows => carried[term.Index],
            Operation.Load => Term.Leaf(Operation.Read, term.Index, term.Binding, term.Loop, term.ColumnStep, at: 0),
            _ => term,
        }).Rewrite(fold.NextValues));
        return Routine.Of(FitnessKernel.Results, results, new(_precision)) with { Streams = 1 << Rows };
    }
}
