namespace CurveSwarm.Search;

/// <summary>What a lane made of its trial. s is the step to it, and y the change in the gradient.</summary>
/// <param name="IsTaken">Whether it has moved there.</param>
/// <param name="IsLearnt">Whether that was a step, along which the curvature is positive.</param>
/// <param name="Forgets">Whether it starts without a model.</param>
/// <param name="Gain">How far the value fell.</param>
/// <param name="Slope">g · s, with the gradient from before and without its factor.</param>
/// <param name="Sy">s · y.</param>
/// <param name="Yy">y · y.</param>
/// <param name="Factor">What the gradient is multiplied by from here on, or null in a lone descent.</param>
internal sealed record Verdict(
    Condition IsTaken, Condition IsLearnt, Condition Forgets, Term Gain, Term Slope, Term Sy, Term Yy, Term? Factor)
{
    public Term WithFactor(Term slope) => Factor is null ? slope : slope * Factor;

    public Term WithoutFactor(Term slope) => Factor is null ? slope : slope / Factor;
}

/// <summary>A model of the curvature, which turns a gradient into a direction.</summary>
internal interface ICurvature
{
    /// <summary>The numbers that a lane keeps for it.</summary>
    long Columns { get; }

    /// <summary>How many of the last steps and changes of the gradient it reads.</summary>
    int Pairs => 1;

    /// <summary>Whether its first direction already has the right length.</summary>
    bool IsKnownAtOnce { get; }

    /// <summary>Learns from a trial, and writes H g to <see cref="DescentArray.Direction"/>.</summary>
    void Direct(LaneCode code, Verdict trial);
}
