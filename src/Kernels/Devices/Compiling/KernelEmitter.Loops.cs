using System.Reflection.Emit;
using static System.Reflection.Emit.OpCodes;

namespace CurveSwarm.Kernels;

// Loops, which do what LoopState does, with each frame in locals. A table's place and length are arguments of the kernel.
internal sealed partial class KernelEmitter<T>
{
    private readonly Dictionary<int, OpenLoop> _loops = [];

    private void Control(Instruction step)
    {
        if (step.Operation == Operation.Next)
        {
            EndLoop(step);
            return;
        }

        (LocalBuilder round, LocalBuilder end) = Rounds(step);
        LocalBuilder? place = step.Step > 0 ? Place(step, round) : null;
        Label top = _il.DefineLabel();
        _il.MarkLabel(top);
        _loops[step.Frame] = new(round, end, place, place is null ? null : Row(place), top);
    }

    private (LocalBuilder Round, LocalBuilder End) Rounds(Instruction step)
    {
        if (step.Operation == Operation.RepeatBlock)
        {
            OpenLoop parent = _loops[step.Parent];
            _il.Emit(Ldloc, parent.Round);
            _il.Emit(Dup);
            PushIntegers(step.Rounds);
            _il.Emit(Add);
            _il.Emit(Ldloc, parent.End);
            _il.Emit(OpCodes.Call, ((Func<int, int, int>)Math.Min).Method);
        }
        else if (step.Operation == Operation.RepeatRows)
        {
            PushIntegers(0);
            _kernel.Push($"rows{step.Binding}", launch => launch.Tables[step.Binding].Rows);
            if (_form.IsSpread && _routine.TableArguments[step.Binding] == Spreading.Rounds)
            {
                Call(typeof(DeviceThread), nameof(DeviceThread.RowsOfBlock));
            }
        }
        else
        {
            PushIntegers(0, step.Rounds);
        }

        LocalBuilder round = NewLocal<int>(), end = NewLocal<int>();
        _il.Emit(Stloc, end);
        _il.Emit(Stloc, round);
        return (round, end);
    }

    /// <summary>Where among the numbers a loop's first row is.</summary>
    private LocalBuilder Place(Instruction step, LocalBuilder round)
    {
        if (step.Operation == Operation.Repeat)
        {
            _il.Emit(Ldloc, _loops[step.Parent].Place!);
            PushIntegers(step.Start);
        }
        else
        {
            _kernel.Push($"table{step.Binding}", launch => (int)launch.Tables[step.Binding].Start);
            _il.Emit(Ldloc, round);
            PushIntegers(step.Step);
            _il.Emit(Mul);
        }

        LocalBuilder place = NewLocal<int>();
        _il.Emit(Add);
        _il.Emit(Stloc, place);
        return place;
    }

    /// <summary>The address of a place among the numbers, or of their start.</summary>
    private LocalBuilder Row(LocalBuilder? place)
    {
        _kernel.PushAddress("numbers", launch => launch.Numbers);
        if (place is null)
        {
            PushIntegers(0);
        }
        else
        {
            _il.Emit(Ldloc, place);
        }

        return StoreElement(typeof(int));
    }

    private void EndLoop(Instruction step)
    {
        OpenLoop loop = _loops[step.Frame];
        if (loop.Place is not null)
        {
            Increase(loop.Place, step.Step);
        }

        Increase(loop.Round, step.Rounds);
        _il.Emit(Ldloc, loop.Round);
        _il.Emit(Ldloc, loop.End);
        _il.Emit(Blt, loop.Top);

        // The next loop in this frame has other rows.
        foreach (int cell in _values.Keys.Where(operand => operand < 0 && Operand.Frame(operand) == step.Frame))
        {
            _values.Remove(cell);
        }

        ForgetOrigins(step.Frame);
    }

    private void Increase(LocalBuilder local, int amount)
    {
        _il.Emit(Ldloc, local);
        PushIntegers(amount);
        _il.Emit(Add);
        _il.Emit(Stloc, local);
    }

    private sealed record OpenLoop(LocalBuilder Round, LocalBuilder End, LocalBuilder? Place, LocalBuilder? Row, Label Top);
}
