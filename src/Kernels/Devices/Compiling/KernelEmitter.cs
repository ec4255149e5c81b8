using System.Numerics;
using System.Reflection.Emit;
using static System.Reflection.Emit.OpCodes;

namespace CurveSwarm.Kernels;

/// <summary>
/// Writes a routine as the IL of an ILGPU kernel. Values become locals, and so registers; constants are written into the code;
/// and lanes run across threads, so that a warp's loads and stores coalesce.
/// </summary>
internal sealed partial class KernelEmitter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Routine _routine;
    private readonly KernelForm _form;
    private readonly KernelSignature<T> _kernel;
    private readonly ILGenerator _il;
    private readonly LocalBuilder _lane;
    private readonly int _copies;
    private readonly HashSet<int> _written;

    // For each operand, the local of each copy of the code. A uniform value has one local for them all.
    private readonly Dictionary<int, LocalBuilder[]> _values = [];
    private readonly Dictionary<int, LocalBuilder> _blockOfDraw = [];

    private KernelEmitter(Routine routine, KernelForm form)
    {
        _routine = routine;
        _form = form;
        _kernel = new(routine.Name);
        _il = _kernel.IL;
        _lane = _il.DeclareLocal(typeof(int));
        _copies = form.IsStep ? DeviceThread.Copies : 1;
        _written = [.. routine.Code.Where(step => step.Operation == Operation.Store).Select(step => step.Binding)];
    }

    public static KernelSignature<T> Emit(Routine routine, KernelForm form)
    {
        var emitter = new KernelEmitter<T>(routine, form);
        Label end = emitter.LeaveIfPastTheCount();
        bool[] isUniform = routine.Code.Uniformity();
        for (int at = 0; at < routine.Code.Length; at++)
        {
            emitter.Emit(routine.Code[at], isUniform[at]);
        }

        emitter._il.MarkLabel(end);
        emitter._il.Emit(Ret);
        return emitter._kernel;
    }

    private Label LeaveIfPastTheCount()
    {
        Label end = _il.DefineLabel();
        Call(typeof(DeviceThread), _form.IsStep ? nameof(DeviceThread.FirstIndividual) : nameof(DeviceThread.Candidate));
        if (!_form.IsStep && !_form.IsSpread)
        {
            _kernel.Push("first", launch => launch.First);
            _il.Emit(Add);
        }

        _il.Emit(Stloc, _lane);
        _il.Emit(Ldloc, _lane);
        _kernel.Push("count", launch => launch.Count);
        if (_form.IsStep)
        {
            _kernel.Push("limits", launch => launch.Source);
            _kernel.Push("limitAt", launch => launch.LimitAt);
            Call(typeof(DeviceThread), nameof(DeviceThread.Limited));
        }

        _il.Emit(Bge, end);
        return end;
    }

    private void Emit(Instruction step, bool isUniform)
    {
        if (step.Operation.IsControl())
        {
            Control(step);
            return;
        }

        bool isDraw = _form.IsStep && step.Operation == Operation.Load && step.Binding < Step.MostDraws;
        LocalBuilder? source = isDraw ? Block(step.Binding) : step.Operation.IsAccess() ? Origin(step) : null;
        var results = new LocalBuilder[_copies];
        for (int copy = 0; copy < (isUniform ? 1 : _copies); copy++)
        {
            if (isDraw)
            {
                PushFraction(source!, copy);
            }
            else
            {
                EmitCopy(step, source, copy);
            }

            if (step.Operation != Operation.Store)
            {
                results.AsSpan(copy).Fill(step.Operation == Operation.Carry ? _values[step.Target][copy] : NewLocal<T>());
                _il.Emit(Stloc, results[copy]);
            }
        }

        if (step.Operation != Operation.Store)
        {
            _values[step.Target] = results;
        }
    }

    private void EmitCopy(Instruction step, LocalBuilder? origin, int copy)
    {
        int offset = copy * DeviceThread.Spacing;
        switch (step.Operation)
        {
            case Operation.Load:
                _il.Emit(Ldloc, origin!);
                PushStride(step.Binding);
                _il.Emit(Conv_I4);
                PushIntegers(step.Column - FirstColumn(step), offset);
                bool mayChange = _form.IsStep || _written.Contains(step.Binding);
                Call(typeof(DeviceMemory), mayChange ? nameof(DeviceMemory.Load) : nameof(DeviceMemory.LoadUnchanging));
                break;
            case Operation.Gather or Operation.Read:
                _il.Emit(Ldloc, origin!);
                PushOperand(step.A, copy);
                _kernel.Push($"last{step.Binding}", launch => launch.Columns[step.Binding].Last);
                Call(typeof(Scalar), nameof(Scalar.GatherIndex));
                PushIntegers(1, 0);
                Call(typeof(DeviceMemory), nameof(DeviceMemory.Load));
                break;
            case Operation.Store:
                _il.Emit(Ldloc, origin!);
                PushIntegers(offset);
                PushOperand(step.A, copy);
                Call(typeof(DeviceMemory), nameof(DeviceMemory.Store));
                break;
            case Operation.Individual:
                _il.Emit(Ldloc, _lane);
                PushIntegers(offset);
                _il.Emit(Add);
                Call(typeof(Scalar), nameof(Scalar.FromInteger));
                break;
            case Operation.Copy or Operation.Carry:
                PushOperand(step.A, copy);
                break;
            default:
                PushIntegers((int)step.Operation);
                for (int k = 0; k < 4; k++)
                {
                    PushOperand(step[k], copy);
                }

                Call(typeof(Scalar), nameof(Scalar.Apply));
                break;
        }
    }

    private void PushOperand(int operand, int copy)
    {
        if (_values.TryGetValue(operand, out LocalBuilder[]? value))
        {
            _il.Emit(Ldloc, value[copy]);
            return;
        }

        int frame = Operand.Frame(operand), offset = Operand.Offset(operand);
        int firstConstant = _routine.Parameters + _routine.NumberArguments.Length;
        if (frame == 0 && offset < _routine.Parameters)
        {
            _kernel.Push($"parameter{offset}", launch => T.CreateTruncating(launch.Parameters[offset]));
        }
        else if (frame == 0 && offset >= firstConstant)
        {
            PushNumber(_routine.Constants[offset - firstConstant]);
        }
        else
        {
            // An argument is loaded once, and a cell once a round, where it is first needed.
            _il.Emit(Ldloc, frame == 0 ? Row(place: null) : _loops[frame].Row!);
            PushIntegers(0, 0, offset);
            Call(typeof(DeviceMemory), nameof(DeviceMemory.LoadUnchanging));
            _values[operand] = [.. Enumerable.Repeat(NewLocal<T>(), _copies)];
            _il.Emit(Dup);
            _il.Emit(Stloc, _values[operand][0]);
        }
    }

    private LocalBuilder Block(int draw)
    {
        if (!_blockOfDraw.TryGetValue(draw, out LocalBuilder? block))
        {
            block = NewLocal<PhiloxBlock>();
            _blockOfDraw[draw] = block;
            _kernel.Push("draws", launch => launch.Draws);
            PushIntegers(draw, _form.PairedDraws >> draw & 1);
            Call(typeof(DeviceThread), nameof(DeviceThread.Draw));
            _il.Emit(Stloc, block);
        }

        return block;
    }

    private void PushFraction(LocalBuilder block, int word)
    {
        int droppedBits = Math.Max(0, 31 - Scalar.FractionBits<T>());
        _il.Emit(Ldloc, block);
        _il.Emit(Ldfld, typeof(PhiloxBlock).GetField($"Word{word}")!);
        PushIntegers(droppedBits);
        PushNumber(Math.ScaleB(1, droppedBits - 32));
        PushNumber(0.5);
        Call(typeof(DeviceThread), nameof(DeviceThread.Fraction));
    }

    private void PushIntegers(params ReadOnlySpan<int> values)
    {
        foreach (int value in values)
        {
            _il.Emit(Ldc_I4, value);
        }
    }

    private void PushNumber(double value)
    {
        if (typeof(T) == typeof(double))
        {
            _il.Emit(Ldc_R8, value);
        }
        else
        {
            _il.Emit(Ldc_R4, (float)value);
        }
    }

    private LocalBuilder NewLocal<TLocal>() => _il.DeclareLocal(typeof(TLocal));

    private void Call(Type type, string name)
    {
        System.Reflection.MethodInfo method = type.GetMethod(name)!;
        _il.Emit(OpCodes.Call, method.IsGenericMethod ? method.MakeGenericMethod(typeof(T)) : method);
    }
}
