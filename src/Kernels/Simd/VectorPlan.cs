namespace CurveSwarm.Kernels;

/// <summary>
/// How a routine is to be compiled for this CPU: how many vectors it works on side by side, the order of its instructions, how
/// it is cut into methods, and which values live in memory. None of that changes a bit of the result.
/// </summary>
internal sealed class VectorPlan
{
    public const int MostCopies = 4;

    // The JIT stops optimising a method that is not much larger than the second of these, with each copy counted.
    private const int PartLength = 600, LongestPart = 1300;

    // It also stops at 8,000 uses of locals, which a shorter method reaches if most of its values are in memory.
    private const int MostUsesOfLocals = 7800;

    // With sixteen registers, spilling up to half of these costs less than waiting on chains.
    private const int MostLive = 32;

    private const int FewColumns = 12, ShortWorkAColumn = 16;

    private readonly bool[] _isStored, _isSpilled;

    /// <param name="code">Instructions without slots.</param>
    /// <param name="mostSlots">The slots that there is room for.</param>
    /// <param name="layout">See <see cref="Routine.Layout"/>.</param>
    /// <param name="kind">The vectors.</param>
    public VectorPlan(Instruction[] code, int mostSlots, FixedLayout? layout, VectorKind kind)
    {
        Instruction[] signed = kind.HasNegatedMulAdds ? WithSignsInMulAdds(code) : code;

        // Narrow arrays are walked from column to column, and half a cache line at a time would walk them twice.
        int copies = (layout is null ? CopiesForTiles(signed) : null) ?? CopiesFor(signed, kind);
        Copies = layout is null ? copies : Math.Clamp(copies, CacheLine.Bytes / kind.Bytes, layout.Lanes / kind.Lanes);
        Layout = layout;
        Instruction[] interleaved = Interleaving.Apply(signed, Copies);
        Code = SlotAllocator.Assign(interleaved).Slots <= mostSlots ? interleaved : code;
        Slots = Array.ConvertAll(SlotAllocator.Assign(Code).Code, step => step.Target);
        IsUniform = Code.Uniformity();
        _isStored = new bool[Code.Length];
        _isSpilled = Spilling.Choose(Code, Copies);
        bool isWhole = Code.Length * Copies <= LongestPart && Code.Sum(UsesOfLocals) <= MostUsesOfLocals;
        Parts = isWhole ? [0..Code.Length] : Cut(Code, Copies);
        Array.ForEach(Parts, StoreInputs);
    }

    public Instruction[] Code { get; }

    /// <summary>Independent copies of the code hide the latency of its chains, and share its numbers.</summary>
    public int Copies { get; }

    public FixedLayout? Layout { get; }

    /// <summary>The slot of each value.</summary>
    public int[] Slots { get; }

    public bool[] IsUniform { get; }

    /// <summary>A short loop lies within one part. A long loop is cut too, and its top and its bottom each end a part.</summary>
    public Range[] Parts { get; }

    /// <summary>Whether a value is written to its slot in memory.</summary>
    public bool IsStored(int value) => _isStored[value] || _isSpilled[value];

    /// <summary>Whether it then gives up its register.</summary>
    public bool IsSpilled(int value) => _isSpilled[value];

    /// <summary>Whether it is a carry from one place in memory to the same place.</summary>
    public bool IsInPlace(Instruction step) => step is { Operation: Operation.Carry, A: >= 0 }
        && Slots[step.A] == Slots[step.Target] && _isSpilled[step.A] && _isSpilled[step.Target];

    /// <summary>A multiply-add can negate its product and its addend for nothing.</summary>
    private static Instruction[] WithSignsInMulAdds(Instruction[] code)
    {
        bool IsNegated(int operand) => operand >= 0 && code[operand].Operation == Operation.Negate;
        int Bare(int operand) => IsNegated(operand) ? code[operand].A : operand;
        Instruction[] signed = Array.ConvertAll(code, step => step.Operation != Operation.MulAdd ? step : step with
        {
            A = Bare(step.A),
            B = Bare(step.B),
            C = Bare(step.C),
            D = Bare(step.D),
            Negated = (IsNegated(step.A) != IsNegated(step.B) ? Signs.Product : 0) | (IsNegated(step.C) ? Signs.Addend : 0),
        });
        int[] lastUses = signed.LastUses();
        bool IsNeeded(int at) => !IsNegated(at) || lastUses[at] != DataFlow.Never;
        return signed.InOrder([.. Enumerable.Range(0, code.Length).Where(IsNeeded)]);
    }

