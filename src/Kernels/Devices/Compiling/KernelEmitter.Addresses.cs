using System.Reflection.Emit;
using ILGPU;
using static System.Reflection.Emit.OpCodes;

namespace CurveSwarm.Kernels;

// Accesses to one array share a 64-bit origin, which is computed once. Each then adds only a 32-bit product to it.
internal sealed partial class KernelEmitter<T>
{
    private readonly Dictionary<OriginKey, LocalBuilder> _origins = [];

    /// <summary>The address that an access starts from: the thread's own lane, or for a gather the top of the column.</summary>
    private LocalBuilder Origin(Instruction step)
    {
        bool isOwn = step.Operation is Operation.Load or Operation.Store;
        var key = new OriginKey(step.Binding, isOwn, FirstColumn(step), step.Step, step.Frame);
        if (_origins.TryGetValue(key, out LocalBuilder? known))
        {
            return known;
        }

        // Each array has a view of its own, even of the same buffer, which tells a compiler that they do not overlap.
        bool isTarget = _form.IsSpread ? step.Binding != Spreading.Rows : _written.Contains(step.Binding);
        _kernel.PushAddress($"array{step.Binding}", launch => isTarget ? launch.Target : launch.Source);
        _kernel.Push($"start{step.Binding}", launch => launch.Columns[step.Binding].Start);
        if (_form.IsSpread)
        {
            _kernel.Push($"pitch{step.Binding}", launch => launch.Columns[step.Binding].Pitch);
            Call(typeof(DeviceThread), nameof(DeviceThread.AlongY));
        }

        if (isOwn)
        {
            _il.Emit(Ldloc, _lane);
            _il.Emit(Conv_I8);
            _il.Emit(Add);
        }

        if (_form.IsStep || step.Frame > 0 || key.Column != 0)
        {
            PushColumnOfOrigin(step);
            _il.Emit(Conv_I8);
            PushStride(step.Binding);
            _il.Emit(Conv_I8);
            _il.Emit(Mul);
            _il.Emit(Add);
        }

        LocalBuilder origin = StoreElement(typeof(long));
        _origins[key] = origin;
        return origin;
    }

    /// <summary>
    /// Loads share an origin in column 0, unless that would be too far from them, or a loop would move it out of its view.
    /// Any other access has an origin in its own column.
    /// </summary>
    private int FirstColumn(Instruction step) =>
        step.Operation != Operation.Load || _form.HasLongStride || step.Step < 0 ? step.Column : 0;

    private void PushColumnOfOrigin(Instruction step)
    {
        PushIntegers(FirstColumn(step));
        if (_form.IsStep)
        {
            Call(typeof(DeviceThread), nameof(DeviceThread.Variable));
            _il.Emit(Add);
        }

        if (step.Frame > 0)
        {
            _il.Emit(Ldloc, _loops[step.Frame].Round);
            PushIntegers(step.Step);
            _il.Emit(Mul);
            _il.Emit(Add);
        }
    }

    private void PushStride(int binding)
    {
        if (_form.HasLongStride)
        {
            _kernel.Push($"stride{binding}", launch => launch.Columns[binding].Stride);
        }
        else
        {
            _kernel.Push($"stride{binding}", launch => (int)launch.Columns[binding].Stride);
        }
    }

    /// <summary>Takes a view's address and an index from the stack, and keeps the address of that element.</summary>
    private LocalBuilder StoreElement(Type index)
    {
        LocalBuilder element = _il.DeclareLocal(typeof(T).MakeByRefType());
        _il.Emit(OpCodes.Call, typeof(ArrayView<T>).GetMethod("get_Item", [index])!);
        _il.Emit(Stloc, element);
        return element;
    }

    private void ForgetOrigins(int frame)
    {
        foreach (OriginKey key in _origins.Keys.Where(key => key.Frame == frame))
        {
            _origins.Remove(key);
        }
    }

    private readonly record struct OriginKey(int Binding, bool IsOwn, int Column, int Step, int Frame);
}
