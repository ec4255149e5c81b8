namespace CurveSwarm.Kernels;

/// <summary>
/// Takes a recorded fitness through the passes, to each routine when it is first needed. Kernels that differ only in their
/// arguments share it. Safe to call from any thread.
/// </summary>
internal sealed class FitnessRoutines
{
    private readonly Term _fitness;
    private readonly Dialect _dialect;
    private readonly bool _isConstraint;
    private readonly Derivatives _derivatives;
    private readonly Routine _double;
    private readonly Lazy<Tabulating> _tabulated;
    private readonly Spreading?[] _spread = new Spreading?[2];
    private bool? _isSumOfSquares;
    private Routine? _single, _singleLessOffsets;

    private FitnessRoutines(
        Term fitness, double[] offsets, Dialect dialect, bool isConstraint = false, Derivatives derivatives = Derivatives.None)
    {
        _fitness = fitness;
        _dialect = dialect;
        _isConstraint = isConstraint;
        _derivatives = derivatives;
        _tabulated = new(() => new(fitness));
        Offsets = offsets;
        bool isLimited = dialect != Dialect.Engine && derivatives == Derivatives.None;
        _double = Lower(new(Precision.Double) { MostOperations = isLimited ? FormulaLimits.Operations : int.MaxValue });
    }

    private enum Derivatives { None, Gradient, GaussNewton }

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

    /// <summary>Whether it has a fold whose blocks could run side by side, which they cannot over a lane's own rows.</summary>
    public bool HasBlocks => Array.Exists(_double.Code, step => step.Operation == Operation.RepeatBlock)
        && !Array.Exists(_double.Code, step => step is { Operation: Operation.Load, Binding: FitnessKernel.OwnRows });

    /// <summary>The same formula, but −∞ stays as it is.</summary>
    public FitnessRoutines AsConstraint => field ??= new(_fitness, Offsets, _dialect, isConstraint: true);

    /// <summary>The same formula, which also writes its gradient.</summary>
    public FitnessRoutines WithGradient => field ??= With(Derivatives.Gradient);

    /// <summary>For a sum of squares, the same with Gauss and Newton's matrix too.</summary>
    public FitnessRoutines WithGaussNewton => field ??= With(Derivatives.GaussNewton);

    public bool IsSumOfSquares =>
        _isSumOfSquares ??= SumOfSquares.IsWorthwhile(Sharing.Apply(Fused(Precision.Double)), Offsets.Length);

    /// <summary>The magnitude of the largest finite number that is written in the formula.</summary>
    public double LargestConstant =>
        Term.Reach([_fitness]).Max(term => double.IsFinite(term.Constant) ? Math.Abs(term.Constant) : 0);

    /// <summary>How many columns of <see cref="FitnessKernel.Slopes"/> it writes.</summary>
    public int SlopeColumns => _derivatives switch
    {
        Derivatives.None => 0,
        Derivatives.Gradient => Offsets.Length,
        _ => SumOfSquares.Columns(Offsets.Length),
    };

    /// <summary>The user's tables as single precision gets them.</summary>
    public IEnumerable<(TableArgument Table, Term[] Columns)> Narrowed => _dialect == Dialect.User ? _tabulated.Value.Tables : [];

    /// <exception cref="ArgumentException">It reads a variable that is out of range, or is too large.</exception>
    public static FitnessRoutines OfUser(Term fitness, int variables)
    {
        fitness = Rerolling.Apply(fitness);
        FitnessGuard.CheckVariables(fitness, variables);
        return new(fitness, new double[variables], Dialect.User);
    }

    /// <summary>The same without loops over the variables, so that a sum of squares is always recognised.</summary>
    public static FitnessRoutines OfSquares(Term fitness, int variables) =>
        new(Rewriter.Apply(Simplifying.Rule, fitness), new double[variables], Dialect.User);

    public static FitnessRoutines OfEngine(Term fitness, double[] offsets) => new(fitness, offsets, Dialect.Engine);

    /// <summary>For telling whether a stored value came from this formula.</summary>
    public FitnessRoutines InRowOrder()
    {
        static Term InOneRun(Term term) =>
            term.Operation.IsFold() ? Term.Fold(Operation.Fold, term.Loop!, term.Binding, term.Operands) : term;
        return _dialect == Dialect.User ? new(Rewriter.Apply(InOneRun, _fitness), Offsets, Dialect.UserInRowOrder) : this;
    }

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

    private FitnessRoutines With(Derivatives derivatives) => new(_fitness, Offsets, _dialect, _isConstraint, derivatives);

    /// <summary>In single precision the candidates have just been packed, and so are in the cache.</summary>
    private Routine Lower(Lowering lowering) => Routine.Of(FitnessKernel.Results, [Prepared(lowering.Precision)], lowering) with
    {
        Name = (_isConstraint ? "Constraint" : "Fitness") + (_derivatives == Derivatives.None ? "" : $"_{_derivatives}"),
        Streams = lowering.Precision == Precision.Double ? -1 : 0,
    };

    /// <summary>The passes between rerolling and lowering.</summary>
    public Term Prepared(Precision precision)
    {
        // A residual with a loop in it would not be taken for one.
        Term fused = Fused(precision);
        Term fitness = _dialect == Dialect.Engine || _derivatives == Derivatives.GaussNewton ? fused : Tiling.Apply(fused);
        if (_derivatives == Derivatives.None)
        {
            Term guarded = FitnessGuard.Guarded(fitness, Offsets.Length, _isConstraint);
            return ReferenceEquals(fitness, fused) ? guarded : Merging.Apply(guarded);
        }

        fitness = Sharing.Apply(fitness);
        fitness = _derivatives == Derivatives.Gradient ? Rewriter.Apply(Picking.Rule, fitness) : fitness;
        List<Term> stores = _derivatives == Derivatives.Gradient
            ? Gradient.Stores(fitness, Offsets.Length, precision)
            : SumOfSquares.Stores(fitness, Offsets.Length, precision);
        return Merging.Apply(Term.InOrder([.. stores, FitnessGuard.Guarded(fitness, Offsets.Length, _isConstraint)]));
    }

    private Term Fused(Precision precision)
    {
        Term fitness = _dialect == Dialect.User && precision == Precision.Single ? _tabulated.Value.Root : _fitness;
        return _dialect == Dialect.Engine ? fitness : Rewriter.Apply(Fusing.Rule, fitness);
    }
}
