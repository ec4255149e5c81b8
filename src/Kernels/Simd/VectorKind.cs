using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>A type of vector, with its <see cref="IVectors{TVector}"/>, its size in bytes and its lanes.</summary>
internal sealed class VectorKind(Type vector, Type operations, int bytes, int lanes)
{
    private readonly Dictionary<string, MethodInfo> _methods = [];

    public Type Vector => vector;

    public int Bytes => bytes;

    public int Lanes => lanes;

    public int NumberBytes => bytes / lanes;

    public MethodInfo Select => Intrinsic(nameof(Vector512.ConditionalSelect), 3);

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

    private MethodInfo Intrinsic(string name, int arity)
    {
        if (!_methods.TryGetValue(name, out MethodInfo? method))
        {
            Type owner =
                vector.GetGenericTypeDefinition() == typeof(Vector512<>) ? typeof(Vector512) : typeof(System.Numerics.Vector);
            method = owner.GetMethods()
                .Where(each => each.Name == name && each.GetParameters().Length == arity)
                .Select(each => each.IsGenericMethod ? each.MakeGenericMethod(vector.GenericTypeArguments) : each)
                .First(each => each.ReturnType == vector
                    && each.GetParameters().All(parameter => parameter.ParameterType == vector));
            _methods[name] = method;
        }

        return method;
    }
}
