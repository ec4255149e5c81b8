namespace CurveSwarm.Kernels;

// Lane programs wait in a queue of their own. No lane needs another, so a few lanes go through all the programs while they are in
// one core's cache. The sweeps' queue is empty whenever this one is not.
internal sealed partial class HostWorkspace
{
    private readonly List<HostLaneProgram> _programs = new(8);
    private readonly WorkerTeam.Share _runPrograms;
    private int _lanes;

    public override void Prepare(LaneProgram program, int count)
    {
        if (program.OnHost is null)
        {
            program.OnHost = new(program, LaneProgram.GrainFor(count), Math.Min(_team.Threads, GrainsIn(count)));

            // A single lane, or too few to go round the threads, can still share out the rows of a long table.
            if ((count == 1 || GrainsIn(count) < _team.Threads) && program.Fitness is { Routines.HasBlocks: true } kernel
                && SimdEvaluator.Open(kernel, new() { Threads = _team.Threads }) is var evaluator && evaluator.SpreadsRows(count)
                && (count == 1 || _team.ThreadsFor(count * evaluator.NanosecondsEach) > GrainsIn(count)))
            {
                program.OnHost.Spread = evaluator;
            }
        }
    }

    public override void Run(LaneProgram program, int count)
    {
        Prepare(program, count);
        if (_queue.Count > 0 || count != _lanes || program.OnHost!.Spread is not null)
        {
            Finish();
        }

        if (program.OnHost!.Spread is { } evaluator)
        {
            long begun = Ticks();
            evaluator.ScoreSpread(program.Arrays[0].Column, program.Arrays[1].Column, program.Arrays[2].Column, count);
            ScoreTicks += Ticks() - begun;
            return;
        }

        _lanes = count;
        _programs.Add(program.OnHost);
        if (!Queues)
        {
            FinishPrograms();
        }
    }

    private static int GrainsIn(int lanes) => (lanes - 1) / LaneProgram.GrainFor(lanes) + 1;

    [MethodImpl(AggressiveOptimization)]
    private void FinishPrograms()
    {
        if (_programs.Count == 0)
        {
            return;
        }

        double nanoseconds = 0;
        foreach (HostLaneProgram program in _programs)
        {
            nanoseconds += program.Nanoseconds;
        }

        try
        {
            _scoreTicks = 0;
            int threads = _team.RunItems(GrainsIn(_lanes), nanoseconds * LaneProgram.GrainFor(_lanes), _runPrograms);
            ScoreTicks += _scoreTicks / threads;
        }
        finally
        {
            _programs.Clear();
        }
    }

    /// <summary>Each granule of the range stands for a grain of lanes.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void RunPrograms(int thread, int start, int end)
    {
        int grain = LaneProgram.GrainFor(_lanes), last = Math.Min(_lanes, end / Population.Granule * grain);
        long scoreTicks = 0;
        for (int first = start / Population.Granule * grain; first < last; first += Population.Granule)
        {
            foreach (HostLaneProgram program in _programs)
            {
                long begun = Ticks();
                program.Run(thread, first, Math.Min(last, first + Population.Granule));
                scoreTicks += program.IsFitness ? Ticks() - begun : 0;
            }
        }

        if (IsTimed)
        {
            Interlocked.Add(ref _scoreTicks, scoreTicks);
        }
    }
}
