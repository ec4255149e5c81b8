// A swarm of descents. Each lane is a bounded quasi-Newton descent of its own, and all take each iteration together:
//
//   StepControl   takes or refuses the last trial, and chooses the next, along the direction that an ICurvature gives
//   Hopping       starts another descent in each lane whose own has ended
//   the slopes    of the trials are a formula's derivatives, or else Differences
//   Lagrangian    adds the constraints to them
//
// An iteration is a generation, except that differences which need several batches take one for each.

namespace CurveSwarm.Search;

/// <summary>The descents that <see cref="DescentSwarm"/> and the <see cref="Portfolio"/> run.</summary>
internal sealed class DescentStrategy
{
    // The host hears from this many lanes. Any more do as these do, and lane 0 finishes what they find.
    private const int Heard = 8;

    // In a larger swarm some lane ends in most iterations, and a wait costs less than the passes that start it again.
    private const int IterationsAReview = 4;

    private readonly Optimizer _owner;
    private readonly DescentMemory _memory;
    private readonly Hopping _hopping;
    private readonly Differences? _differences;
    private readonly Fields<Told> _heard;
    private readonly Pass _report;
    private DescentNews? _news;
    private long _iterations;

    /// <param name="owner">The optimizer.</param>
    /// <param name="region">Its region.</param>
    /// <param name="shape">What is minimised.</param>
    /// <param name="homes">Room for a point of each lane. If it is the owner's individuals, the descents begin at them.</param>
    public DescentStrategy(Optimizer owner, Region region, DescentShape shape, Population homes)
    {
        _owner = owner;
        Shape = shape;
        _memory = new(shape, owner.Frame, homes, owner.NewPart);
        for (int j = 0; j < shape.Variables; j++)
        {
            // An integer does not descend.
            _memory.SetScale(j, region.IsInteger(j) ? 0 : region.Width[j], shape.IsExact ? 1e-6 : Differences.LeastSize);
        }

        _hopping = new(owner, region, shape, _memory);
        _heard = owner.NewFields<Told>(Math.Min(Heard, Lanes), Keeping.Scratch);
        _report = owner.Bookkeeping(step => _hopping.Tell(step, _heard));
        Minima = new(owner.Options.Minima, region);
        if (!shape.IsExact)
        {
            _differences = new(owner, shape, _memory);
            Poles = new(owner, region);
            owner.Conditions?.KeepValues();
        }
    }

    public DescentShape Shape { get; }

    /// <summary>The ends of its descents, if they were asked for.</summary>
    public MinimaList Minima { get; }

    /// <summary>Null if the slopes are exact.</summary>
    public PoleWatch? Poles { get; }

    /// <summary>What its first few lanes have found. On a device, this may wait.</summary>
    public DescentNews News => _news ??= Hear();

    /// <summary>Its latest batch, of trials or of probes.</summary>
    public Population? Batch { get; private set; }

    public int Lanes => _memory.Count;

    public long MostInAGeneration => Lanes + (_differences?.Probes.Capacity ?? 0L);

    /// <summary>The step, for each turn of the pairs that its curvature keeps.</summary>
    private LaneProgram[] Steps => field ??=
        [.. Enumerable.Range(0, Shape.Curvature.Pairs).Select(turn => _memory.Program(Shape, StepControl.Record, turn))];

    /// <summary>Those of the objective and of each constraint, if they are formulas.</summary>
    private LaneProgram[] Derivatives => field ??= !Shape.IsExact ? []
        : [.. ConstraintSet.Batches(_owner.Options).Prepend(_owner.Options.Formula).Cast<BatchEvaluator>().Select(DerivativesOf)];

    private LaneProgram[] Merit => field ??= Shape.Constraints > 0 ? [_memory.Program(Shape, Lagrangian.Record)] : [];

    /// <summary>Whether a batch's fitness came with its gradient, as the objective would give it.</summary>
    public bool HasScored(Population batch) => batch == _memory.Trials && Shape is { IsExact: true, Constraints: 0 }
        && _owner.Options.Formula!.Precision == _owner.Workspace.Precision;

    /// <summary>Does now what the first iterations would, so that none allocates.</summary>
    public void Prepare() =>
        Array.ForEach([.. Steps, .. Derivatives, .. Merit], program => _owner.Workspace.Prepare(program, Lanes));

    /// <summary>The batch of a stage of one generation, or null at its end.</summary>
    public Population? NextBatch(int stage)
    {
        bool wereTrials = stage > 0 && Batch == _memory.Trials;
        if (wereTrials)
        {
            _differences?.Begin();
        }
        else if (stage > 0)
        {
            _differences!.Learn();
        }

        if (_differences?.IsUnderWay == true)
        {
            return Batch = stage == 0 || wereTrials ? _differences.Propose() : null;
        }

        if (stage == 0)
        {
            return Batch = Propose();
        }

        Run(Merit);
        return null;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_iterations);
        _differences?.Save(writer);
        Minima.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        (_iterations, _news) = (reader.ReadInt64(), null);
        _differences?.Load(reader);
        Minima.Load(reader);
    }

    private LaneProgram DerivativesOf(BatchEvaluator formula, int function) => LaneProgram.Of(
        function > 0 ? formula.Kernel.AsConstraint().WithGradient()
            : Shape.IsSumOfSquares ? formula.Kernel.WithGaussNewton()
            : formula.Kernel.WithGradient(),
        _memory.Trials,
        Shape.Constraints == 0 ? Column.FitnessOf(_memory.Trials) : new(_memory.Values, Lagrangian.ColumnOf(function)),
        new Column(_memory.Slopes, function * Shape.Variables));

    private void Run(LaneProgram[] programs)
    {
        foreach (LaneProgram program in programs)
        {
            _owner.Workspace.Run(program, Lanes);
        }
    }

    private Population Propose()
    {
        if (_iterations++ == 0)
        {
            _hopping.Begin();
            _news = null;
        }
        else
        {
            _owner.Workspace.Run(Steps[_iterations % Steps.Length], Lanes);
            if (Lanes <= Heard || _iterations % IterationsAReview == 0)
            {
                Review();
            }
        }

        Run(Derivatives);
        return _memory.Trials;
    }

    private void Review()
    {
        // A device would have to wait to learn that there is nothing to do. No draw follows, so skipping moves none.
        if (_owner.Workspace == _owner.Host || Minima.Most > 0)
        {
            _owner.Workspace.Fetch(_memory.Lanes.Numbers);
            if (!_memory.Lanes[Lane.Phase].Span[..Lanes].Contains((int)Phase.Ended))
            {
                return;
            }

            ListMinima();
        }

        _hopping.Run();
        _news = null;
    }

    private DescentNews Hear()
    {
        if (_iterations == 0)
        {
            return DescentNews.None;
        }

        _report.Run(_heard.Numbers.Count);
        _owner.Workspace.Fetch(_heard.Numbers);
        return DescentNews.Of(_heard, Shape);
    }

    private void ListMinima()
    {
        for (int lane = 0; Minima.Most > 0 && lane < Lanes; lane++)
        {
            if (_memory.Lanes[Lane.Phase, lane] == (int)Phase.Ended && _memory.Lanes[Lane.IsSound, lane] == 1)
            {
                double[] row = new double[Shape.Variables + 1];
                _owner.Workspace.ReadRow(_memory.Points, lane, row);

                // A point of a plateau is not worth listing.
                if (row[^1] < _memory.Lanes[Lane.FirstValue, lane])
                {
                    Minima.Add(row);
                }
            }
        }
    }
}
