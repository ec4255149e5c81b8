using System.Numerics;
using System.Numerics.Tensors;

namespace CurveSwarm.Kernels;

/// <summary>A term to be written to a column of one of a routine's arrays.</summary>
internal readonly record struct Output(int Binding, int Column, Term Value);

/// <summary>
/// Terms as a list of instructions in one precision: the form that every back end interprets or compiles. Each candidate has a
/// lane of its own, and all lanes follow the same instructions. No instruction depends on the <see cref="Arguments"/>.
/// </summary>
internal sealed record Routine
{
    public required Precision Precision { get; init; }

    public required Instruction[] Code { get; init; }

    /// <summary>How many numbers are set anew for each run. They come first among the numbers, and then the arguments.</summary>
    public required int Parameters { get; init; }

    public required Term[] NumberArguments { get; init; }

    /// <summary>The rest of the numbers.</summary>
    public required double[] Constants { get; init; }

    public required TableArgument[] TableArguments { get; init; }

    /// <summary>Its job, which a profiler shows as the name of its kernel on a device.</summary>
    public string Name { get; init; } = nameof(Routine);

    public Arguments Arguments { get; init; } = new();

    /// <summary>A bit for each array that is too large to stay in a cache, and is worth asking for early.</summary>
    public long Streams { get; init; }

    /// <summary>Its arrays, if the CPU's code is to serve only those.</summary>
    public FixedLayout? Layout { get; init; }

    /// <summary>Whether it has an elementary function, whose accuracy rests on multiply-adds being fused.</summary>
    public required bool NeedsFusion { get; init; }

    /// <summary>The instructions that one lane executes, with each round of a loop counted.</summary>
    public double Work => Executed(_ => 1);

    /// <summary>The same for additions, multiplications, divisions and square roots, with a multiply-add as two.</summary>
    public double Flops => Executed(operation => operation switch
    {
        Operation.MulAdd => 2,
        Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Divide or Operation.Sqrt => 1,
        _ => 0,
    });

    /// <summary>The routine that computes all the outputs, and then stores them.</summary>
    /// <exception cref="ArgumentException">It is past one of the <see cref="FormulaLimits"/>.</exception>
    public static Routine Of(Output[] outputs, Lowering lowering) => Scheduler.Schedule(
        Array.ConvertAll(outputs, output => output with { Value = lowering.Lower(output.Value) }), lowering);

    /// <summary>The routine that writes some terms to the columns of one array, in order.</summary>
    public static Routine Of(int binding, Term[] terms, Lowering lowering) =>
        Of([.. terms.Select((term, column) => new Output(binding, column, term))], lowering);

    /// <summary>What operands find in frame 0, with room for the parameters.</summary>
    public double[] Numbers() =>
        [.. new double[Parameters], .. Array.ConvertAll(NumberArguments, argument => Arguments[argument]), .. Constants];

    public Table[] Tables() => Array.ConvertAll(TableArguments, argument => Arguments[argument]);

    /// <summary>The numbers and then the tables in one array, and where in it each table is. There is always a table 0.</summary>
    public (T[] Numbers, TablePlace[] Tables) Concatenated<T>()
        where T : INumberBase<T>
    {
        double[] own = Numbers();
        Table[] tables = Tables();
        var numbers = new T[own.Length + tables.Sum(table => table.Numbers.Length)];
        var places = new TablePlace[Math.Max(1, tables.Length)];
        TensorPrimitives.ConvertTruncating<double, T>(own, numbers);
        for (int k = 0, start = own.Length; k < tables.Length; start += tables[k++].Numbers.Length)
        {
            TensorPrimitives.ConvertTruncating<double, T>(tables[k].Numbers, numbers.AsSpan(start));
            places[k] = new() { Start = start, Rows = tables[k].Rows };
        }

        return (numbers, places);
    }

    /// <summary>Blocks change only the order of a sum, so joining them is not counted.</summary>
    private double Executed(Func<Operation, int> cost)
    {
        List<(double Times, bool AreBlocks)> loops = [(1, false)];
        double total = 0;
        foreach (Instruction step in Code)
        {
            total += loops[^1].AreBlocks ? 0 : loops[^1].Times * cost(step.Operation);
            if (step.Operation.StartsLoop())
            {
                int rounds = step.Operation == Operation.Repeat ? step.Rounds
                    : step.Operation == Operation.RepeatRows ? Arguments[TableArguments[step.Binding]].Rows
                    : 1;
                loops.Add((loops[^1].Times * rounds, step.Frame >= LoopState.RowFrames));
            }
            else if (step.Operation == Operation.Next)
            {
                loops.RemoveAt(loops.Count - 1);
            }
        }

        return total;
    }
}
