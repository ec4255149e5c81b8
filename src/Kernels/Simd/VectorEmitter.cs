using System.Reflection;
using System.Reflection.Emit;
using static System.Reflection.Emit.OpCodes;

namespace CurveSwarm.Kernels;

/// <summary>
/// Writes one part of a <see cref="VectorPlan"/> as IL, which the JIT makes vector code of. Slots become locals, and so
/// registers, unless the plan keeps a value in memory.
/// </summary>
internal sealed unsafe partial class VectorEmitter
{
    private const short Memory = 0, First = 1, End = 2, Outer = 3;
    private const int MostHoisted = 64, SpillDelay = 2;

    private readonly ILGenerator _il;
    private readonly VectorPlan _plan;
    private readonly VectorKind _kind;

    // The local of each copy of the code, for each value and for each slot. A uniform value has one local for them all.
    private readonly Dictionary<int, LocalBuilder[]> _values = [];
    private readonly Dictionary<(int Slot, bool IsUniform), LocalBuilder[]> _slotLocals = [];
    private readonly List<(int Value, int Made)> _spilling = [];
    private readonly LocalBuilder[] _operands;

    private VectorEmitter(ILGenerator il, VectorPlan plan, VectorKind kind, long streams)
    {
        _il = il;
        _plan = plan;
        _kind = kind;
        _streams = streams;
        _operands = [.. Enumerable.Range(0, 4).Select(_ => il.DeclareLocal(kind.Vector))];
        _address = il.DeclareLocal(typeof(nint));
        _numbers = KeepField(nameof(HostMemory.Numbers));
        _slots = KeepField(nameof(HostMemory.Slots));
    }

    /// <summary>The method for a part. The streams are <see cref="Routine.Streams"/>.</summary>
    public static CompiledRoutine.Part Compile(VectorPlan plan, Range part, VectorKind kind, long streams)
    {
        Type[] signature = [typeof(HostMemory*), typeof(nint), typeof(nint), typeof(LoopState*)];

        // Only a method without an owner meets the JIT when its delegate is made. Any other would hold up its first caller.
        var method = new DynamicMethod("Routine", null, signature, restrictedSkipVisibility: true) { InitLocals = false };
        new VectorEmitter(method.GetILGenerator(), plan, kind, streams).Sweep(part.Start.Value, part.End.Value);
        return method.CreateDelegate<CompiledRoutine.Part>();
    }

    /// <summary>The loop over the candidates.</summary>
    private void Sweep(int start, int end)
    {
        KeepArrays(_plan.Code[start..end]);
        HashSet<int> hoisted = Hoist(start, end);
        Label top = _il.DefineLabel();
        _il.MarkLabel(top);
        for (int at = start; at < end; at++)
        {
            Instruction step = _plan.Code[at];
            if (_plan.IsInPlace(step))
            {
                continue;
            }

            if (step.Operation.IsControl())
            {
                Control(step, isLast: at == end - 1);
            }
            else if (!hoisted.Contains(at))
            {
                Emit(step, step.Operation == Operation.Store ? null : LocalsFor(step.Target));
            }

            Spill(at, step);
        }

        if (_plan.Parts.Length > 1)
        {
            Increase(_slots, _plan.Copies * _kind.Bytes);
        }

        _il.Emit(Ldarg, First);
        Add(_plan.Copies * _kind.Lanes);
        _il.Emit(Starg, First);
        _il.Emit(Ldarg, First);
        _il.Emit(Ldarg, End);
        _il.Emit(Blt, top);
        _il.Emit(Ret);
    }

    /// <summary>The JIT hoists nothing that reads memory, so what no candidate changes is computed before the loop.</summary>
    private HashSet<int> Hoist(int start, int end)
    {
        HashSet<int> hoisted = [];
        for (int at = start; at < end && hoisted.Count < MostHoisted; at++)
        {
            Instruction step = _plan.Code[at];
            bool IsReady(int k) => step[k] < 0 ? Operand.Frame(step[k]) == 0 : hoisted.Contains(step[k]);
            if (_plan.IsUniform[at] && step.Frame == 0 && Enumerable.Range(0, step.Arity).All(IsReady))
            {
                Emit(step, NewLocals(isUniform: true));
                hoisted.Add(at);
            }
        }

        return hoisted;
    }

    /// <summary>
    /// Stores what an instruction has made, if the plan says so. A spilled value is still read from its register by the next few
    /// instructions, which would otherwise wait for it to come back from memory.
    /// </summary>
    private void Spill(int at, Instruction step)
    {
        if (step.Operation.HasTarget() && _plan.IsStored(step.Target))
        {
            for (int copy = 0; copy < CopiesOf(step.Target); copy++)
            {
                PushSlotAddress(step.Target, copy);
                _il.Emit(Ldloc, _values[step.Target][copy]);
                _il.Emit(Stobj, _kind.Vector);
            }

            _spilling.AddRange(_plan.IsSpilled(step.Target) ? [(step.Target, at)] : []);
        }

        while (_spilling is [var (value, made), ..] && (at - made >= SpillDelay || step.Operation.IsControl()))
        {
            _values.Remove(value);
            _spilling.RemoveAt(0);
        }
    }

