using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace CurveSwarm.Kernels;

/// <summary>
/// The threads that help one calling thread. Each starts on its own part of the range, which stays in its cache from one
/// job to the next, and then helps with the others'. The caller works too and never waits for a share that nobody has
/// started, so a busy thread pool slows it but cannot block it.
/// </summary>
internal sealed class WorkStealingPool
{
    // A generation's passes follow each other within this time, and waking a sleeping core can take as long.
    private static readonly long Linger = Stopwatch.Frequency / 500;

    [ThreadStatic]
    private static WorkStealingPool?[]? s_bySize;

    private readonly Worker[] _workers;
    private WorkerTeam.Share? _work;
    private int _count, _used, _sharesEach, _unfinished;
    private ExceptionDispatchInfo? _failure;

    private WorkStealingPool(int size) => _workers = [.. Enumerable.Range(0, size).Select(thread => new Worker(this, thread))];

    /// <summary>Whether the caller is inside a job of this pool already.</summary>
    public bool IsBusy => _work is not null;

    /// <summary>
    /// The calling thread's pool. An optimizer and its evaluator take turns with it: with one each, the idle pool would spin
    /// on the cores that the other needs.
    /// </summary>
    public static WorkStealingPool OfCaller(int size) =>
        (s_bySize ??= new WorkStealingPool?[Environment.ProcessorCount + 1])[size] ??= new WorkStealingPool(size);

    public void Run(WorkerTeam.Share work, int count, int used, int sharesEach)
    {
        _work = work;
        _count = count;
        _used = used;
        _sharesEach = sharesEach;
        _unfinished = used * sharesEach;
        for (int thread = used - 1; thread >= 0; thread--)
        {
            _workers[thread].Post(sharesEach);
        }

        _workers[0].Work();
        var spinner = default(SpinWait);
        while (Volatile.Read(ref _unfinished) > 0)
        {
            spinner.SpinOnce(sleep1Threshold: -1);
        }

        ExceptionDispatchInfo? failure = _failure;
        _work = null;
        _failure = null;
        failure?.Throw();
    }

    private void Perform(int thread, int share)
    {
        try
        {
            _work!(thread, Boundary(share), Boundary(share + 1));
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }

        Interlocked.Decrement(ref _unfinished);
    }

    private int Boundary(int share) => Math.Min(_count, Population.Padded((int)((long)_count * share / (_used * _sharesEach))));

    /// <summary>
    /// One thread's place in the pool, with the shares of its own part that nobody has claimed. Worker 0 is the caller.
    /// </summary>
    private sealed class Worker(WorkStealingPool pool, int thread) : IThreadPoolWorkItem
    {
        private int _unclaimed, _isAwake;

        public void Post(int shares)
        {
            Interlocked.Exchange(ref _unclaimed, shares);
            if (thread > 0 && Interlocked.Exchange(ref _isAwake, 1) == 0)
            {
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }
        }

        /// <summary>Does its own shares, and then whatever is left of the others'.</summary>
        public void Work()
        {
            for (int offset = 0, used = pool._used; offset < used; offset++)
            {
                int owner = (thread + offset) % used;
                while (pool._workers[owner].Claim() is >= 0 and int left)
                {
                    pool.Perform(thread, (owner + 1) * pool._sharesEach - 1 - left);
                }
            }
        }

        void IThreadPoolWorkItem.Execute()
        {
            do
            {
                var spinner = default(SpinWait);
                for (long idle = Stopwatch.GetTimestamp();
                    Stopwatch.GetTimestamp() - idle < Linger;
                    spinner.SpinOnce(sleep1Threshold: -1))
                {
                    if (Volatile.Read(ref _unclaimed) > 0)
                    {
                        Work();
                        idle = Stopwatch.GetTimestamp();
                        spinner.Reset();
                    }
                }

                // A job posted just now may have counted on this thread, so look once more after signing off.
                Interlocked.Exchange(ref _isAwake, 0);
            }
            while (Volatile.Read(ref _unclaimed) > 0 && Interlocked.Exchange(ref _isAwake, 1) == 0);
        }

        /// <summary>Takes a share and returns how many are left after it, or a negative number if there was none.</summary>
        private int Claim() => Volatile.Read(ref _unclaimed) > 0 ? Interlocked.Decrement(ref _unclaimed) : -1;
    }
}
