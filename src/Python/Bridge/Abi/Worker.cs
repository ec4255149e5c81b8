using System.Collections.Concurrent;

namespace CurveSwarm.Python;

/// <summary>A thread that runs jobs. There are as many as have been needed at once, since one job may wait for another.</summary>
internal sealed class Worker
{
    private const int StackBytes = 16 << 20;

    private static readonly ConcurrentStack<Worker> s_idle = [];

    private readonly object _gate = new();
    private Job? _next;

    private Worker() => new Thread(Serve, StackBytes) { IsBackground = true, Name = "curveswarm" }.Start();

    public static void Run(Job job)
    {
        Worker worker = s_idle.TryPop(out Worker? idle) ? idle : new();
        lock (worker._gate)
        {
            worker._next = job;
            Monitor.Pulse(worker._gate);
        }
    }

    private void Serve()
    {
        while (true)
        {
            // It is idle before Python hears the result, so that a loop of calls keeps to one thread.
            Take().Run(beforeEnding: () => s_idle.Push(this));
        }
    }

    private Job Take()
    {
        lock (_gate)
        {
            while (_next is null)
            {
                Monitor.Wait(_gate);
            }

            return Interlocked.Exchange(ref _next, null);
        }
    }
}
