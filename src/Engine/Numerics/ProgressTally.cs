namespace CurveSwarm.Numerics;

/// <summary>Adds up the work of jobs on any threads, and reports it as a share of the total.</summary>
internal sealed class ProgressTally(long total, Action<double>? progress)
{
    private long _done;

    public void Add(long work) => progress?.Invoke(Math.Min(1, (double)Interlocked.Add(ref _done, work) / total));

    /// <summary>The callback for one job of so much work, which takes the share of that job that is done.</summary>
    public Action<double> Part(long work)
    {
        long counted = 0;
        return share =>
        {
            long step = Math.Max(0, (long)(share * work) - counted);
            counted += step;
            Add(step);
        };
    }
}
