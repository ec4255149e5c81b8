namespace CurveSwarm.Kernels;

/// <summary>
/// Takes a recorded fitness through the passes, to each routine when it is first needed. Kernels that differ only in their
/// arguments share it. Safe to call from any thread.
/// </summary>
internal sealed class FitnessRoutines
{
    private readonly Term _fitness;
    private readonly Dialect _dialect;
    private readonly Routine _double;
    private readonly Lazy<Tabulating> _tabulated;
    private readonly Spreading?[] _spread = new Spreading?[2];
    private Routine? _single, _singleLessOffsets;

    private FitnessRoutines(Term fitness, double[] offsets, Dialect dialect)
    {
        _fitness = fitness;
        _dialect = dialect;
        _tabulated = new(() => new(fitness));
        Offsets = offsets;
        _double = Lower(new(Precision.Double)
        {
            MostOperations = dialect == Dialect.Engine ? int.MaxValue : FormulaLimits.Operations,
        });
    }

    private enum Dialect
    {
        /// <summary>Computed exactly as written.</summary>
        Engine,

        /// <summary>Products are fused, and in single precision the rows are tabulated.</summary>
        User,

        /// <summary>A user's formula as release 1.1 computed it: with its rows as they are, and in one run.</summary>
        UserInRowOrder,
    }

    /// <summary>What the formula subtracts from each variable as it reads it.</summary>
    public double[] Offsets { get; }

    /// <summary>Whether it has a fold whose blocks could run side by side.</summary>
    public bool HasBlocks => Array.Exists(_double.Code, step => step.Operation == Operation.RepeatBlock);

    /// <summary>The user's tables as single precision gets them.</summary>
    public IEnumerable<(TableArgument Table, Term[] Columns)> Narrowed => _dialect == Dialect.User ? _tabulated.Value.Tables : [];

    public static FitnessRoutines OfUser(Term fitness, int variables) =>
        new(Simplifying.Apply([fitness])[0], new double[variables], Dialect.User);

    public static FitnessRoutines OfEngine(Term fitness, double[] offsets) => new(fitness, offsets, Dialect.Engine);

    /// <summary>For telling whether a stored value came from this formula.</summary>
    public FitnessRoutines InRowOrder() => _dialect != Dialect.User ? this : new(
        new Rewriter(term => term.Operation.IsFold() ? Term.Fold(Operation.Fold, term.Loop!, term.Binding, term.Operands) : term)
            .Rewrite(_fitness),
        Offsets,
        Dialect.UserInRowOrder);

    public Routine For(Precision precision, bool offsetsSubtracted)
    {
        if (precision == Precision.Double)
        {
            return _double;
        }

        return offsetsSubtracted && Offsets.AsSpan().ContainsAnyExcept(0)
            ? _singleLessOffsets ??= Lower(new(precision) { OffsetsSubtracted = true })
            : _single ??= Lower(new(precision));
    }

    public Spreading Spread(Precision precision) =>
        _spread[(int)precision] ??= new(Prepared(precision), Offsets.Length, precision);

    private Routine Lower(Lowering lowering) =>
        Routine.Of(FitnessKernel.Results, [Prepared(lowering.Precision)], lowering) with { Streams = -1 };

    /// <summary>The passes between simplifying and lowering.</summary>
    private Term Prepared(Precision precision)
    {
        Term fitness = _dialect == Dialect.User && precision == Precision.Single ? _tabulated.Value.Root : _fitness;
        fitness = _dialect == Dialect.Engine ? fitness : Fusing.Apply(Rerolling.Apply([fitness]))[0];
        return FitnessGuard.Guarded(fitness, Offsets.Length);
    }
}
