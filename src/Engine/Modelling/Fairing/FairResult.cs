namespace CurveSwarm;

/// <summary>A path after fairing.</summary>
/// <param name="Path">The path with new shape parameters, and the same controls.</param>
/// <param name="EnergyBefore">The bending energy of the input.</param>
/// <param name="EnergyAfter">The bending energy of the result, which is never higher.</param>
/// <param name="Evaluations">How many candidates were scored.</param>
public sealed record FairResult(CurvePath Path, double EnergyBefore, double EnergyAfter, long Evaluations)
{
    /// <summary>The largest <see cref="JoinMeasure.CurvatureJump"/> of the input, leaving out corners.</summary>
    public double CurvatureJumpBefore { get; internal init; }

    /// <summary>The same of the result. Lowering the energy can raise it, wherever a join is not kept G2.</summary>
    public double CurvatureJumpAfter { get; internal init; }

    /// <summary>What a user should know, such as a path with no shape parameters to change.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}

/// <summary>
/// A surface after fairing. Its bending energy is the integral of κ₁² + κ₂² over its area, where κ₁ and κ₂ are the principal
/// curvatures.
/// </summary>
public sealed record SurfaceFairResult
{
    internal SurfaceFairResult(Surface surface, double energyBefore, double energyAfter, long evaluations)
    {
        Surface = surface;
        EnergyBefore = energyBefore;
        EnergyAfter = energyAfter;
        Evaluations = evaluations;
    }

    /// <summary>The surface with new shape parameters, and the same controls.</summary>
    public Surface Surface { get; }

    /// <summary>The bending energy of the input.</summary>
    public double EnergyBefore { get; }

    /// <summary>The bending energy of the result, which is never higher.</summary>
    public double EnergyAfter { get; }

    /// <summary>How many candidates were scored; 0 if there was nothing to choose.</summary>
    public long Evaluations { get; }

    /// <summary>What a user should know, such as a swarm that is too large to stay on its device.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];
}
