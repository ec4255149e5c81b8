namespace CurveSwarm.Regressions;

/// <summary>One descent on one data set: where it begins, and afterwards where it has ended.</summary>
internal sealed class Attempt(DataSet data, double[] point)
{
    private double[]? _appraisal;

    public DataSet Data => data;

    /// <summary>The <see cref="CompiledModel.Variables"/>.</summary>
    public double[] Point => point;

    /// <summary>The loss there.</summary>
    public double Value { get; set; } = double.PositiveInfinity;

    /// <summary>Whether it came to rest, and did not run out of trials.</summary>
    public bool IsAtRest { get; set; }

    /// <summary>The relative rounding of its value and its appraisal.</summary>
    public double Epsilon { get; set; }

    /// <summary>The lane's own, after a leg that is appraised.</summary>
    public Appraisal Appraisal => new(_appraisal ??= new double[Appraisal.Columns(point.Length)], point.Length);
}

/// <summary>A stretch of descent, at whose start the damping is set afresh.</summary>
/// <param name="MostTrials">Its length.</param>
/// <param name="IsLinear">Whether only the linear parameters move.</param>
/// <param name="IsAppraised">Whether its end may be a result.</param>
internal readonly record struct Leg(int MostTrials, bool IsLinear = false, bool IsAppraised = false)
{
    /// <summary>Enough for most fits. On a device all lanes wait for the slowest, so the rest are gathered after it.</summary>
    public static Leg First => new(20, IsAppraised: true);

    public static Leg Further => new(200, IsAppraised: true);

    /// <summary>For the best that a search has found, which may lie in a long curved valley.</summary>
    public static Leg Last => new(3000, IsAppraised: true);

    /// <summary>One step is enough, unless it meets a bound.</summary>
    public static Leg Linear => new(4, IsLinear: true);
}