    /// <summary>An instruction for each copy, whose results go to some locals unless it is a store.</summary>
    private void Emit(Instruction step, LocalBuilder[]? target)
    {
        // A number is loaded once for all the copies.
        for (int k = 0; k < step.Arity; k++)
        {
            if (step[k] < 0)
            {
                PushRow(Operand.Frame(step[k]));
                Add(Operand.Offset(step[k]) * _kind.NumberBytes);
                _il.Emit(Ldobj, _kind.Number);
                _il.Emit(OpCodes.Call, _kind.Broadcast);
                _il.Emit(Stloc, _operands[k]);
            }
        }

        if (step.Operation is Operation.Load or Operation.Store)
        {
            FindLanes(step);
        }

        for (int copy = 0; copy < CopiesOf(step.Target); copy++)
        {
            if (target is null)
            {
                PushLanes(copy);
            }

            PushResult(step, copy);
            if (target is null)
            {
                _il.Emit(Stobj, _kind.Vector);
            }
            else
            {
                _il.Emit(Stloc, target[copy]);
            }
        }

        if (target is not null)
        {
            _values[step.Target] = target;
        }
    }

    private void PushResult(Instruction step, int copy)
    {
        switch (step.Operation)
        {
            case Operation.Load:
                PushLanes(copy);
                _il.Emit(Ldobj, _kind.Vector);
                break;
            case Operation.Individual:
                _il.Emit(Ldarg, First);
                Add(copy * _kind.Lanes);
                Call(nameof(IVectors<>.Individuals));
                break;
            case Operation.Read when step.Arity == 0:
                PushColumnStart(step);
                _il.Emit(Ldobj, _kind.Number);
                _il.Emit(OpCodes.Call, _kind.Broadcast);
                break;
            case Operation.Gather or Operation.Read:
                PushColumnStart(step);
                PushArrayField(step.Binding, nameof(HostColumn.Last));
                PushOperands(step, copy, ..1);
                Call(step.Operation.ToString());
                break;
            case Operation.Store or Operation.Copy or Operation.Carry:
                PushOperands(step, copy, ..1);
                break;
            case Operation.MulAdd when step.Negated != 0:
                PushNegatedMulAdd(step, copy);
                break;
            case var operation when operation.IsChoice():
                PushOperands(step, copy, ..2);
                _il.Emit(OpCodes.Call, _kind.Comparison(operation));
                PushOperands(step, copy, 2..4);
                _il.Emit(OpCodes.Call, _kind.Select);
                break;
            default:
                PushOperands(step, copy, ..step.Arity);
                Call(step.Operation.ToString());
                break;
        }
    }

    private void PushOperands(Instruction step, int copy, Range operands)
    {
        for (int k = operands.Start.Value; k < operands.End.Value; k++)
        {
            if (step[k] < 0 || _values.ContainsKey(step[k]))
            {
                _il.Emit(Ldloc, step[k] < 0 ? _operands[k] : _values[step[k]][copy]);
            }
            else
            {
                PushSlotAddress(step[k], _plan.IsUniform[step[k]] ? 0 : copy);
                _il.Emit(Ldobj, _kind.Vector);
            }
        }
    }

    /// <summary>With x86's own instruction, which takes vectors of a fixed width.</summary>
    private void PushNegatedMulAdd(Instruction step, int copy)
    {
        for (int k = 0; k < step.Arity; k++)
        {
            PushOperands(step, copy, k..(k + 1));
            CallIfAny(_kind.ToFixedWidth);
        }

        _il.Emit(OpCodes.Call, _kind.NegatedMulAdd(step.Negated));
        CallIfAny(_kind.FromFixedWidth);
    }

    private void CallIfAny(MethodInfo? method)
    {
        if (method is not null)
        {
            _il.Emit(OpCodes.Call, method);
        }
    }

    private int CopiesOf(int value) => _plan.IsUniform[value] ? 1 : _plan.Copies;

    private LocalBuilder[] LocalsFor(int value)
    {
        (int Slot, bool IsUniform) key = (_plan.Slots[value], _plan.IsUniform[value]);
        if (!_slotLocals.TryGetValue(key, out LocalBuilder[]? locals))
        {
            locals = NewLocals(key.IsUniform);
            _slotLocals[key] = locals;
        }

        return locals;
    }

    private LocalBuilder[] NewLocals(bool isUniform) => isUniform
        ? [.. Enumerable.Repeat(_il.DeclareLocal(_kind.Vector), _plan.Copies)]
        : [.. Enumerable.Range(0, _plan.Copies).Select(_ => _il.DeclareLocal(_kind.Vector))];

    private void Call(string name) => _il.Emit(OpCodes.Call, _kind.Method(name));
}
