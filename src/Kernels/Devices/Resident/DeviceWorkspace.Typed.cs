using System.Numerics;

namespace CurveSwarm.Kernels;

/// <summary>A <see cref="DeviceWorkspace"/> that keeps its numbers in one precision.</summary>
internal sealed partial class DeviceWorkspace<T> : DeviceWorkspace
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A fitness of more instructions than this takes far longer than a launch, and longer to compile once more.
    private const int MostWorkToFuse = 4000;

    private readonly DeviceArena<T> _arena;
    private readonly ChoreQueue<T> _chores;
    private readonly DeviceScorer<T> _fitness;
    private readonly Frame _frame;
    private readonly double[] _entries = new double[2 * JournalLength];
    private readonly Dictionary<(Sweep Sweep, Population? Scored), LoadedSweep> _sweeps = [];
    private readonly Dictionary<LaneProgram, (DeviceScorer<T> Scorer, DeviceLaunch<T> Launch)> _programs = [];

    // Among the spare numbers.
    private readonly long _flagTotal, _journal, _mailbox, _partials;
    private Population? _counted;

    // A sweep that waits to see whether scoring comes next. Chores never wait while it does.
    private (Sweep Sweep, int Count)? _held;
    private double[] _parameters = [];

    /// <exception cref="DeviceException">The populations do not fit on the device, or do not suit its precision.</exception>
    public DeviceWorkspace(
        DeviceEvaluator evaluator, DeviceScorer<T> fitness, Frame frame, IReadOnlyList<Population> populations)
    {
        int largest = populations.Max(population => population.Capacity), variables = frame.Rows.Variables;
        ResidentLimits.Check<T>(frame, largest);
        Evaluator = evaluator;
        _fitness = fitness;
        _frame = frame;
        long spare = 1 + 2 * JournalLength + variables + 1 + 2L * Root(largest) * variables;
        _arena = new(evaluator, [frame.Rows, .. populations], spare, RankingKernels<T>.Integers(largest));
        _chores = new(_arena);
        _flagTotal = _arena.Spare;
        _journal = _flagTotal + 1;
        _mailbox = _journal + 2 * JournalLength;
        _partials = _mailbox + variables + 1;
    }

    public override DeviceEvaluator Evaluator { get; }

    public override Precision Precision => Evaluator.Precision;

    public override void Run(Sweep sweep, int count, DrawAddress draws, Cell? fewer = null)
    {
        Flushed();
        _parameters = _parameters.Length < sweep.Parameters ? new double[sweep.Parameters] : _parameters;
        sweep.ReadParameters(_parameters);
        if (sweep is { Variables: 0, Draws: 0 } && fewer is null)
        {
            _held = (sweep, count);
            return;
        }

        Launch(Loaded(sweep, scored: null), count, draws, limitAt: fewer is { } cell ? _arena.StartOf(cell) : -1);
    }

    public override void Run(LaneProgram program, int count)
    {
        if (!_programs.TryGetValue(program, out (DeviceScorer<T> Scorer, DeviceLaunch<T> Launch) known))
        {
            known = Load(program, count);
            _programs.Add(program, known);
        }

        Flushed().Launch(known.Scorer, known.Launch);
    }

    public override void Score(Population batch, IBatchObjective objective)
    {
        if (_held is var (sweep, count) && count == batch.Count && _fitness.Work <= MostWorkToFuse
            && sweep.CanShareLaneWith(batch))
        {
            _held = null;
            Launch(Loaded(sweep, batch), count);
            return;
        }

        Flushed().Score(_fitness, batch);
    }

    public override void Fetch(Population population) => Flushed().Download(_arena.StartOf(population), population.Everything);

    public override void Send(Population population) => Flushed().Upload(
        _arena.StartOf(population), population == _frame.Rows ? ResidentLimits.RoundedInwards<T>(_frame) : population.Everything);

    public override ReadOnlySpan<double> ReadJournal()
    {
        Span<double> entries = _entries.AsSpan(0, 2 * Unread);
        Flushed().Download(_journal, entries);
        Unread = 0;
        _estimates.Clear();
        return entries;
    }

    public override void EndGeneration() => Flushed().Flush();

    public override void Finish() => Flushed().Wait();

    public override void Dispose() => Drivers.Release(
    [
        _arena, .. _constraints.Values, .. _sweeps.Values.Select(known => known.Routine),
        .. _programs.Values.Select(known => known.Scorer),
    ]);

    /// <summary>The arena, once all that waits has been launched, so that more can be queued on it.</summary>
    private DeviceArena<T> Flushed()
    {
        LaunchHeldSweep();
        _chores.Flush();
        return _arena;
    }

    private void LaunchHeldSweep()
    {
        if (_held is var (sweep, count))
        {
            _held = null;
            Launch(Loaded(sweep, scored: null), count);
        }
    }

    private void Launch(LoadedSweep sweep, int count, DrawAddress draws = default, long limitAt = -1)
    {
        var launch = new DeviceLaunch<T>
        {
            Source = _arena.Numbers,
            Target = _arena.Numbers,
            Columns = sweep.Columns,
            Count = count,
            Parameters = _parameters,
            Variables = sweep.Variables,
            Draws = draws,
            LimitAt = limitAt,
        };
        _arena.Launch(sweep.Routine, launch);
    }

    private (DeviceScorer<T>, DeviceLaunch<T>) Load(LaneProgram program, int count)
    {
        DeviceScorer<T> scorer = Drivers.Guard(
            Evaluator.Accelerator,
            $"prepare a kernel on {Evaluator.Accelerator.Name}",
            () => new DeviceScorer<T>(Evaluator, program.RoutineFor(Precision), program.Fitness));
        return (scorer, new()
        {
            Source = _arena.Numbers,
            Target = _arena.Numbers,
            Columns = Array.ConvertAll(
                program.Arrays, first => new DeviceColumn(_arena.StartOf(first), first.Column.Owner.Stride)),
            Count = count,
        });
    }

    /// <summary>The kernel of a sweep, in which each thread may go on to score its individual of a batch.</summary>
    private LoadedSweep Loaded(Sweep sweep, Population? scored)
    {
        if (!_sweeps.TryGetValue((sweep, scored), out LoadedSweep? loaded))
        {
            DeviceColumn[] columns = [.. new DeviceColumn[Step.MostDraws], .. sweep.Bindings.Select(binding =>
                new DeviceColumn(_arena.StartOf(binding.Owner) + binding.Start, binding.Stride, binding.Owner.Capacity - 1))];
            if (scored is not null)
            {
                columns[FitnessKernel.Candidates] = new(_arena.StartOf(scored), scored.Stride);
                columns[FitnessKernel.Results] = new(_arena.StartOf(Column.FitnessOf(scored)), 0);
            }

            Routine routine = scored is null ? sweep.RoutineFor(Precision) : sweep.Scoring(scored, Evaluator.Kernel, Precision);
            var form = new KernelForm(IsStep: scored is null, sweep.PairedDraws);
            loaded = new(new(routine, Evaluator.Accelerator, form, isFitness: false), columns, Math.Max(1, sweep.Variables));
            _sweeps.Add((sweep, scored), loaded);
        }

        return loaded;
    }

    private sealed record LoadedSweep(DeviceRoutine<T> Routine, DeviceColumn[] Columns, int Variables);
}
