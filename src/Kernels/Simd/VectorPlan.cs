using static CurveSwarm.Kernels.RegisterPressure;

namespace CurveSwarm.Kernels;

/// <summary>
/// How a routine is to be compiled for this CPU: how many vectors it works on side by side, the order of its instructions, how
/// it is cut into methods, and which values live in memory. None of that changes a bit of the result.
/// </summary>
internal sealed class VectorPlan
{
    public const int MostCopies = 4;

    // The JIT stops optimising a method that is not much larger than this, with each copy counted.
    private const int LongestPart = 1300;

    private readonly bool[] _isStored, _isInMemory;

    /// <param name="code">Instructions without slots.</param>
    /// <param name="mostSlots">The slots that there is room for.</param>
    /// <param name="kind">The vectors.</param>
    public VectorPlan(Instruction[] code, int mostSlots, VectorKind kind)
    {
        Instruction[] signed = Knobs.Neg == 1 && kind.HasNegatedMulAdds ? WithSignsInMulAdds(code) : code;
        Copies = Knobs.Copies > 0 ? Knobs.Copies : CopiesFor(signed);
        Instruction[][] orders = [Knobs.Live == 0 ? signed : Interleaving.Apply(signed, Copies), code];
        Code = orders.First(order => SlotAllocator.Assign(order).Slots <= mostSlots);
        Slots = Array.ConvertAll(SlotAllocator.Assign(Code).Code, step => step.Target);
        IsUniform = Code.Uniformity();
        Parts = Cut(Code, Copies);
        _isStored = new bool[Code.Length];
        _isInMemory = new bool[Code.Length];
        Array.ForEach(Parts, StoreInputs);
        FreeRegistersForLoops();
        Knobs.Log = $"n={Code.Length} c={Copies} parts={Parts.Length} peaks={string.Join(',', RegisterPressure.Of(signed).Where(s => s.End - s.Start > 8).Select(s => $"{s.Depth}:{s.End - s.Start}:{s.Peak}"))}";
    }

    public Instruction[] Code { get; }

    /// <summary>Independent copies of the code hide the latency of its chains, and share its numbers.</summary>
    public int Copies { get; }

    /// <summary>The slot of each value.</summary>
    public int[] Slots { get; }

    public bool[] IsUniform { get; }

    /// <summary>A short loop lies within one part. A long loop is cut too, and its top and its bottom each end a part.</summary>
    public Range[] Parts { get; }

    /// <summary>Whether a value is written to its slot in memory.</summary>
    public bool IsStored(int value) => _isStored[value] || _isInMemory[value];

    /// <summary>Whether it is only there, and has no register.</summary>
    public bool IsInMemory(int value) => _isInMemory[value];

    /// <summary>A multiply-add can negate its product and its addend for nothing.</summary>
    private static Instruction[] WithSignsInMulAdds(Instruction[] code)
    {
        Instruction[] signed = [.. code];
        foreach (ref Instruction step in signed.AsSpan())
        {
            int Unsigned(int operand, ref Signs signs, Signs sign)
            {
                bool isNegated = operand >= 0 && code[operand].Operation == Operation.Negate;
                signs ^= isNegated ? sign : 0;
                return isNegated ? code[operand].A : operand;
            }

            if (step.Operation == Operation.MulAdd)
            {
                step.A = step.D = Unsigned(step.A, ref step.Negated, Signs.Product);
                step.B = Unsigned(step.B, ref step.Negated, Signs.Product);
                step.C = Unsigned(step.C, ref step.Negated, Signs.Addend);
            }
        }

        int[] lastUses = signed.LastUses();
        return signed.InOrder(
            [.. Enumerable.Range(0, code.Length).Where(at => code[at].Operation != Operation.Negate || lastUses[at] != DataFlow.Never)]);
    }

    private static int CopiesFor(Instruction[] code)
    {
        List<Stretch> stretches = RegisterPressure.Of(code);
        double Cost(int copies) => stretches.Sum(stretch =>
        {
            double waiting = 1 + 0.6 / copies, spilled = Math.Max(0, 1 - (double)Registers / (copies * stretch.Peak));
            return Math.Pow(RowOrder.Branches, stretch.Depth) * (stretch.End - stretch.Start) * (waiting + spilled);
        });
        return ((int[])[1, 2, MostCopies]).Where(copies => copies * code.Length <= LongestPart || code.Length > LongestPart).MinBy(Cost);
    }

    private static Range[] Cut(Instruction[] code, int copies)
    {
        if (code.Length * copies <= LongestPart)
        {
            return [0..code.Length];
        }

        int length = Knobs.Part / copies;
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

    /// <summary>What a part takes from earlier ones must have been stored, and what it carries for them stays in memory.</summary>
    private void StoreInputs(Range part)
    {
        foreach (Instruction step in Code.AsSpan(part))
        {
            foreach (int value in step.Values())
            {
                _isStored[value] |= value < part.Start.Value;
            }

            _isInMemory[step.Target] |= step.Target < part.Start.Value;
        }
    }

    /// <summary>
    /// Of the values that wait through an innermost loop, those that it reads most get the registers that it leaves. The JIT
    /// would choose by itself, but it moves what it spills back and forth in every round.
    /// </summary>
    private void FreeRegistersForLoops()
    {
        int[] lastUses = Code.LastUses();
        foreach ((int start, int end, _, int peak) in RegisterPressure.Of(Code))
        {
            if (end == Code.Length || Code[end].Operation != Operation.Next || Code[end].Back != start - 1)
            {
                continue;
            }

            Instruction[] body = Code[start..end];
            Dictionary<int, int> reads = body.SelectMany(step => step.Values()).CountBy(value => value).ToDictionary();
            IEnumerable<int> waiting = Enumerable.Range(0, start)
                .Where(value => lastUses[value] > end && lastUses[value] != DataFlow.Never)
                .Except(body.Select(step => step.Target));
            int free = Registers - Copies * peak + Knobs.Memory + 1;
            foreach (int value in waiting.OrderByDescending(reads.GetValueOrDefault))
            {
                free -= IsUniform[value] ? 1 : Copies;
                _isInMemory[value] |= free < 0;
            }
        }
    }
}
