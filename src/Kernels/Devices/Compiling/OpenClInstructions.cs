using System.Globalization;
using ILGPU.Backends.OpenCL;
using ILGPU.IR;
using ILGPU.IR.Values;

namespace CurveSwarm.Kernels;

/// <summary>Writes the OpenCL C for calls of <see cref="Scalar"/> and <see cref="DeviceMemory"/>.</summary>
internal sealed class OpenClInstructions
{
    private readonly CLCodeGenerator _generator;
    private readonly MethodCall _call;
    private readonly bool _isDouble;

    private OpenClInstructions(CLCodeGenerator generator, MethodCall call)
    {
        _generator = generator;
        _call = call;
        _isDouble = call.Target.Source.GetGenericArguments().Contains(typeof(double));
    }

    private string Real => _isDouble ? "double" : "float";

    private string Raw => _isDouble ? "ulong" : "uint";

    /// <summary>ILGPU calls this, by its name.</summary>
    public static void Write(CLBackend backend, CLCodeGenerator generator, Value call) =>
        new OpenClInstructions(generator, (MethodCall)call).WriteCall();

    private void WriteCall()
    {
        string method = _call.Target.Source.Name;
        if (method == nameof(DeviceMemory.Store))
        {
            _generator.AppendIndent();
            _generator.Builder.AppendLine(CultureInfo.InvariantCulture, $"{Integer(0)}[{Integer(1)}] = {Number(2)};");
            return;
        }

        string expression = method switch
        {
            nameof(Scalar.Apply) => Arithmetic((Operation)_call[0].ResolveAs<PrimitiveValue>()!.Int32Value),
            nameof(Scalar.FromInteger) => $"({Real})(int){Integer(0)}",
            nameof(Scalar.ToInteger) => $"convert_int_sat({Number(0)})",
            nameof(Scalar.MultiplyWide) => $"(long)((ulong)(uint){Integer(0)} * (uint){Integer(1)})",
            nameof(Scalar.LeadingBits) => $"(long)((ulong)as_{Raw}({Number(0)}) << {(_isDouble ? 0 : 32)})",
            nameof(DeviceMemory.AddAtomically) => $"atomic_add((volatile __global int*){Integer(0)}, {Integer(1)})",
            _ => $"{Integer(0)}[(long){Integer(1)} * {Integer(2)} + {Integer(3)}]",
        };
        using CLCodeGenerator.StatementEmitter statement = _generator.BeginStatement(_generator.Allocate(_call));
        statement.AppendCommand(expression);
    }

    private string Arithmetic(Operation operation)
    {
        string a = Number(1), b = Number(2), c = Number(3), d = Number(4);
        int fraction = _isDouble ? Scalar.FractionBits<double>() : Scalar.FractionBits<float>();
        return operation switch
        {
            Operation.Add => $"{a} + {b}",
            Operation.Subtract => $"{a} - {b}",
            Operation.Multiply => $"{a} * {b}",
            Operation.Divide => $"{a} / {b}",
            Operation.MulAdd => $"fma({a}, {b}, {c})",
            Operation.Negate => $"-{a}",
            Operation.Abs => $"fabs({a})",
            Operation.Sqrt => $"sqrt({a})",
            Operation.Floor => $"floor({a})",
            Operation.Lesser => $"{a} < {b} ? {a} : {b}",
            Operation.Greater => $"{a} > {b} ? {a} : {b}",
            Operation.IfLess => $"{a} < {b} ? {c} : {d}",
            Operation.IfAtMost => $"{a} <= {b} ? {c} : {d}",
            Operation.IfEqual => $"{a} == {b} ? {c} : {d}",
            Operation.CopySign => $"copysign({a}, {b})",
            Operation.FlipSign => $"as_{Real}(as_{Raw}({a}) ^ (as_{Raw}({b}) << {(_isDouble ? 63 : 31)}))",
            Operation.ToExponent => $"as_{Real}(as_{Raw}({a}) << {fraction})",
            Operation.FromExponent => $"as_{Real}((as_{Raw}({a}) >> {fraction}) | as_{Raw}({Literal(1L << fraction)}))",
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };
    }

    private string Integer(int argument) => _call[argument].ResolveAs<PrimitiveValue>() is { } constant
        ? constant.Int32Value.ToString(CultureInfo.InvariantCulture)
        : _generator.Load(_call[argument]).VariableName;

    private string Number(int argument) => _call[argument].ResolveAs<PrimitiveValue>() is { } constant
        ? Literal(_isDouble ? constant.Float64Value : constant.Float32Value)
        : _generator.Load(_call[argument]).VariableName;

    /// <summary>ILGPU would write some constants as integers, and floats as doubles. These digits read back exactly.</summary>
    private string Literal(double value) => double.IsFinite(value)
        ? $"({value.ToString(_isDouble ? "e16" : "e8", CultureInfo.InvariantCulture)}{(_isDouble ? "" : "f")})"
        : $"(({Real}){(double.IsNaN(value) ? "NAN" : value > 0 ? "INFINITY" : "-INFINITY")})";
}
