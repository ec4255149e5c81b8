using System.Numerics;

namespace CurveSwarm.Kernels;

/// <summary>What a routine can read and write for one candidate.</summary>
internal interface IScalarMemory<T>
{
    int Length { get; }

    /// <summary>The index of this candidate, and the greatest that a gather may use.</summary>
    int Lane { get; }

    /// <inheritdoc cref="Lane"/>
    int LastLane { get; }

    Instruction Code(int at);

    T Number(long index);

    TablePlace Table(int index);

    /// <summary>A number in a column of the candidates, or of their own rows.</summary>
    T Input(int binding, int column, int lane);

    /// <summary>The candidate's own number in a column of the results or the slopes.</summary>
    ref T Result(int binding, int column);

    ref T Slot(int slot);

    ref LoopState Loop(int frame);
}

/// <summary>
/// Runs a formula's routine on one candidate: on the host to decode a result, and on a device thread until a long routine has
/// been compiled. All threads follow the same instructions, so a warp never diverges.
/// </summary>
internal static class ScalarInterpreter
{
    /// <summary>A routine's code with slots, and how many slots and frames it needs.</summary>
    /// <exception cref="NotSupportedException">It has other arrays than a fitness has.</exception>
    public static (Instruction[] Code, int Slots, int Frames) Prepare(Routine routine)
    {
        int frames = 1;
        foreach (Instruction step in routine.Code)
        {
            frames = Math.Max(frames, step.Frame + 1);
            bool isKnown = (step.Operation, step.Binding) is (not Operation.Store, FitnessKernel.Candidates)
                or (Operation.Store, FitnessKernel.Results or FitnessKernel.Slopes)
                or (Operation.Load, FitnessKernel.Slopes or FitnessKernel.OwnRows);
            if (step.Operation.IsAccess() && !isKnown)
            {
                throw new NotSupportedException("The scalar interpreter has only the arrays of a fitness.");
            }
        }

        (Instruction[] code, int slots) = SlotAllocator.Assign(routine.Code);
        return (code, slots, frames);
    }

    [MethodImpl(AggressiveInlining)]
    public static void Run<T, TMemory>(TMemory memory)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TMemory : struct, IScalarMemory<T>
    {
        memory.Loop(0) = default;
        for (int at = 0; at < memory.Length; at++)
        {
            Instruction step = memory.Code(at);
            if (step.Operation == Operation.Next)
            {
                LoopState loop = LoopState.Advance(step, memory.Loop(step.Frame), unit: 1);
                memory.Loop(step.Frame) = loop;
                at = loop.Round < loop.End ? step.Back : at;
            }
            else if (step.Operation.StartsLoop())
            {
                memory.Loop(step.Frame) = LoopState.Start(step, memory.Loop(step.Parent), memory.Table(step.Binding), unit: 1);
            }
            else if (step.Operation.IsAccess())
            {
                Access<T, TMemory>(memory, step);
            }
            else if (step.Operation == Operation.Individual)
            {
                memory.Slot(step.Target) = Scalar.FromInteger<T>(memory.Lane);
            }
            else
            {
                T a = Read<T, TMemory>(memory, step.A), b = Read<T, TMemory>(memory, step.B);
                T c = step.Arity > 2 ? Read<T, TMemory>(memory, step.C) : a;
                T d = step.Arity > 3 ? Read<T, TMemory>(memory, step.D) : a;
                memory.Slot(step.Target) = Apply(step.Operation, a, b, c, d);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Access<T, TMemory>(TMemory memory, Instruction step)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TMemory : struct, IScalarMemory<T>
    {
        int column = step.Column + step.Step * memory.Loop(step.Frame).Round;
        if (step.Operation == Operation.Store)
        {
            memory.Result(step.Binding, column) = Read<T, TMemory>(memory, step.A);
        }
        else if (step.Binding == FitnessKernel.Slopes)
        {
            memory.Slot(step.Target) = memory.Result(step.Binding, column);
        }
        else
        {
            int lane = step.Operation == Operation.Load
                ? memory.Lane
                : Scalar.GatherIndex(Read<T, TMemory>(memory, step.A), memory.LastLane);
            memory.Slot(step.Target) = memory.Input(step.Binding, column, lane);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Read<T, TMemory>(TMemory memory, int operand)
        where TMemory : struct, IScalarMemory<T> =>
        operand >= 0 ? memory.Slot(operand) : memory.Number(memory.Loop(Operand.Frame(operand)).Row + Operand.Offset(operand));

    // A device has instructions only for an operation that is a constant.
    [MethodImpl(AggressiveInlining)]
    private static T Apply<T>(Operation operation, T a, T b, T c, T d)
        where T : unmanaged, IFloatingPointIeee754<T> => operation switch
        {
            Operation.Add => Scalar.Apply(Operation.Add, a, b, c, d),
            Operation.Subtract => Scalar.Apply(Operation.Subtract, a, b, c, d),
            Operation.Multiply => Scalar.Apply(Operation.Multiply, a, b, c, d),
            Operation.Divide => Scalar.Apply(Operation.Divide, a, b, c, d),
            Operation.MulAdd => Scalar.Apply(Operation.MulAdd, a, b, c, d),
            Operation.Negate => Scalar.Apply(Operation.Negate, a, b, c, d),
            Operation.Abs => Scalar.Apply(Operation.Abs, a, b, c, d),
            Operation.Sqrt => Scalar.Apply(Operation.Sqrt, a, b, c, d),
            Operation.Floor => Scalar.Apply(Operation.Floor, a, b, c, d),
            Operation.Lesser => Scalar.Apply(Operation.Lesser, a, b, c, d),
            Operation.Greater => Scalar.Apply(Operation.Greater, a, b, c, d),
            Operation.IfLess => Scalar.Apply(Operation.IfLess, a, b, c, d),
            Operation.IfAtMost => Scalar.Apply(Operation.IfAtMost, a, b, c, d),
            Operation.IfEqual => Scalar.Apply(Operation.IfEqual, a, b, c, d),
            Operation.CopySign => Scalar.Apply(Operation.CopySign, a, b, c, d),
            Operation.FlipSign => Scalar.Apply(Operation.FlipSign, a, b, c, d),
            Operation.ToExponent => Scalar.Apply(Operation.ToExponent, a, b, c, d),
            Operation.FromExponent => Scalar.Apply(Operation.FromExponent, a, b, c, d),
            Operation.Copy or Operation.Carry => a,

            // A kernel cannot throw, and this at least is not taken for an answer.
            _ => Scalar.Apply(Operation.Divide, T.Zero, T.Zero, c, d),
        };
}
