namespace CurveSwarm;

/// <summary>The wall-clock time of a search, split by what it was spent on.</summary>
/// <remarks>A device is never stopped for a profile, so the four phases are the host's times.</remarks>
public sealed record SearchProfile
{
    /// <summary>Drawing random numbers. For a resident swarm that is part of <see cref="Kernel"/>.</summary>
    public TimeSpan Random { get; init; }

    /// <summary>The rest of the optimizer's work. For a resident swarm, queueing its launches.</summary>
    public TimeSpan Update { get; init; }

    /// <summary>Packing batches for a device, queueing their copies, and unpacking their fitness.</summary>
    public TimeSpan Transfer { get; init; }

    /// <summary>Scoring candidates. With a device, waiting for all that it does, which includes copies and steps.</summary>
    public TimeSpan Kernel { get; init; }

    /// <summary>The time on CUDA and OpenCL devices of each kernel and of copies, by their own events, longest first.</summary>
    public IReadOnlyList<DeviceTime> DeviceTimes { get; internal init; } = [];

    /// <summary>Whether the swarm lived on a device, so that no candidates crossed the link.</summary>
    public bool IsResident { get; internal init; }

    /// <summary>The bytes copied to and from devices, in a mean generation.</summary>
    public double BytesPerGeneration { get; internal init; }

    /// <summary>The kernels launched on devices, in a mean generation.</summary>
    public double LaunchesPerGeneration { get; internal init; }
}
