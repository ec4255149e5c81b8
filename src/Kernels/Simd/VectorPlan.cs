using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>
/// How a routine is to be compiled for this CPU: the order of its instructions, how many vectors it works on side by side, how
/// it is cut into methods, and which values live in memory. None of that changes a bit of the result.
/// </summary>
internal sealed class VectorPlan
{
    // The JIT stops optimising a method that is not much larger than the second of these.
    private const int LongestPart = 1300;

    public const int MostCopies = 4;

    private const int SpareRegisters = 2, FewColumns = 12, ShortWorkAColumn = 16;

    private static readonly int Registers = (Avx512F.IsSupported || AdvSimd.Arm64.IsSupported ? 32 : 16) - SpareRegisters;

    private readonly bool[] _isStored, _isInMemory;

    /// <param name="code">Instructions without slots.</param>
    /// <param name="mostSlots">The slots that there is room for.</param>
    public VectorPlan(Instruction[] code, int mostSlots)
    {
        Copies = Knobs.Copies > 0 ? Knobs.Copies : CopiesFor(code);
        Code = Knobs.Live == 0 ? code : Interleaving.Apply(code, Copies, Knobs.Live > 0 ? Knobs.Live : Registers / Copies);
        (Instruction[] slotted, int slots) = SlotAllocator.Assign(Code);
        if (slots > mostSlots)
        {
            Code = code;
            slotted = SlotAllocator.Assign(code).Code;
        }

        Slots = Array.ConvertAll(slotted, step => step.Target);
        IsUniform = Code.Uniformity();
        Parts = Cut(Code, Copies);
        _isStored = new bool[Code.Length];
        _isInMemory = new bool[Code.Length];
        Array.ForEach(Parts, FindInputs);
        if (Knobs.Memory >= 0)
        {
            for (int at = 0; at < Code.Length; at++)
            {
                Instruction step = Code[at];
                if (step.Operation == Operation.Next && step.Frame >= LoopState.RowFrames)
                {
                    for (int k = at - 1; Code[k].Operation == Operation.Carry; k--)
                    {
                        _isInMemory[Code[k].Target] = true;
                    }
                }

                if (Knobs.Memory >= 1 && step.Operation == Operation.Next && !Code[(step.Back + 1)..at].Any(s => s.Operation.IsControl()))
                {
                    int[] last = Code.LastUses();
                    HashSet<int> carried = [.. Code[step.Back..at].Where(s => s.Operation == Operation.Carry).Select(s => s.Target)];
                    HashSet<int> used = [.. Code[step.Back..at].SelectMany(s => s.Values())];
                    for (int v = 0; v < step.Back; v++)
                    {
                        _isInMemory[v] |= last[v] > at && last[v] != DataFlow.Never && !carried.Contains(v) && (Knobs.Memory == 2 || !used.Contains(v));
                    }
                }
            }
        }

        Knobs.Log = $"n={Code.Length} c={Copies} slots={slots} parts={Parts.Length}";
    }

    public Instruction[] Code { get; }

    /// <summary>Independent copies of the code hide the latency of its chains, and share its numbers.</summary>
    public int Copies { get; }

    /// <summary>The slot of each value.</summary>
    public int[] Slots { get; }

    public bool[] IsUniform { get; }

    /// <summary>A short loop lies within one part. A long loop is cut too, and then its top and its bottom each end a part.</summary>
    public Range[] Parts { get; }

    /// <summary>Whether a value is written to its slot in memory.</summary>
    public bool IsStored(int value) => _isStored[value] || _isInMemory[value];

    /// <summary>Whether it is only there, and has no register.</summary>
    public bool IsInMemory(int value) => _isInMemory[value];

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

    private static int CopiesFor(Instruction[] code)
    {
        // Each column is a stream from memory. With many, the loads of one copy are all that the cache can follow.
        int columns = code.Where(step => step.Operation == Operation.Load)
            .DistinctBy(step => (step.Binding, step.Column))
            .Count();
        int copies = columns > FewColumns && code.Length < columns * ShortWorkAColumn ? 1 : MostCopies;
        bool[] isUniform = code.Uniformity();
        int live = SlotAllocator.Assign(code).Code.Where((step, at) => !isUniform[at] && step.Operation.HasTarget()).DistinctBy(step => step.Target).Count();
        while (copies > 1 && (copies * live > Registers || copies * code.Length > LongestPart))
        {
            copies /= 2;
        }

        return copies;
    }

    /// <summary>What a part takes from earlier ones must have been stored, and what it carries for them stays in memory.</summary>
    private void FindInputs(Range part)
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
}
