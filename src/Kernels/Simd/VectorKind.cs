using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>A type of vector, with its <see cref="IVectors{TVector}"/>, its size in bytes and its lanes.</summary>
internal sealed class VectorKind(Type vector, Type operations, int bytes, int lanes)
{
    private readonly Dictionary<string, MethodInfo> _methods = [];

    public Type Vector => vector;

    public Type Number => vector.GenericTypeArguments[0];

    public int Bytes => bytes;

    public int Lanes => lanes;

    public int NumberBytes => bytes / lanes;

    public MethodInfo Broadcast => Find(Owner, nameof(Vector512.Create), Number);

    public MethodInfo Select => Intrinsic(nameof(Vector512.ConditionalSelect), 3);

    /// <summary>Whether <see cref="NegatedMulAdd"/> can be used. The JIT does not find those instructions by itself.</summary>
    public bool HasNegatedMulAdds => IsWide ? Avx512F.IsSupported : Fma.IsSupported && bytes <= Vector256<byte>.Count;

    /// <summary>The conversions to and from the vectors that x86's instructions take, unless those are these.</summary>
    public MethodInfo? ToFixedWidth => IsWide ? null : Find(FixedOwner, $"As{FixedOwner.Name}", vector);

    /// <inheritdoc cref="ToFixedWidth"/>
    public MethodInfo? FromFixedWidth => IsWide ? null : Find(FixedOwner, nameof(Vector256.AsVector), FixedWidth);

    private bool IsWide => vector.GetGenericTypeDefinition() == typeof(Vector512<>);

    private Type Owner => IsWide ? typeof(Vector512) : typeof(System.Numerics.Vector);

    private Type FixedOwner => bytes == Vector256<byte>.Count ? typeof(Vector256) : typeof(Vector128);

    private Type FixedWidth => ToFixedWidth?.ReturnType ?? vector;

    /// <summary>
    /// The method of that name in <see cref="IVectors{TVector}"/>, or the intrinsic that it stands for. Inlining one that has a
    /// branch costs the JIT a temporary, and with too many of those it stops inlining, and the code runs ten times slower.
    /// </summary>
    public MethodInfo Method(string name) => name switch
    {
        nameof(Operation.MulAdd) => Intrinsic(nameof(Vector512.FusedMultiplyAdd), 3),
        nameof(Operation.Floor) => Intrinsic(name, 1),
        nameof(Operation.Lesser) when Sse2.IsSupported => Intrinsic(nameof(Vector512.MinNative), 2),
        nameof(Operation.Greater) when Sse2.IsSupported => Intrinsic(nameof(Vector512.MaxNative), 2),
        _ => operations.GetMethod(name)!,
    };

    public MethodInfo Comparison(Operation operation) => Intrinsic(
        operation switch
        {
            Operation.IfLess => nameof(Vector512.LessThan),
            Operation.IfAtMost => nameof(Vector512.LessThanOrEqual),
            _ => nameof(Vector512.Equals),
        },
        2);

    public MethodInfo NegatedMulAdd(Signs negated)
    {
        string name = negated switch
        {
            Signs.Product => nameof(Fma.MultiplyAddNegated),
            Signs.Addend => nameof(Fma.MultiplySubtract),
            _ => nameof(Fma.MultiplySubtractNegated),
        };
        return Find(IsWide ? typeof(Avx512F) : typeof(Fma), IsWide ? $"Fused{name}" : name, FixedWidth, FixedWidth, FixedWidth);
    }

    private MethodInfo Intrinsic(string name, int arity) => Find(Owner, name, [.. Enumerable.Repeat(vector, arity)]);

    private MethodInfo Find(Type owner, string name, params Type[] operands)
    {
        if (!_methods.TryGetValue(name, out MethodInfo? method))
        {
            // A comparison has a second form, which gives a mask of integers.
            method = owner.GetMethods()
                .Where(each => each.Name == name && each.GetParameters().Length == operands.Length)
                .Select(each => each.IsGenericMethod ? each.MakeGenericMethod(Number) : each)
                .First(each => each.ReturnType.GenericTypeArguments is [Type element] && element == Number
                    && each.GetParameters().Select(parameter => parameter.ParameterType).SequenceEqual(operands));
            _methods[name] = method;
        }

        return method;
    }
}