    /// <summary>
    /// For code that is many short loops, or else null. Cuts between those cost nothing, and each round waits for the last, so it
    /// gets all the copies whose sums fit in the registers, and at least two.
    /// </summary>
    private static int? CopiesForTiles(Instruction[] code)
    {
        const int LeastLoops = 8, LongestBody = PartLength / MostCopies;
        if (code.Count(step => step.Operation.StartsLoop() && step.Frame < LoopState.RowFrames) < LeastLoops
            || RegisterPressure.Of(code).MaxBy(stretch => stretch.Work) is not { Depth: 1 } busiest
            || busiest.End - busiest.Start >= LongestBody)
        {
            return null;
        }

        return MostCopies * busiest.Peak <= MostLive / 2 ? MostCopies : 2;
    }

    /// <summary>As many as the busiest stretch has room for.</summary>
    private static int CopiesFor(Instruction[] code, VectorKind kind)
    {
        // Each column is a stream from memory. With many, a line of each is all that the cache can follow.
        int columns = code.Where(step => step.Operation == Operation.Load)
            .DistinctBy(step => (step.Binding, step.Column))
            .Count();
        bool isStreaming = columns > FewColumns && code.Length < columns * ShortWorkAColumn;
        int copies = isStreaming ? Math.Min(MostCopies, CacheLine.Bytes / kind.Bytes) : MostCopies;

        // Cutting costs more than a copy gains, and what must be cut anyway is slow to compile.
        int fitting = code.Length > LongestPart ? 2 : LongestPart / code.Length;
        int peak = RegisterPressure.Of(code).MaxBy(stretch => stretch.Work).Peak;
        while (copies > 1 && (copies > fitting || copies * peak > MostLive))
        {
            copies /= 2;
        }

        return copies;
    }

    private static Range[] Cut(Instruction[] code, int copies)
    {
        int length = PartLength / copies;
        Dictionary<int, int> loopEnds = code.Index()
            .Where(each => each.Item.Operation == Operation.Next)
            .ToDictionary(each => each.Item.Back, each => each.Index);
        List<Range> parts = [];
        for (int at = 0, start = 0; at < code.Length; at++)
        {
            bool isShortLoop = loopEnds.TryGetValue(at, out int end) && end - at < length;
            bool isCut = !isShortLoop && code[at].Operation.IsControl();
            at = isShortLoop ? end : at;
            if (isCut || at + 1 - start >= length || at + 1 == code.Length)
            {
                parts.Add(start..(at + 1));
                start = at + 1;
            }
        }

        return [.. parts];
    }

    /// <summary>How often <see cref="VectorEmitter"/> names a local for an instruction.</summary>
    private int UsesOfLocals(Instruction step)
    {
        const int ForANumber = 2, ForASpill = 2, ForAnAddress = 6;
        int numbers = Enumerable.Range(0, step.Arity).Count(k => step[k] < 0), accesses = step.Operation.IsAccess() ? 1 : 0;
        int forEachCopy = step.Arity + 1 + accesses + (_isSpilled[step.Target] ? ForASpill : 0);
        return IsInPlace(step) ? 0 : Copies * forEachCopy + ForANumber * numbers + ForAnAddress * accesses;
    }

    /// <summary>What a part takes from earlier ones must be stored, and what it carries for them stays in memory.</summary>
    private void StoreInputs(Range part)
    {
        foreach (Instruction step in Code.AsSpan(part))
        {
            foreach (int value in step.Values())
            {
                _isStored[value] |= value < part.Start.Value;
            }

            _isSpilled[step.Target] |= step.Target < part.Start.Value;
        }
    }
}
