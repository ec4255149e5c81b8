using CurveSwarm.Numerics;

namespace CurveSwarm.Regressions;

/// <summary>A call's model, data and options, checked and with everything filled in.</summary>
internal sealed class FitPlan
{
    private readonly double[] _start;
    private readonly double[,]? _starts;

    /// <exception cref="InputException">They do not suit each other.</exception>
    public FitPlan(
        RegressionModel model, Array inputs, Array readings, IReadOnlyList<int>? groups, RegressionOptions options,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(model);
        CheckOptions(options);
        (Options, Cancellation, Names, Parameters) = (options, cancellation, model.ParameterNames, model.Parameters);
        IsSingle = readings.Rank == 1 && groups is null;
        Model = model.For(options.Loss);
        Source = new(model.Inputs, inputs, readings, groups, options);
        CheckCount("the box has bounds for", options.Box?.Variables);
        CheckCount("the start has", options.Start?.Count ?? options.Starts?.GetLength(1));
        if (options.Starts is not null && options.Starts.GetLength(0) != Source.Fits)
        {
            throw new InputException(
                $"there are {Words.Count(options.Starts.GetLength(0), "start")} for {Words.Count(Source.Fits, "fit")}.");
        }

        (_start, _starts) = (new double[Parameters], options.Starts);
        (Low, High, IsFree) = (new double[Parameters], new double[Parameters], new bool[Parameters]);
        for (int j = 0; j < Parameters; j++)
        {
            Low[j] = options.Box?.Lower[j] ?? double.NegativeInfinity;
            High[j] = options.Box?.Upper[j] ?? double.PositiveInfinity;
            _start[j] = options.Start?[j] ?? double.NaN;
            IsFree[j] = Low[j] < High[j];
            if (double.IsInfinity(_start[j]) || _start[j] < Low[j] || _start[j] > High[j])
            {
                throw new InputException(
                    $"the start of {Name(j)}, {Words.Number(_start[j])}, is not between {Words.Number(Low[j])} and "
                    + $"{Words.Number(High[j])}.");
            }
        }

        foreach (int j in options.Fixed ?? [])
        {
            Fix(j);
        }

        for (int j = 0; j < Parameters; j++)
        {
            Free += IsFree[j] ? 1 : 0;
            IsLinear &= !IsFree[j] || Model.Structure.IsLinear[j];
            if (_starts is null && double.IsNaN(_start[j]) && Low[j] < High[j])
            {
                LacksCommonStart |= WhyStartIsNeeded(j) is { } reason ? throw new InputException(reason) : true;
            }
        }

        LacksCommonStart &= !NeedsNoStart;
    }

    public RegressionOptions Options { get; }

    public CancellationToken Cancellation { get; }

    public CompiledModel Model { get; }

    public DataSource Source { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>Whether the call is for one fit, whose bad data are an error, and which has time for a thorough search.</summary>
    public bool IsSingle { get; }

    public int Parameters { get; }

    public RegressionLoss Loss => Model.Loss;

    public double[] Low { get; }

    public double[] High { get; }

    public bool[] IsFree { get; }

    /// <summary>How many parameters are not fixed.</summary>
    public int Free { get; }

    /// <summary>Whether the model is linear in those, so that least squares has one minimum.</summary>
    public bool IsLinear { get; } = true;

    /// <summary>Whether one step from anywhere solves it.</summary>
    public bool NeedsNoStart => IsLinear && Loss == RegressionLoss.Squares;

    /// <summary>Whether the start that all fits share has gaps.</summary>
    public bool LacksCommonStart { get; }

    /// <summary>Whether the size of the noise is given, and need not be taken from the residuals.</summary>
    public bool KnowsNoise => Loss == RegressionLoss.Poisson || (Options.Sigma is not null && !Model.IsRobust);

    public string Name(int parameter) => Words.Printable(Names[parameter]);

    /// <summary>The nearest value that is within a parameter's bounds. NaN stays.</summary>
    public double Clamp(int parameter, double value) =>
        value < Low[parameter] ? Low[parameter] : value > High[parameter] ? High[parameter] : value;

    /// <summary>
    /// Reads a fit's data, and its start, with NaN where it has none. Returns null, or why it cannot be fitted.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public string? Read(int fit, DataSet data, Span<double> start)
    {
        for (int j = 0; j < start.Length; j++)
        {
            double given = _starts is null ? _start[j] : _starts[fit, j];
            start[j] = Low[j] == High[j] ? Low[j] : double.IsFinite(given) ? Clamp(j, given) : double.NaN;
            if (double.IsNaN(start[j]) && WhyStartIsNeeded(j) is { } reason)
            {
                return reason;
            }

            start[j] = double.IsNaN(start[j]) && NeedsNoStart ? Clamp(j, 0) : start[j];
        }

        return Source.Read(fit, data) ?? (data.Count >= Math.Max(1, Free) ? null
            : $"{Words.Count(data.Count, "usable reading")} cannot determine {Words.Count(Free, "parameter")}.");
    }

    private static void CheckOptions(RegressionOptions options)
    {
        string? fault = options switch
        {
            { Sigma: not null, Weights: not null } => "give sigmas or weights, not both.",
            { Start: not null, Starts: not null } => "give one start, or one for each fit, not both.",
            { Sigma: not null, Loss: RegressionLoss.Poisson } => "counts have their own noise, so they take no sigmas.",
            { LossScale: not null, Loss: not (RegressionLoss.Huber or RegressionLoss.Cauchy) } =>
                "only Huber's and Cauchy's losses have a scale.",
            { LossScale: { } scale } when !(scale > 0 && double.IsFinite(scale)) =>
                $"the scale of the loss must be a number above 0, not {Words.Number(scale)}.",
            { Threads: < 1 } => $"the threads must be at least 1, not {options.Threads}.",
            _ when !Enum.IsDefined(options.Loss) => $"there is no loss {options.Loss}.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }

    private void CheckCount(string what, int? count)
    {
        if (count is { } given && given != Parameters)
        {
            throw new InputException($"{what} {Words.Count(given, "parameter")}, but the model has {Parameters}.");
        }
    }

    private void Fix(int j)
    {
        if (j < 0 || j >= Parameters)
        {
            throw new InputException($"parameter {j} cannot be fixed: the model's are numbered from 0 to {Parameters - 1}.");
        }

        IsFree[j] = false;
    }

    private string? WhyStartIsNeeded(int j) => !IsFree[j] ? $"{Name(j)} is fixed, so it needs a start to stay at."
        : Options.Search == false && !Model.Structure.IsLinear[j] ? $"{Name(j)} needs a start, since there is to be no search."
        : null;
}
