namespace CurveSwarm.Numerics;

/// <summary>Adds up the work of jobs on any threads, and reports it as a share of the total that never falls.</summary>
internal sealed class ProgressTally(long total, Action<double>? progress)
{
    private readonly Lock _gate = new();
    private long _done;

    public void Add(long work)
    {
        if (progress is null)
        {
            return;
        }

        // The report is inside the lock too, or a small share could arrive after a larger one, and be the last.
        lock (_gate)
        {
            _done += work;
            progress(Math.Min(1, (double)_done / total));
        }
    }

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
