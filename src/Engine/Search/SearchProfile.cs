namespace CurveSwarm;

/// <summary>The wall-clock time of a search, split by what it was spent on.</summary>
public sealed record SearchProfile
{
    /// <summary>Drawing random numbers. On a device that is part of <see cref="Update"/>.</summary>
    public TimeSpan Random { get; init; }

    /// <summary>The rest of the optimizer's work.</summary>
    public TimeSpan Update { get; init; }

    /// <summary>Packing and copying to and from a device. While it is measured, copies do not overlap kernels.</summary>
    public TimeSpan Transfer { get; init; }

    /// <summary>Scoring candidates.</summary>
    public TimeSpan Kernel { get; init; }

    /// <summary>Whether the swarm lived on a device, so that no candidates crossed the link.</summary>
    public bool IsResident { get; internal init; }

    /// <summary>The bytes copied to and from devices, in a mean generation.</summary>
    public double BytesPerGeneration { get; internal init; }

    /// <summary>The kernels launched on devices, in a mean generation.</summary>
    public double LaunchesPerGeneration { get; internal init; }
}
