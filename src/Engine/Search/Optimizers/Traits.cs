namespace CurveSwarm.Search;

/// <summary>What must be known of an optimizer to plan its search.</summary>
internal sealed record Traits
{
    /// <summary>Those of most optimizers, and of every one from outside.</summary>
    public static Traits Usual { get; } = new();

    /// <summary>Whether it chooses the sizes of its batches, so that a population is only the least of them.</summary>
    public bool SizesItself { get; init; }

    /// <summary>Its population, if none is given and it is not the usual one.</summary>
    public int? Population { get; init; }

    /// <summary>Whether its steps may depend on how many generations the run has.</summary>
    public bool IsPaced { get; init; } = true;

    /// <summary>Whether it needs a box of finite width even with a start.</summary>
    public bool NeedsBounds { get; init; } = true;

    /// <summary>Whether it runs descents, and so can tell when it has converged.</summary>
    public bool Descends { get; init; }

    /// <summary>Whether one generation may take a large part of a budget, as thousands of differences can.</summary>
    public bool HasLongGenerations { get; init; }

    /// <summary>The version of the checkpoint format that it needs. A file has the least that will do.</summary>
    public int CheckpointVersion { get; init; } = 1;

    /// <summary>The mean evaluations of a generation, given the population. It may depend a little on the function.</summary>
    public Func<int, double> GenerationCost { get; init; } = population => population;
}
