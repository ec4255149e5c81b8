namespace CurveSwarm.Regressions;

/// <summary>One descent on one data set: where it begins, and afterwards where it has ended.</summary>
internal sealed class Attempt(DataSet data, double[] point)
{
    public DataSet Data => data;

    /// <summary>The <see cref="CompiledModel.Variables"/>.</summary>
    public double[] Point => point;

    /// <summary>The loss there.</summary>
    public double Value { get; set; } = double.PositiveInfinity;

    /// <summary>Whether it came to rest, and did not run out of trials.</summary>
    public bool IsAtRest { get; set; }

    /// <summary>The relative rounding of its value and slopes.</summary>
    public double Epsilon { get; set; }

    /// <summary>
    /// The columns of <see cref="SumOfSquares"/> there. A parameter that is pressed against a bound has a slope of 0.
    /// </summary>
    public double[] Slopes => field ??= new double[SumOfSquares.Columns(point.Length)];

    /// <summary>A new one that begins where this has ended.</summary>
    public Attempt Sequel() => new(data, [.. point]);
}

/// <summary>A stretch of descent, at whose start the damping is set afresh.</summary>
/// <param name="MostTrials">Its length.</param>
/// <param name="IsLinear">Whether only the linear parameters move. It then tells nothing of the slopes.</param>
internal readonly record struct Leg(int MostTrials, bool IsLinear = false)
{
    /// <summary>Enough for most fits. On a device all lanes wait for the slowest, so the rest are gathered after it.</summary>
    public static Leg First => new(20);

    public static Leg Further => new(200);

    /// <summary>For the best that a search has found, which may lie in a long curved valley.</summary>
    public static Leg Last => new(3000);

    /// <summary>One step is enough, unless it meets a bound.</summary>
    public static Leg Linear => new(4, IsLinear: true);
}
