using System.Diagnostics;

namespace CurveSwarm.Kernels;

// The queue in which sweeps wait until their results are needed.
internal sealed unsafe partial class HostWorkspace
{
    private readonly List<HostWork> _queue = new(16);
    private readonly Footprint _scoring = new(new Binding[2], [], new Binding[1]);
    private readonly WorkerTeam.Share _runQueue;
    private SimdEvaluator? _evaluator;
    private HostBatch _batch;
    private long _drawTicks, _scoreTicks;

    /// <summary>Whether sweeps may wait. They must not for an optimizer that reads its populations' memory directly.</summary>
    public bool Queues { get; set; }

    /// <summary>While set, <see cref="DrawTicks"/> and <see cref="ScoreTicks"/> grow. Threads add their mean.</summary>
    public bool IsTimed { get; set; }

    public long DrawTicks { get; private set; }

    public long ScoreTicks { get; private set; }

    /// <summary>How many batches have been scored tile by tile, together with the sweeps before them.</summary>
    public long FusedBatches { get; private set; }

    public override void Prepare(Sweep sweep) => _ = sweep.OnHost;

    [MethodImpl(AggressiveOptimization)]
    public override void Run(Sweep sweep, int count, DrawAddress draws, Cell? fewer = null)
    {
        count = fewer is { } cell ? Read(cell) : count;
        HostSweep next = sweep.OnHost;
        MakeWayFor(next);
        if (next.Gathers && count > HostSweep.Tile)
        {
            _team.ExpectCrossReads();
        }

        next.Prepare(count, draws);
        Enqueue(next);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Score(Population batch, IBatchObjective objective)
    {
        // Work that is heavy for each candidate gains nothing from the cache, and is shared more evenly on its own.
        if (_queue.Count > 0 && objective is SimdEvaluator { IsLight: true } evaluator && evaluator.Team.Threads == _team.Threads
            && !MustWaitFor(FootprintOfScoring(batch)))
        {
            _batch = evaluator.BatchOf(batch);
            _evaluator = evaluator;
            FusedBatches++;
            Finish();
            return;
        }

        Finish();
        long begun = Ticks();
        if (_team.IsAlone && objective is SimdEvaluator simd)
        {
            // Other threads would pull the batch out of this core's cache, and the next step would have to fetch it back.
            simd.Score(simd.BatchOf(batch), thread: 0, start: 0, batch.Count);
        }
        else
        {
            objective.Evaluate(batch);
        }

        ScoreTicks += Ticks() - begun;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Finish()
    {
        FinishPrograms();
        if (_queue.Count == 0)
        {
            return;
        }

        int count = _evaluator is null ? 0 : _batch.Count, variables = 0;
        foreach (HostWork sweep in _queue)
        {
            count = Math.Max(count, sweep.Count);
            variables += sweep.Variables;
        }

        try
        {
            // One share a thread, so that each candidate stays in one core's cache from one generation to the next.
            _drawTicks = 0;
            _scoreTicks = 0;
            int threads = _team.Run(count, WorkerTeam.NanosecondsANumber * variables, _runQueue, mostSharesEach: 1);
            DrawTicks += _drawTicks / threads;
            ScoreTicks += _scoreTicks / threads;
        }
        finally
        {
            _queue.Clear();
            _evaluator = null;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void MakeWayFor(HostWork next)
    {
        if (_programs.Count > 0
            || (_queue.Count > 0 && (_queue.Contains(next) || next.GathersPastCache || MustWaitFor(next.Footprint))))
        {
            Finish();
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Enqueue(HostWork next)
    {
        if (_queue.Count == 0 && next.Count <= Population.Granule)
        {
            // No threads could share so few, and for them the queue would cost about as much as the work.
            DrawTicks += next.Count > 0 ? next.Run(_random, 0, next.Count, IsTimed) : 0;
            return;
        }

        _queue.Add(next);
        if (!Queues || next.GathersPastCache || next.Count <= HostSweep.Tile)
        {
            Finish();
        }
    }

    private long Ticks() => IsTimed ? Stopwatch.GetTimestamp() : 0;

    private bool MustWaitFor(in Footprint next)
    {
        foreach (HostWork sweep in _queue)
        {
            if (sweep.Footprint.Conflicts(next))
            {
                return true;
            }
        }

        return false;
    }

    private Footprint FootprintOfScoring(Population batch)
    {
        _scoring.Own[0] = Binding.Of(batch);
        _scoring.Own[1] = Binding.Of(Column.FitnessOf(batch));
        _scoring.Written[0] = _scoring.Own[1];
        return _scoring;
    }

    [MethodImpl(AggressiveOptimization)]
    private void RunQueue(int thread, int start, int end)
    {
        long drawTicks = 0, scoreTicks = 0;
        for (int block = _queue[0].GathersPastCache ? end - start : HostSweep.Tile; start < end; start += block)
        {
            int stop = Math.Min(end, start + block);
            foreach (HostWork sweep in _queue)
            {
                drawTicks += start < sweep.Count ? sweep.Run(_random, start, Math.Min(stop, sweep.Count), IsTimed) : 0;
            }

            if (_evaluator is not null && start < _batch.Count)
            {
                long begun = Ticks();
                _evaluator.Score(_batch, thread, start, Math.Min(stop, _batch.Count));
                scoreTicks += Ticks() - begun;
            }
        }

        if (IsTimed)
        {
            Interlocked.Add(ref _drawTicks, drawTicks);
            Interlocked.Add(ref _scoreTicks, scoreTicks);
        }
    }
}
