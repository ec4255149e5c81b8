namespace CurveSwarm;

/// <summary>What a search's devices spent on one kernel, or on copies in one direction.</summary>
public sealed class DeviceTime
{
    internal DeviceTime(string name, long calls, TimeSpan time) => (Name, Calls, Time) = (name, calls, time);

    /// <summary>The kernel's job, such as <c>Fitness</c>, or else <c>copy to device</c> or <c>copy to host</c>.</summary>
    public string Name { get; }

    /// <summary>How many launches or copies there were.</summary>
    public long Calls { get; }

    /// <summary>The sum of their times. Work on several streams overlaps, so these may add up to more than the search.</summary>
    public TimeSpan Time { get; }
}
