using System.Reflection.Emit;
using static System.Reflection.Emit.OpCodes;

namespace CurveSwarm.Kernels;

// Where columns and slots are. After any store the JIT would read a field again, so those that are needed often are locals.
internal sealed unsafe partial class VectorEmitter
{
    private readonly long _streams;
    private readonly LocalBuilder _address, _numbers, _slots;
    private readonly Dictionary<int, (LocalBuilder Start, LocalBuilder Stride, LocalBuilder Ahead)> _arrays = [];
    private readonly HashSet<(int Binding, int Column)> _prefetched = [];

    // Whose lanes the address holds, until the edge of a loop, and the bytes from there to the column at hand.
    private (int Binding, int Column, int Frame, int Step)? _found;
    private nint _offset;

    private void KeepArrays(Instruction[] code)
    {
        foreach (int binding in code.Where(step => step.Operation.IsAccess()).Select(step => step.Binding).Distinct())
        {
            LocalBuilder Kept(string field)
            {
                PushArrayField(binding, field);
                return Keep();
            }

            _arrays[binding] = (Kept(nameof(HostColumn.Start)), Kept(nameof(HostColumn.Stride)), Kept(nameof(HostColumn.Ahead)));
        }
    }

    /// <summary>Finds where the first copy's lanes are in a column, and asks for the memory further on.</summary>
    private void FindLanes(Instruction step)
    {
        // In a fixed layout, one address serves for all the columns that move together.
        nint? stride = _plan.Layout?.Strides[step.Binding];
        Instruction found = stride is null ? step : step with { Column = 0 };
        _offset = step.Column * stride ?? 0;
        if (_found != (found.Binding, found.Column, found.Frame, found.Step))
        {
            _found = (found.Binding, found.Column, found.Frame, found.Step);
            PushColumnStart(found);
            _il.Emit(Ldarg, First);
            Scale(_kind.NumberBytes);
            _il.Emit(OpCodes.Add);
            _il.Emit(Stloc, _address);
        }

        bool isFirstUse = (_streams >> step.Binding & 1) == 1 && _prefetched.Add((step.Binding, step.Column));
        for (int line = 0; isFirstUse && line < _plan.Copies * _kind.Bytes; line += CacheLine.Bytes)
        {
            _il.Emit(Ldloc, _address);
            _il.Emit(Ldloc, _arrays[step.Binding].Ahead);
            _il.Emit(OpCodes.Add);
            Add(_offset + line);
            _il.Emit(OpCodes.Call, typeof(Prefetch).GetMethod(nameof(Prefetch.Line))!);
        }
    }

    private void PushLanes(int copy)
    {
        _il.Emit(Ldloc, _address);
        Add(_offset + copy * _kind.Bytes);
    }

    private void PushColumnStart(Instruction step)
    {
        _il.Emit(Ldloc, _arrays[step.Binding].Start);
        if (_plan.Layout?.Strides[step.Binding] is { } stride)
        {
            if (step.Frame > 0)
            {
                PushLoopField(step.Frame, nameof(LoopState.Round));
                Scale(step.Step * stride);
                _il.Emit(OpCodes.Add);
            }

            Add(step.Column * stride);
            return;
        }

        _il.Emit(Ldloc, _arrays[step.Binding].Stride);
        PushInteger(step.Column);
        if (step.Frame > 0)
        {
            PushLoopField(step.Frame, nameof(LoopState.Round));
            Scale(step.Step);
            _il.Emit(OpCodes.Add);
        }

        _il.Emit(Mul);
        _il.Emit(OpCodes.Add);
    }

    private void PushSlotAddress(int value, int copy)
    {
        _il.Emit(Ldloc, _slots);
        Add((_plan.Slots[value] * SimdCode.SlotStride + copy) * _kind.Bytes);
    }

    private void PushArrayField(int binding, string field)
    {
        PushMemoryField(nameof(HostMemory.Arrays));
        PushElementField<HostColumn>(binding, field);
    }

    private void PushMemoryField(string field)
    {
        _il.Emit(Ldarg, Memory);
        _il.Emit(Ldfld, typeof(HostMemory).GetField(field)!);
    }

    /// <summary>Takes the address of an array from the stack.</summary>
    private void PushElementField<TElement>(int index, string field)
        where TElement : unmanaged
    {
        Add(index * sizeof(TElement));
        _il.Emit(Ldfld, typeof(TElement).GetField(field)!);
    }

    private LocalBuilder KeepField(string field)
    {
        PushMemoryField(field);
        return Keep();
    }

    /// <summary>Takes an integer or an address from the stack into a new local.</summary>
    private LocalBuilder Keep()
    {
        LocalBuilder local = _il.DeclareLocal(typeof(nint));
        _il.Emit(Conv_I);
        _il.Emit(Stloc, local);
        return local;
    }

    private void Increase(LocalBuilder local, int amount)
    {
        _il.Emit(Ldloc, local);
        Add(amount);
        _il.Emit(Stloc, local);
    }

    private void Add(nint amount)
    {
        PushInteger(amount);
        _il.Emit(OpCodes.Add);
    }

    private void Scale(nint factor)
    {
        PushInteger(factor);
        _il.Emit(Mul);
    }

    private void PushInteger(nint value)
    {
        _il.Emit(Ldc_I8, (long)value);
        _il.Emit(Conv_I);
    }
}
