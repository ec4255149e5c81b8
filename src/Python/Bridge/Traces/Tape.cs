using System.Runtime.CompilerServices;

namespace CurveSwarm.Python;

/// <summary>What a number is computed by. <c>_tape.py</c> records these by name.</summary>
internal enum Operation
{
    // Leaves. A constant is part of the formula, while data may change from call to call. An input differs from fit to fit.
    Variable, Constant, Data, Input,

    // Of any number of operands.
    Sum, Greatest,

    // A comparison gives 1 or 0.
    Less, AtMost, Equal, Where,
    Add, Subtract, Multiply, Divide, Negative, Power, Minimum, Maximum, Absolute, Floor, Sqrt, Exp, Expm1, Log, Log10, Log1p,
    Sin, Cos, Tan, Arcsin, Arccos, Arctan, Arctan2, Sinh, Cosh, Tanh, Erf, Erfc, Gammaln, Voigt,

    // Only in a RowFormula: a cell of the row, a number that all rows share, and a choice by a cell.
    Cell, Shared, Branch,
}

/// <summary>
/// What a Python function did to its arguments. Each operation on arrays is a block, and the elements of all the blocks are
/// numbered in one sequence, by which they refer to their operands.
/// </summary>
internal sealed class Tape
{
    private static readonly Dictionary<string, Operation> s_operations =
        Enum.GetValues<Operation>().ToDictionary(each => each.ToString(), StringComparer.OrdinalIgnoreCase);

    private readonly Block[] _blocks;
    private readonly int[] _firsts;
    private readonly double[] _lists;
    private Block _recent;

    public Tape(Value tape)
    {
        string[] names = tape["operations"].Text().Split(' ');
        ReadOnlySpan<double> code = tape["code"].Span();
        (_blocks, _firsts, _lists) = (new Block[names.Length], new int[names.Length], tape["lists"].Vector());
        for (int index = 0, first = 0; index < names.Length; index++)
        {
            (int count, int arity, int end) = ((int)code[0], (int)code[1], 3 + (int)code[2]);
            _blocks[index] = new(s_operations[names[index]], first, count, arity, [.. code[3..end]]);
            (_firsts[index], first) = (first, first + count);
            code = code[end..];
        }

        _recent = _blocks[0];
        Variables = _recent.Count;
        Results = new int[(int)code[0]];
        for (int index = 0, start = (int)code[1], step = (int)code[2]; index < Results.Length; index++)
        {
            Results[index] = Element(start, step, index);
        }
    }

    public int Variables { get; }

    /// <summary>The elements that the function returned.</summary>
    public int[] Results { get; }

    public Operation OperationOf(int element) => BlockOf(element).Operation;

    public int Arity(int element) => BlockOf(element).Arity;

    /// <summary>The value of a constant or of data, or the index of a variable or an input.</summary>
    public double Number(int element)
    {
        Block block = BlockOf(element);
        (double start, double step, int place) = (block.Sources[0], block.Sources[1], element - block.First);
        return step < 0 ? _lists[(int)start + place] : step > 0 ? start + place : start;
    }

    /// <summary>Whether they are all from one operation on arrays.</summary>
    public bool AreOfOneBlock(int[] elements)
    {
        Block block = BlockOf(elements[0]);
        return !elements.AsSpan().ContainsAnyExceptInRange(block.First, block.First + block.Count - 1);
    }

    /// <summary>One operand of each.</summary>
    public int[] Operands(int[] elements, int index)
    {
        int[] operands = new int[elements.Length];
        for (int row = 0; row < operands.Length;)
        {
            // Mostly they are all of one block, so its source is looked up once.
            Block block = BlockOf(elements[row]);
            (int start, int step, int stride, int offset) = block.SourceOf(index);
            for (int place; row < operands.Length && (uint)(place = elements[row] - block.First) < (uint)block.Count; row++)
            {
                operands[row] = Element(start, step, place * stride + offset);
            }
        }

        return operands;
    }

    public int Operand(int element, int index)
    {
        Block block = BlockOf(element);
        (int start, int step, int stride, int offset) = block.SourceOf(index);
        return Element(start, step, (element - block.First) * stride + offset);
    }

    /// <summary>A source is one number (step 0), a run of them (1), or a place in the lists (−1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Element(int start, int step, int index) => step < 0 ? (int)_lists[start + index] : start + step * index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Block BlockOf(int element)
    {
        if ((uint)(element - _recent.First) >= (uint)_recent.Count)
        {
            int index = Array.BinarySearch(_firsts, element);
            _recent = _blocks[index >= 0 ? index : ~index - 1];
        }

        return _recent;
    }

    private sealed record Block(Operation Operation, int First, int Count, int Arity, double[] Sources)
    {
        /// <summary>A fold has one source, with each element's operands side by side. Others have one for each operand.</summary>
        public (int Start, int Step, int Stride, int Offset) SourceOf(int operand) =>
            Operation is Operation.Sum or Operation.Greatest
                ? ((int)Sources[0], (int)Sources[1], Arity, operand)
                : ((int)Sources[2 * operand], (int)Sources[2 * operand + 1], 1, 0);
    }
}
