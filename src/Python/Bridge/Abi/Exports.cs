using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace CurveSwarm.Python;

/// <summary>
/// The whole C ABI. A job runs on a thread of ours, while the Python thread that started it polls for messages. So Python sees
/// its signals, and the user's functions run on the user's own thread, with no native frame for their exceptions to cross.
/// </summary>
/// <remarks>Python numbers the jobs, so that it can stop one even if it was interrupted while starting it.</remarks>
internal static unsafe class Exports
{
    private static readonly ConcurrentDictionary<long, Job> s_jobs = [];

    /// <summary>
    /// Starts a job from an encoded request. Returns 0 if there is no memory or thread for it. One that is brief and asks nothing
    /// runs here and now, since waking a thread would take as long.
    /// </summary>
    [UnmanagedCallersOnly]
    public static int Start(long id, byte* request, long length, int isBrief)
    {
        try
        {
            var job = new Job(new ReadOnlySpan<byte>(request, checked((int)length)).ToArray());
            if (isBrief != 0)
            {
                job.Run(beforeEnding: () => { });
            }
            else
            {
                Worker.Run(job);
            }

            s_jobs[id] = job;
            return 1;
        }
        catch (Exception error) when (error is OutOfMemoryException or OverflowException or ThreadStartException)
        {
            return 0;
        }
    }

    /// <summary>
    /// Answers the job's last question, unless the count is negative, and waits briefly for its next message. Returns the length
    /// of that, or 0 if there is none yet. The message stays at its address until the next poll.
    /// </summary>
    [UnmanagedCallersOnly]
    public static long Poll(long id, double* answer, long count, byte** message)
    {
        Job job = s_jobs[id];
        if (count >= 0)
        {
            job.Answer(new ReadOnlySpan<double>(answer, (int)count));
        }

        return job.Receive(message);
    }

    /// <summary>Cancels a job and waits briefly. Returns 1 once it has ended, and no longer reads Python's arrays.</summary>
    [UnmanagedCallersOnly]
    public static int Stop(long id)
    {
        if (s_jobs.TryGetValue(id, out Job? job) && !job.Stop())
        {
            return 0;
        }

        s_jobs.TryRemove(id, out _);
        job?.Dispose();
        return 1;
    }

    private static void Main() => Console.WriteLine("This is the engine of the Python package curveswarm. Import that.");
}
