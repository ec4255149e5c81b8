using System.Diagnostics;
using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

/// <summary>A sweep as vector code, with the arguments of the run that it is queued for.</summary>
internal sealed unsafe class HostSweep : HostWork
{
    /// <summary>
    /// Individuals in one call of the code: few enough that their random numbers are still in the first-level cache.
    /// </summary>
    public const int Tile = 256;

    // A population of more bytes than this does not stay in the second-level cache.
    private const long CachedBytes = 512 << 10;

    private readonly Sweep _sweep;
    private readonly HostRoutine<double> _routine;
    private readonly HostColumn[] _arrays;
    private readonly int _slotBytes;

    // The arrays that move with the variable, and those that are worth fetching while the numbers are drawn.
    private readonly List<int> _moving = [], _upcoming = [];
    private DrawAddress _draws;

    public HostSweep(Sweep sweep)
    {
        Routine routine = sweep.RoutineFor(Precision.Double);
        _sweep = sweep;
        _routine = new(routine);
        _slotBytes = _routine.SlotBytes;
        _arrays = new HostColumn[Step.MostDraws + sweep.Bindings.Length];
        for (int k = Step.MostDraws; k < _arrays.Length; k++)
        {
            Binding binding = sweep.Bindings[k - Step.MostDraws];
            _arrays[k].Start = (byte*)(binding.Owner.Pointer + binding.Start);
            _arrays[k].Stride = (nint)binding.Stride * sizeof(double);
            _arrays[k].Last = binding.Owner.Capacity - 1;
            _arrays[k].Ahead = Tile * sizeof(double);
            _moving.AddRange(binding.IsEveryVariable ? [k] : []);
        }

        List<Binding> own = [], others = [], written = [];
        foreach (Instruction step in routine.Code)
        {
            if (step.Operation.IsAccess() && step.Binding >= Step.MostDraws)
            {
                Binding binding = sweep.Bindings[step.Binding - Step.MostDraws];
                bool isOwn = step.Operation is Operation.Load or Operation.Store && binding.Offset == 0;
                (isOwn ? own : others).Add(binding);
                written.AddRange(step.Operation == Operation.Store ? [binding] : []);
                Gathers |= step.Operation == Operation.Gather;
                bool isLarge = binding.Bytes > CachedBytes;
                GathersPastCache |= step.Operation == Operation.Gather && isLarge;
                if (PrefetchList.IsFetched && isOwn && isLarge && !_upcoming.Contains(step.Binding))
                {
                    _upcoming.Add(step.Binding);
                }
            }
        }

        Footprint = new([.. own], [.. others], [.. written]);
    }

    /// <summary>Whether each individual reads others of its own choosing.</summary>
    public bool Gathers { get; }

    public override int Variables => Math.Max(1, _sweep.Variables);

    public void Prepare(int count, DrawAddress draws)
    {
        Count = count;
        _draws = draws;
        _sweep.ReadParameters(_routine.Numbers);
    }

    /// <summary>A variable at a time.</summary>
    [MethodImpl(AggressiveOptimization)]
    public override long Run(Philox random, int start, int end, bool isTimed)
    {
        int drawBytes = _sweep.Draws * Tile * sizeof(double);
        int openingBytes = Tile * Philox.OpeningBytes;
        byte* scratch = stackalloc byte[drawBytes + _slotBytes + openingBytes + CacheLine.Bytes];
        double* draws = (double*)(scratch + (-(nint)scratch & (CacheLine.Bytes - 1)));
        byte* openings = (byte*)draws + drawBytes + _slotBytes;
        double** soon = stackalloc double*[_upcoming.Count];
        HostColumn* arrays = stackalloc HostColumn[_arrays.Length];
        _arrays.AsSpan(Step.MostDraws).CopyTo(new(arrays + Step.MostDraws, _arrays.Length - Step.MostDraws));
        ReadOnlySpan<int> moving = CollectionsMarshal.AsSpan(_moving);
        long drawTicks = 0;
        for (int variable = 0, last = Variables - 1; variable <= last; variable++)
        {
            foreach (int k in moving)
            {
                // The memory that is needed next is further down this column, or else beside this in the next one.
                nint stride = arrays[k].Stride;
                arrays[k].Start += variable == 0 ? 0 : stride;
                arrays[k].Ahead = end - start > Tile ? Tile * sizeof(double)
                    : variable < last ? stride
                    : Tile * sizeof(double) - variable * stride;
            }

            for (int first = start; first < end; first += Tile)
            {
                int stop = Math.Min(end, first + Tile);
                drawTicks -= isTimed ? Stopwatch.GetTimestamp() : 0;
                if (_sweep.Draws > 0 && (variable == 0 || end - start > Tile))
                {
                    random.Open(_draws.Generation, first, stop - first, openings);
                }

                Draw(random, openings, _draws.Variable + variable, first, stop - first, draws, arrays, soon);
                drawTicks += isTimed ? Stopwatch.GetTimestamp() : 0;
                _routine.Run(arrays, (byte*)draws + drawBytes, first, stop);
            }
        }

        return drawTicks;
    }

    [MethodImpl(AggressiveInlining)]
    private void Draw(
        Philox random, byte* openings, int variable, int first, int count, double* numbers, HostColumn* arrays, double** soon)
    {
        if (_sweep.Draws == 0)
        {
            return;
        }

        for (int k = 0; k < _upcoming.Count; k++)
        {
            soon[k] = (double*)arrays[_upcoming[k]].Start + first;
        }

        random.Fill(openings, variable, _draws.Draw, _sweep.Draws, count, numbers, Tile, new(soon, _upcoming.Count));
        for (int draw = 0; draw < _sweep.Draws; draw++, numbers += Tile)
        {
            var packs = new Span<Pack>(numbers, Population.Padded(count) / Pack.Count);
            for (int k = 0; (_sweep.PairedDraws >> draw & 1) == 1 && k < packs.Length; k++)
            {
                packs[k] = Pack.FirstOfPair(packs[k]);
            }

            arrays[draw] = new() { Start = (byte*)(numbers - first) };
        }
    }
}

/// <summary>
/// The memory that some work touches: each individual's own, other individuals', and which of either it writes.
/// </summary>
internal readonly record struct Footprint(Binding[] Own, Binding[] Others, Binding[] Written)
{
    /// <summary>Whether one must be done for all individuals before the other starts, rather than block by block.</summary>
    public bool Conflicts(in Footprint later) =>
        Overlap(Written, later.Others) || Overlap(Others, later.Written)
        || Overlap(Written, later.Own, onlyShifted: true) || Overlap(later.Written, Own, onlyShifted: true);

    private static bool Overlap(Binding[] written, Binding[] touched, bool onlyShifted = false)
    {
        foreach (Binding one in written)
        {
            foreach (Binding other in touched)
            {
                if (one.Overlaps(other) && (!onlyShifted || one.Offset != 0))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
