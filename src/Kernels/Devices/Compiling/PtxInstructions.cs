using System.Globalization;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Values;
using Register = ILGPU.Backends.RegisterAllocator<ILGPU.Backends.PTX.PTXRegisterKind>.HardwareRegister;

namespace CurveSwarm.Kernels;

/// <summary>
/// Writes the PTX for calls of <see cref="Scalar"/> and <see cref="DeviceMemory"/>. Every operation names its rounding, because
/// NVIDIA's assembler may fuse a multiplication and an addition that do not.
/// </summary>
internal sealed class PtxInstructions
{
    private readonly PTXCodeGenerator _generator;
    private readonly MethodCall _call;
    private readonly int _bits;

    private PtxInstructions(PTXCodeGenerator generator, MethodCall call)
    {
        _generator = generator;
        _call = call;
        _bits = call.Target.Source.GetGenericArguments().Contains(typeof(double)) ? 64 : 32;
    }

    /// <summary>ILGPU calls this, by its name.</summary>
    public static void Write(PTXBackend backend, PTXCodeGenerator generator, Value call) =>
        new PtxInstructions(generator, (MethodCall)call).WriteCall();

    private static string Name(Register register) => "%" + PTXRegisterAllocator.GetStringRepresentation(register);

    private void WriteCall()
    {
        string method = _call.Target.Source.Name;
        if (method == nameof(DeviceMemory.Store))
        {
            Line($"st.global.f{_bits} [{InRegister(0)}+{Bytes(1)}], {InRegister(2)}");
            return;
        }

        string result = Name(_generator.AllocateHardware(_call));
        string lines = method switch
        {
            nameof(Scalar.Apply) => Arithmetic((Operation)Constant(0), result),
            nameof(Scalar.FromInteger) => $"cvt.rn.f{_bits}.s32 {result}, {InRegister(0)}",
            nameof(Scalar.ToInteger) => $"cvt.rzi.s32.f{_bits} {result}, {InRegister(0)}",
            nameof(Scalar.MultiplyWide) => $"mul.wide.u32 {result}, {InRegister(0)}, {InRegister(1)}",
            nameof(Scalar.LeadingBits) => LeadingBits(result),
            nameof(DeviceMemory.AddAtomically) => $"atom.global.add.s32 {result}, [{InRegister(0)}], {InRegister(1)}",
            nameof(DeviceMemory.Load) => Load("ld.global", result),
            _ => Load("ld.global.nc", result),
        };
        Array.ForEach(lines.Split("; "), Line);
    }

    private string Arithmetic(Operation operation, string result)
    {
        string real = $"f{_bits} {result}", raw = $"b{_bits} {result}";
        string a = Number(1), b = Number(2), c = Number(3), d = Number(4);
        int fraction = _bits == 64 ? Scalar.FractionBits<double>() : Scalar.FractionBits<float>();
        long whole = _bits == 64 ? BitConverter.DoubleToInt64Bits(1L << fraction) : BitConverter.SingleToInt32Bits(1 << fraction);
        string Choice(string comparison, string yes, string no)
        {
            string holds = Name(_generator.AllocateRegister(BasicValueType.Int1, PTXRegisterKind.Predicate));
            return $"setp.{comparison}.f{_bits} {holds}, {a}, {b}; selp.{real}, {yes}, {no}, {holds}";
        }

        return operation switch
        {
            Operation.Add => $"add.rn.{real}, {a}, {b}",
            Operation.Subtract => $"sub.rn.{real}, {a}, {b}",
            Operation.Multiply => $"mul.rn.{real}, {a}, {b}",
            Operation.Divide => $"div.rn.{real}, {a}, {b}",
            Operation.MulAdd => $"fma.rn.{real}, {a}, {b}, {c}",
            Operation.Negate => $"neg.{real}, {a}",
            Operation.Abs => $"abs.{real}, {a}",
            Operation.Sqrt => $"sqrt.rn.{real}, {a}",
            Operation.Floor => $"cvt.rmi.f{_bits}.{real}, {a}",
            Operation.Lesser => Choice("lt", a, b),
            Operation.Greater => Choice("gt", a, b),
            Operation.IfLess => Choice("lt", c, d),
            Operation.IfAtMost => Choice("le", c, d),
            Operation.IfEqual => Choice("eq", c, d),
            Operation.CopySign => $"copysign.{real}, {b}, {a}",
            Operation.FlipSign => $"shl.{raw}, {InRegister(2)}, {_bits - 1}; xor.{raw}, {result}, {InRegister(1)}",
            Operation.ToExponent => $"shl.{raw}, {InRegister(1)}, {fraction}",
            Operation.FromExponent => $"shr.{raw}, {InRegister(1)}, {fraction}; or.{raw}, {result}, 0x{whole:X}",
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };
    }

    private string LeadingBits(string result)
    {
        string word = Name(_generator.AllocateInt32Register());
        return _bits == 64
            ? $"mov.b64 {result}, {InRegister(0)}"
            : $"mov.b32 {word}, {InRegister(0)}; cvt.u64.u32 {result}, {word}; shl.b64 {result}, {result}, 32";
    }

    private string Load(string instruction, string result)
    {
        if (Constant(2) == 0)
        {
            return $"{instruction}.f{_bits} {result}, [{InRegister(0)}+{Bytes(3)}]";
        }

        string address = Name(_generator.AllocatePlatformRegister(out _));
        return $"mad.wide.s32 {address}, {InRegister(1)}, {Bytes(2)}, {InRegister(0)}; "
            + $"{instruction}.f{_bits} {result}, [{address}+{Bytes(3)}]";
    }

    private int Constant(int argument) => _call[argument].ResolveAs<PrimitiveValue>()!.Int32Value;

    private string Bytes(int argument) => (Constant(argument) * (_bits / 8L)).ToString(CultureInfo.InvariantCulture);

    private string InRegister(int argument) => Name(_generator.EnsureHardwareRegister(_generator.LoadPrimitive(_call[argument])));

    /// <summary>A constant is written in place, where it costs a GPU no register and no load.</summary>
    private string Number(int argument) => _call[argument].ResolveAs<PrimitiveValue>() switch
    {
        null => InRegister(argument),
        var constant when _bits == 64 => $"0d{BitConverter.DoubleToInt64Bits(constant.Float64Value):X16}",
        var constant => $"0f{BitConverter.SingleToInt32Bits(constant.Float32Value):X8}",
    };

    private void Line(string instruction) => _generator.Builder.Append('\t').Append(instruction).AppendLine(";");
}
