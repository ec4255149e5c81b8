namespace CurveSwarm.Search;

/// <summary>What a lane's trial point is.</summary>
internal enum Phase
{
    /// <summary>Where its descent has ended.</summary>
    Ended,

    /// <summary>The start of a descent.</summary>
    Fresh,

    /// <summary>Where it seems to have ended. It sets out from there again, having forgotten the curvature.</summary>
    Checking,

    /// <summary>Where it is, to go on under new multipliers or with better differences.</summary>
    Updating,

    /// <summary>A step from where it is.</summary>
    Going,
}

/// <summary>What lasts of a lane's descent. A round is the part of it since the last trial that was no step.</summary>
internal enum Lane
{
    Phase,

    /// <summary>What is minimised, where the lane is. Under constraints that is the Lagrangian.</summary>
    Value,

    /// <summary>What <see cref="Lagrangian"/> says of that point.</summary>
    DualGain,
    Gap,

    /// <summary>The longest step that is allowed, and the factor on the step: above 1 while the curvature is negative.</summary>
    Radius,
    Stretch,

    /// <summary>The factor on its gradients, from <see cref="DescentShape.FactorFor"/>. It lasts as long as the model.</summary>
    Factor,

    /// <summary>1 once it has learnt a curvature.</summary>
    HasModel,

    /// <summary>Its latest steps in a row that gained no more than rounding.</summary>
    Flats,

    Rounds,

    /// <summary>The phase that began the round, the value there, the trials since, and how far they led.</summary>
    RoundPhase,
    RoundValue,
    Trials,
    Travel,

    /// <summary>1 once its differences are central.</summary>
    IsPrecise,

    /// <summary>1 if it began at the best point of the search.</summary>
    IsFinishing,

    /// <summary>1 if the last check found no kink, and once it has ended, if that check also found no way down.</summary>
    IsSound,

    /// <summary>The fitness where it began.</summary>
    FirstValue,

    /// <summary>The least fitness at which any of the lane's descents has ended soundly.</summary>
    Proven,
}

/// <summary>
/// The arrays of a descent's programs. The vectors g, H g, s and y are in units of the variables' scales, and older pairs of s
/// and y follow.
/// </summary>
internal enum DescentArray
{
    BestValue, Low, High, Scale, InverseScale, LeastSize, MostTrials,
    Trials, Slopes, Values, Lanes, Points, Homes, Model,
    Gradient, Direction, Step, Change,
}

/// <summary>The memory of a swarm of descents, and the terms by which their programs read it.</summary>
internal sealed class DescentMemory
{
    private const int ScaleRow = 0, InverseRow = 1, LeastRow = 2;

    private readonly Frame _frame;
    private readonly Population _model;
    private readonly Population[] _vectors;

    /// <summary>No variable moves until it is given a scale.</summary>
    public DescentMemory(DescentShape shape, Frame frame, Population homes, NewPart newPart)
    {
        int lanes = homes.Capacity, variables = shape.Variables;
        Population Narrow(long columns) => newPart(lanes, columns, Keeping.State, isNarrow: true);
        _frame = frame;
        Homes = homes;
        Trials = newPart(lanes, variables, Keeping.State, isNarrow: false);
        Points = Narrow(variables);
        Lanes = new(newPart(lanes, Fields<Lane>.Count, Keeping.State, isNarrow: false));
        Slopes = Narrow(shape.SlopeColumns + (long)shape.Constraints * variables);
        Values = Narrow(Lagrangian.Columns(shape.Constraints));
        _vectors = [.. Enumerable.Range(0, 2 + 2 * shape.Curvature.Pairs).Select(_ => Narrow(variables))];
        _model = Narrow(shape.Curvature.Columns);
        Scales = newPart(3, variables, Keeping.Table, isNarrow: true);
    }

    public delegate Population NewPart(long count, long variables, Keeping keeping, bool isNarrow);

    /// <summary>The points to be scored.</summary>
    public Population Trials { get; }

    /// <summary>The gradient at each trial, and then any matrix, or the gradient of each constraint.</summary>
    public Population Slopes { get; }

    /// <summary>Under constraints, the columns of <see cref="Lagrangian"/>.</summary>
    public Population Values { get; }

