using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>Vectors of 512 bits. <see cref="Vector{T}"/> stops at 256 even where the CPU has more.</summary>
internal readonly unsafe struct WideVectors<T> : IVectors<Vector512<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Count => Vector512<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Broadcast(void* number) => Vector512.Create(*(T*)number);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Constant(double value) => Vector512.Create(T.CreateTruncating(value));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Add(Vector512<T> a, Vector512<T> b) => a + b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Subtract(Vector512<T> a, Vector512<T> b) => a - b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Multiply(Vector512<T> a, Vector512<T> b) => a * b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Divide(Vector512<T> a, Vector512<T> b) => a / b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> MulAdd(Vector512<T> a, Vector512<T> b, Vector512<T> c) =>
        typeof(T) == typeof(double)
            ? Vector512.FusedMultiplyAdd(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>()
            : Vector512.FusedMultiplyAdd(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Negate(Vector512<T> a) => -a;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Abs(Vector512<T> a) => Vector512.Abs(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Sqrt(Vector512<T> a) => Vector512.Sqrt(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Floor(Vector512<T> a) =>
        typeof(T) == typeof(double)
            ? Vector512.Floor(a.As<T, double>()).As<double, T>()
            : Vector512.Floor(a.As<T, float>()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Lesser(Vector512<T> a, Vector512<T> b) =>
        Sse2.IsSupported ? Vector512.MinNative(a, b) : IfLess(a, b, a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Greater(Vector512<T> a, Vector512<T> b) =>
        Sse2.IsSupported ? Vector512.MaxNative(a, b) : IfLess(b, a, a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> IfLess(Vector512<T> a, Vector512<T> b, Vector512<T> c, Vector512<T> d) =>
        Vector512.ConditionalSelect(Vector512.LessThan(a, b), c, d);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> IfAtMost(Vector512<T> a, Vector512<T> b, Vector512<T> c, Vector512<T> d) =>
        Vector512.ConditionalSelect(Vector512.LessThanOrEqual(a, b), c, d);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> IfEqual(Vector512<T> a, Vector512<T> b, Vector512<T> c, Vector512<T> d) =>
        Vector512.ConditionalSelect(Vector512.Equals(a, b), c, d);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> CopySign(Vector512<T> a, Vector512<T> b) => Vector512.CopySign(a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> FlipSign(Vector512<T> a, Vector512<T> b) => a ^ (b << (8 * sizeof(T) - 1));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> ToExponent(Vector512<T> a) => a << Scalar.FractionBits<T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> FromExponent(Vector512<T> a) =>
        (a >>> Scalar.FractionBits<T>()) | Vector512.Create(T.CreateTruncating(1L << Scalar.FractionBits<T>()));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Individuals(nint first) => Vector512<T>.Indices + Vector512.Create(T.CreateTruncating(first));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Read(byte* column, int last, Vector512<T> index) =>
        Broadcast((T*)column + Math.Min((uint)Scalar.ToAnyInteger(index[0]), (uint)last));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<T> Gather(byte* column, int last, Vector512<T> index) =>
        Gathers.Wide(column, last, index.As<T, double>()).As<double, T>();
}
