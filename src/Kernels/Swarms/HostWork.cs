namespace CurveSwarm.Kernels;

/// <summary>Work on each individual, which can wait in a <see cref="HostWorkspace"/>'s queue and run a tile at a time.</summary>
internal abstract class HostWork
{
    public Footprint Footprint { get; protected init; }

    /// <summary>
    /// Whether it looks up random individuals in a large population, and so should finish one column before the next.
    /// </summary>
    public bool GathersPastCache { get; protected init; }

    public int Count { get; protected set; }

    /// <summary>The numbers that it makes for an individual.</summary>
    public abstract int Variables { get; }

    /// <summary>Runs on some individuals. Returns the ticks spent on random numbers, if it is timed.</summary>
    public abstract long Run(Philox random, int start, int end, bool isTimed);
}