    /// <summary>Where each lane is, with the fitness there.</summary>
    public Population Points { get; }

    /// <summary>The best minimum of each lane since it last started afresh.</summary>
    public Population Homes { get; }

    /// <summary>What all lanes share, apart from the frame.</summary>
    public Population Scales { get; }

    public Fields<Lane> Lanes { get; }

    public int Count => Trials.Capacity;

    public static Term BestValue => LaneCode.Shared((int)DescentArray.BestValue, 0);

    /// <summary>After so many trials a lone descent ends, wherever it is.</summary>
    public static Term MostTrials => LaneCode.Shared((int)DescentArray.MostTrials, 0);

    public static Term Of(Lane field) => At(DescentArray.Lanes, (int)field);

    public static Term At(DescentArray array, int column) => Term.Leaf(Operation.Load, column, (int)array);

    /// <summary>In a loop over the variables, that variable's number in an array.</summary>
    public static Term In(Loop loop, DescentArray array, int column = 0, int step = 1) => loop.Own(column, step, (int)array);

    /// <summary>The step or the change from some iterations ago.</summary>
    public static DescentArray Older(DescentArray newest, int age) => newest + 2 * age;

    public static Term Low(Loop loop) => LaneCode.Shared((int)DescentArray.Low, 0, loop);

    public static Term High(Loop loop) => LaneCode.Shared((int)DescentArray.High, 0, loop);

    public static Term Low(int variable) => LaneCode.Shared((int)DescentArray.Low, variable);

    public static Term High(int variable) => LaneCode.Shared((int)DescentArray.High, variable);

    /// <summary>The width of the variable's spread, or 0 if it does not move.</summary>
    public static Term Scale(Loop loop) => LaneCode.Shared((int)DescentArray.Scale, 0, loop);

    public static Term Scale(int variable) => LaneCode.Shared((int)DescentArray.Scale, variable);

    public static Term InverseScale(Loop loop) => LaneCode.Shared((int)DescentArray.InverseScale, 0, loop);

    /// <summary>
    /// The size of a variable that is near 0, as a share of its scale. However vast the spread, the size is no more than 1.
    /// </summary>
    public static Term LeastSize(Loop loop) => LaneCode.Shared((int)DescentArray.LeastSize, 0, loop);

    public double ScaleOf(int variable) => Scales[ScaleRow, variable];

    /// <summary>Sets <see cref="Scale(Loop)"/> and <see cref="LeastSize"/>.</summary>
    public void SetScale(int variable, double scale, double leastShare)
    {
        Span<double> column = Scales.Column(variable);
        column[ScaleRow] = scale;
        column[InverseRow] = scale > 0 ? 1 / scale : 0;
        column[LeastRow] = scale > 0 ? Math.Min(leastShare, 1 / scale) : leastShare;
    }

    public void SetMostTrials(int trials) => Scales.Fitness[0] = trials;

    /// <summary>
    /// A program on these arrays and any further ones, for the iterations at some turn of the pairs. Searches of one shape share
    /// its routine.
    /// </summary>
    public LaneProgram Program(
        DescentShape shape, Action<LaneCode, DescentShape> record, int turn = 0, params Population[] further)
    {
        Population[] pairs = _vectors[2..];
        int newest = pairs.Length - 2 * turn;
        Population[] vectors = [.. _vectors[..2], .. pairs[newest..], .. pairs[..newest]];
        Population[] own = [Trials, Slopes, Values, Lanes.Numbers, Points, Homes, _model, .. vectors, .. further];
        Column frame = new(_frame.Rows), scales = new(Scales);
        return new(
            precision => RoutineCache.Of((shape, precision, record), static key =>
            {
                var code = new LaneCode();
                key.record(code, key.shape);
                return code.Finish(key.precision) with { Name = $"Descent_{key.record.Method.DeclaringType!.Name}" };
            }),
            [
                Column.FitnessOf(frame.Owner)[Frame.Best], frame[Frame.Low], frame[Frame.High],
                scales[ScaleRow], scales[InverseRow], scales[LeastRow], Column.FitnessOf(Scales)[0],
                .. own.Select(array => new Column(array)[0]),
            ]);
    }
}
