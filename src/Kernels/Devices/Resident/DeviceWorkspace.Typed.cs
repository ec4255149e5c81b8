using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>A <see cref="DeviceWorkspace"/> that keeps its numbers in one precision.</summary>
internal sealed partial class DeviceWorkspace<T> : DeviceWorkspace
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The values that one thread of a ranking takes. Up to the second many, counting is quicker than the launches of a radix
    // select.
    private const int ValuesAThread = 64, FewValues = 512;

    // Among the integers, after the state of a radix select.
    private const int Sources = RankingKernels<T>.RadixIntegers, Lists = Sources + MostRanked;

    private readonly DeviceArena<T> _arena;
    private readonly DeviceRoutine<T> _fitness;
    private readonly Frame _frame;
    private readonly Dictionary<Sweep, (DeviceRoutine<T> Routine, DeviceColumn[] Columns, double[] Parameters)> _sweeps = [];
    private readonly Dictionary<LaneProgram, (DeviceRoutine<T> Routine, DeviceLaunch<T> Launch)> _programs = [];
    private readonly int _longestList;

    // Among the spare numbers.
    private readonly long _ranked, _flagTotal, _journal, _mailbox, _partials;
    private Population? _counted;

    /// <exception cref="DeviceException">The populations do not fit on the device, or do not suit its precision.</exception>
    public DeviceWorkspace(
        DeviceEvaluator evaluator, DeviceRoutine<T> fitness, Frame frame, IReadOnlyList<Population> populations)
    {
        int largest = populations.Max(population => population.Capacity), variables = frame.Rows.Variables;
        ResidentLimits.Check<T>(frame, largest);
        Evaluator = evaluator;
        _fitness = fitness;
        _frame = frame;
        _longestList = Math.Max(MostRanked * Threads(largest), Root(largest));
        long spare = MostRanked + 1 + 2 * JournalLength + variables + 1 + 2L * Root(largest) * variables;
        _arena = new(evaluator, [frame.Rows, .. populations], spare, Lists + 2 * _longestList);
        _ranked = _arena.Spare;
        _flagTotal = _ranked + MostRanked;
        _journal = _flagTotal + 1;
        _mailbox = _journal + 2 * JournalLength;
        _partials = _mailbox + variables + 1;
    }

    public override DeviceEvaluator Evaluator { get; }

    public override Precision Precision => Evaluator.Precision;

    public override void Run(Sweep sweep, int count, DrawAddress draws, Cell? fewer = null)
    {
        if (!_sweeps.TryGetValue(sweep, out (DeviceRoutine<T> Routine, DeviceColumn[] Columns, double[] Parameters) known))
        {
            Routine routine = sweep.RoutineFor(Precision);
            known.Routine = new(routine, Evaluator.Accelerator, new(IsStep: true, sweep.PairedDraws), isFitness: false);
            known.Columns = [.. new DeviceColumn[Step.MostDraws], .. sweep.Bindings.Select(binding =>
                new DeviceColumn(_arena.StartOf(binding.Owner) + binding.Start, binding.Stride, binding.Owner.Capacity - 1))];
            known.Parameters = new double[routine.Parameters];
            _sweeps.Add(sweep, known);
        }

        sweep.ReadParameters(known.Parameters);
        var launch = new DeviceLaunch<T>
        {
            Source = _arena.Numbers,
            Target = _arena.Numbers,
            Columns = known.Columns,
            Count = count,
            Parameters = known.Parameters,
            Variables = Math.Max(1, sweep.Variables),
            Draws = draws,
            LimitAt = fewer is { } cell ? _arena.StartOf(cell) : -1,
        };
        _arena.Queue(() => known.Routine.Launch(_arena.Stream, launch));
    }

    public override void Run(LaneProgram program, int count)
    {
        if (!_programs.TryGetValue(program, out (DeviceRoutine<T> Routine, DeviceLaunch<T> Launch) known))
        {
            known.Routine = Drivers.Guard(
                Evaluator.Accelerator,
                $"prepare a kernel on {Evaluator.Accelerator.Name}",
                () => new DeviceRoutine<T>(
                    program.RoutineFor(Precision), Evaluator.Accelerator, isFitness: program.Fitness is not null));
            known.Launch = new()
            {
                Source = _arena.Numbers,
                Target = _arena.Numbers,
                Columns = Array.ConvertAll(
                    program.Arrays, first => new DeviceColumn(_arena.StartOf(first), first.Column.Owner.Stride)),
                Count = count,
            };
            _programs.Add(program, known);
        }

        Evaluator.Guard(() => Evaluator.Launches += known.Routine.Launch(_arena.Stream, known.Launch));
    }

    public override void Score(Population batch, IBatchObjective objective) => Score(batch, _fitness);

    public override void FindBest(Column values, Range range, Cell indices, int howMany = 1) =>
        Tournament(values, range, _arena.StartOf(indices), howMany, isReversed: false, limitAt: -1);

    public override void FindWorst(Column values, Range range, Cell index) =>
        Tournament(values, range, _arena.StartOf(index), 1, isReversed: true, limitAt: -1);

    public override void FindRank(Column values, Range range, int rank, Cell index)
    {
        (int first, int count) = range.GetOffsetAndLength(int.MaxValue);
        var pass = new RadixPass
        {
            Values = _arena.StartOf(values),
            Result = _arena.StartOf(index),
            First = first,
            Count = count,
            Threads = Threads(count),
            Rank = rank,
            IsFirst = 1,
        };
        if (count <= FewValues)
        {
            _arena.Launch(RankingKernels<T>.CountRank, new(count, 1), pass);
            return;
        }

        int[] bytesOfWord = [4, Interop.SizeOf<T>() - 4, int.Log2(count) / 8 + 1];
        for (pass.Word = 0; pass.Word < bytesOfWord.Length; pass.Word++)
        {
            for (pass.Shift = 8 * (bytesOfWord[pass.Word] - 1); pass.Shift >= 0; pass.Shift -= 8)
            {
                _arena.Launch(RankingKernels<T>.CountDigits, new(pass.Threads, 1), pass);
                _arena.Launch(RankingKernels<T>.ChooseDigit, new(1, 1), pass);
                pass.IsFirst = 0;
            }
        }
    }

    public override void FindExtent(Population population, Range range, Cell last, Population least, Population greatest, int row)
    {
        (int first, int count) = range.GetOffsetAndLength(int.MaxValue);
        var search = new ExtentSearch
        {
            Population = Row(population, 0),
            Least = Row(least, row),
            Greatest = Row(greatest, row),
            LastAt = _arena.StartOf(last),
            Partials = _partials,
            First = first,
            Count = count,
            Threads = Root(count),
            Variables = population.Variables,
        };
        _arena.Launch(RowKernels<T>.MeasureParts, new(search.Threads, search.Variables), search);
        _arena.Launch(RowKernels<T>.JoinParts, new(search.Variables, 1), search);
    }

    public override void NumberFlags(Column flags, int count, Column numbers, Population batch, int most)
    {
        var task = new FlagCount
        {
            Flags = _arena.StartOf(flags),
            Numbers = _arena.StartOf(numbers),
            Total = _flagTotal,
            Sums = Lists,
            Count = count,
            Threads = Root(count),
            Each = Root(count),
        };
        _arena.Launch(RowKernels<T>.CountFlags, new(task.Threads, 1), task);
        _arena.Launch(RowKernels<T>.NumberFlags, new(task.Threads, 1), task);
        batch.Count = most;
        _counted = batch;
    }

    public override void KeepBest(Population batch, Population bests, bool isFirst)
    {
        var merge = new BestMerge
        {
            Batch = Row(batch, 0),
            Bests = Row(bests, 0),
            Ranked = _ranked,
            Journal = bests == _frame.Rows ? _journal + 2 * Unread : -1,
            LimitAt = _counted is null ? -1 : _flagTotal,
            Sources = Sources,
            Variables = batch.Variables,
            HowMany = bests.Count,
            Count = batch.Count,
            IsFirst = isFirst ? 1 : 0,
        };
        ArgumentOutOfRangeException.ThrowIfEqual(Unread, JournalLength);
        Unread += merge.Journal < 0 ? 0 : 1;
        if (merge.Journal >= 0 && _counted is not null)
        {
            _estimates.Add((merge.Journal + 1, batch.Count));
            _counted = null;
        }

        Tournament(Column.FitnessOf(batch), 0..batch.Count, _ranked, bests.Count, isReversed: false, merge.LimitAt);
        _arena.Launch(RowKernels<T>.ChooseBests, new(1, 1), merge);
        _arena.Launch(RowKernels<T>.CopyBests, new(batch.Variables + 1, 1), merge);
    }

    public override void CopyRow(Population from, RowIndex source, Population to, RowIndex target) =>
        Move(Row(from, source), Row(to, target), from.Variables + 1);

    public override void SwapRows(Population population, RowIndex one, RowIndex other) =>
        Move(Row(population, one), Row(population, other), population.Variables + 1, swaps: true);

    public override void ReadRow(Population population, int row, Span<double> numbers)
    {
        Move(Row(population, row), Mailbox(), numbers.Length);
        _arena.Download(_mailbox, numbers);
    }

    public override void WriteRow(Population population, int row, ReadOnlySpan<double> numbers)
    {
        _arena.Upload(_mailbox, numbers);
        Move(Mailbox(), Row(population, row), numbers.Length);
    }

    public override void Fetch(Population population) => _arena.Download(_arena.StartOf(population), population.Everything);

    public override void Send(Population population) => _arena.Upload(
        _arena.StartOf(population), population == _frame.Rows ? ResidentLimits.RoundedInwards<T>(_frame) : population.Everything);

    public override double[] ReadJournal()
    {
        double[] entries = new double[2 * Unread];
        _arena.Download(_journal, entries);
        Unread = 0;
        _estimates.Clear();
        return entries;
    }

    public override void EndGeneration() => _arena.Flush();

    public override void Finish() => _arena.Wait();

    public override void Dispose() => Drivers.Release(
    [
        _arena, .. _constraints.Values, .. _sweeps.Values.Select(known => known.Routine),
        .. _programs.Values.Select(known => known.Routine),
    ]);

    private static int Threads(int values) => (values + ValuesAThread - 1) / ValuesAThread;

    /// <summary>Two launches with this many threads, which take as many values each, cover them all.</summary>
    private static int Root(int values) => (int)Math.Ceiling(Math.Sqrt(values));

    private DeviceRow Row(Population population, RowIndex index) => new()
    {
        Start = _arena.StartOf(population),
        Stride = population.Stride,
        Index = index.Known,
        IndexAt = index.Source is { } cell ? _arena.StartOf(cell) : -1,
    };

    private DeviceRow Mailbox() => new() { Start = _mailbox, Stride = 1, IndexAt = -1 };

    private void Move(DeviceRow from, DeviceRow to, int columns, bool swaps = false) =>
        _arena.Launch(
            RowKernels<T>.Move, new(columns, 1), new RowMove { From = from, To = to, Columns = columns, Swaps = swaps ? 1 : 0 });

    private void Tournament(Column values, Range range, long result, int howMany, bool isReversed, long limitAt)
    {
        (int first, int count) = range.GetOffsetAndLength(int.MaxValue);
        var round = new TournamentRound
        {
            Values = _arena.StartOf(values),
            Result = result,
            LimitAt = limitAt,
            First = first,
            Count = count,
            From = -1,
            To = Lists,
            Threads = Threads(count),
            HowMany = howMany,
            IsReversed = isReversed ? 1 : 0,
        };
        _arena.Launch(RankingKernels<T>.Tournament, new(round.Threads, 1), round);
        while (round.Threads > 1)
        {
            // The two lists take turns.
            round = round with
            {
                LimitAt = -1,
                Count = round.Threads * howMany,
                From = round.To,
                To = round.To == Lists ? Lists + _longestList : Lists,
                Threads = Threads(round.Threads),
            };
            _arena.Launch(RankingKernels<T>.Tournament, new(round.Threads, 1), round);
        }
    }
}
