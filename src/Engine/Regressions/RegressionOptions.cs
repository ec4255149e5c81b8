namespace CurveSwarm;

/// <summary>What a fit minimises.</summary>
public enum RegressionLoss
{
    /// <summary>The sum of the squared residuals, each times its weight.</summary>
    Squares,

    /// <summary>Huber's loss: a square up to the scale, and a straight line beyond. An outlier's pull is limited.</summary>
    Huber,

    /// <summary>Cauchy's loss, ln(1 + z²) at z scales. An outlier's pull fades as it gets further away.</summary>
    Cauchy,

    /// <summary>For readings that are counts: Poisson's deviance, whose minimum is the maximum of the likelihood.</summary>
    Poisson,
}

/// <summary>How a model is fitted. Everything is optional.</summary>
public sealed record RegressionOptions
{
    /// <summary>
    /// A guess at each parameter, or NaN where there is none. Of equally good answers, the one nearest this is returned.
    /// </summary>
    public IReadOnlyList<double>? Start { get; init; }

    /// <summary>In place of <see cref="Start"/> for many fits: a row of guesses for each.</summary>
#pragma warning disable CA1819 // A million starts are one array, like the readings.
    public double[,]? Starts { get; init; }
#pragma warning restore CA1819

    /// <summary>The bounds of the parameters, which may be infinite. Equal bounds fix a parameter.</summary>
    public Box? Box { get; init; }

    /// <summary>The indices of parameters that stay at their start.</summary>
    public IReadOnlyList<int>? Fixed { get; init; }

    /// <summary>
    /// The standard deviation of each reading, or one for all. The errors of the parameters then follow from these, and not from
    /// the residuals. Many fits may share one for each column of the readings.
    /// </summary>
    public IReadOnlyList<double>? Sigma { get; init; }

    /// <summary>
    /// In place of <see cref="Sigma"/>, and laid out like it: a weight for each squared residual, such as 1 / σ² when σ is known
    /// only up to a factor. A reading whose weight is 0 is skipped.
    /// </summary>
    public IReadOnlyList<double>? Weights { get; init; }

    /// <summary>What is minimised.</summary>
    public RegressionLoss Loss { get; init; }

    /// <summary>
    /// For Huber's and Cauchy's losses, the weighted residual at which outliers begin. Null takes it from the median residual, so
    /// that 5% of the precision is lost if there are none.
    /// </summary>
    public double? LossScale { get; init; }

    /// <summary>
    /// Whether to search beyond the minimum that the start leads to. Null searches if there is no start, or if that minimum is
    /// doubtful.
    /// </summary>
    public bool? Search { get; init; }

    /// <summary>The seed of that search.</summary>
    public long Seed { get; init; }

    /// <summary>The most CPU threads to use, or null for all that the process may use. The results do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>Where the descents run. In double precision, the results do not depend on it.</summary>
    public Backend Backend { get; init; }

    /// <summary>Which device of that back end to use, as numbered by <see cref="Devices.List"/>. Null means the first.</summary>
    public int? Device { get; init; }

    /// <summary>The arithmetic of a device. The CPU works in double precision, and takes over any fit that needs it.</summary>
    public Precision Precision { get; init; }

    /// <summary>Is told the share of the work that is done, from any thread.</summary>
    public Action<double>? Progress { get; init; }
}
