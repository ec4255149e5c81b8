namespace CurveSwarm.Kernels;

/// <summary>
/// Adds up the time that devices spend on each kernel, and on copies, that a thread queues while this runs. The devices note the
/// times themselves, and those are read when the host next waits, so it waits no more often.
/// </summary>
internal sealed class KernelClock
{
    [ThreadStatic]
    private static KernelClock? s_current;

    private readonly Dictionary<string, (long Count, double Seconds)> _totals = [];

    public static KernelClock? Current => s_current;

    public IReadOnlyDictionary<string, (long Count, double Seconds)> Totals => _totals;

    /// <summary>Runs a clock on this thread, or with null, the one that is running already.</summary>
    public static Running Run(KernelClock? clock)
    {
        var running = new Running(s_current);
        s_current = clock ?? s_current;
        return running;
    }

    public void Add(string name, double seconds)
    {
        (long count, double before) = _totals.GetValueOrDefault(name);
        _totals[name] = (count + 1, before + seconds);
    }

    public readonly struct Running(KernelClock? before) : IDisposable
    {
        public void Dispose() => s_current = before;
    }
}
