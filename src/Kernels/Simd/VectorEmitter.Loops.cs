using System.Reflection.Emit;
using static System.Reflection.Emit.OpCodes;

namespace CurveSwarm.Kernels;

// Loops, which do what LoopState does, with each frame in locals. One that is cut into parts is left to the caller.
internal sealed partial class VectorEmitter
{
    private readonly Dictionary<int, OpenLoop> _loops = [];

    private void Control(Instruction step, bool isLast)
    {
        _found = null;
        if (step.Operation.StartsLoop() && !isLast)
        {
            BeginLoop(step);
        }
        else if (step.Operation == Operation.Next && _loops.Remove(step.Frame, out OpenLoop? loop))
        {
            Increase(loop.Row, step.Step * _kind.NumberBytes);
            Increase(loop.Round, step.Rounds);
            _il.Emit(Ldloc, loop.Round);
            _il.Emit(Ldloc, loop.End);
            _il.Emit(Blt, loop.Top);
        }
    }

    private void BeginLoop(Instruction step)
    {
        (LocalBuilder round, LocalBuilder end) = Rounds(step);
        if (step.Operation == Operation.Repeat)
        {
            PushRow(step.Parent);
            PushInteger(step.Start);
        }
        else
        {
            PushTableField(step.Binding, nameof(TablePlace.Start));
            _il.Emit(Ldloc, round);
            Scale(step.Step);
        }

        Scale(_kind.NumberBytes);
        _il.Emit(OpCodes.Add);
        _loops[step.Frame] = new(Keep(), round, end, _il.DefineLabel());
        _il.MarkLabel(_loops[step.Frame].Top);
    }

    private (LocalBuilder Round, LocalBuilder End) Rounds(Instruction step)
    {
        if (step.Operation == Operation.RepeatBlock)
        {
            PushLoopField(step.Parent, nameof(LoopState.Round));
            PushLoopField(step.Parent, nameof(LoopState.Round));
            Add(step.Rounds);
            PushLoopField(step.Parent, nameof(LoopState.End));
            _il.Emit(OpCodes.Call, ((Func<nint, nint, nint>)Math.Min).Method);
        }
        else if (step.Operation == Operation.RepeatRows)
        {
            PushInteger(0);
            PushTableField(step.Binding, nameof(TablePlace.Rows));
        }
        else
        {
            PushInteger(0);
            PushInteger(step.Rounds);
        }

        LocalBuilder end = Keep();
        return (Keep(), end);
    }

    private void PushRow(int frame)
    {
        if (frame == 0)
        {
            _il.Emit(Ldloc, _numbers);
        }
        else
        {
            PushLoopField(frame, nameof(LoopState.Row));
        }
    }

    private void PushLoopField(int frame, string field)
    {
        if (_loops.TryGetValue(frame, out OpenLoop? loop))
        {
            _il.Emit(Ldloc, field switch
            {
                nameof(LoopState.Row) => loop.Row,
                nameof(LoopState.Round) => loop.Round,
                _ => loop.End,
            });
            return;
        }

        _il.Emit(Ldarg, Outer);
        PushElementField<LoopState>(frame, field);
        _il.Emit(Conv_I);
    }

    private void PushTableField(int table, string field)
    {
        PushMemoryField(nameof(HostMemory.Tables));
        PushElementField<TablePlace>(table, field);
        _il.Emit(Conv_I);
    }

    private sealed record OpenLoop(LocalBuilder Row, LocalBuilder Round, LocalBuilder End, Label Top);
}
