using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>Vectors of the width that the runtime prefers, on any CPU.</summary>
internal readonly unsafe struct NativeVectors<T> : IVectors<Vector<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Count => Vector<T>.Count;

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Broadcast(void* number) => Vector.Create(*(T*)number);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Constant(double value) => Vector.Create(T.CreateTruncating(value));

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Add(Vector<T> a, Vector<T> b) => a + b;

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Subtract(Vector<T> a, Vector<T> b) => a - b;

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Multiply(Vector<T> a, Vector<T> b) => a * b;

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Divide(Vector<T> a, Vector<T> b) => a / b;

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> MulAdd(Vector<T> a, Vector<T> b, Vector<T> c) =>
        typeof(T) == typeof(double)
            ? Vector.FusedMultiplyAdd(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>()
            : Vector.FusedMultiplyAdd(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Negate(Vector<T> a) => -a;

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Abs(Vector<T> a) => Vector.Abs(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Sqrt(Vector<T> a) => Vector.SquareRoot(a);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Floor(Vector<T> a) =>
        typeof(T) == typeof(double)
            ? Vector.Floor(a.As<T, double>()).As<double, T>()
            : Vector.Floor(a.As<T, float>()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Lesser(Vector<T> a, Vector<T> b) => Sse2.IsSupported ? Vector.MinNative(a, b) : IfLess(a, b, a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Greater(Vector<T> a, Vector<T> b) =>
        Sse2.IsSupported ? Vector.MaxNative(a, b) : IfLess(b, a, a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> IfLess(Vector<T> a, Vector<T> b, Vector<T> c, Vector<T> d) =>
        Vector.ConditionalSelect(Vector.LessThan(a, b), c, d);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> IfAtMost(Vector<T> a, Vector<T> b, Vector<T> c, Vector<T> d) =>
        Vector.ConditionalSelect(Vector.LessThanOrEqual(a, b), c, d);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> IfEqual(Vector<T> a, Vector<T> b, Vector<T> c, Vector<T> d) =>
        Vector.ConditionalSelect(Vector.Equals(a, b), c, d);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> CopySign(Vector<T> a, Vector<T> b) => Vector.CopySign(a, b);

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> FlipSign(Vector<T> a, Vector<T> b) => a ^ (b << (8 * sizeof(T) - 1));

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> ToExponent(Vector<T> a) => a << Scalar.FractionBits<T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> FromExponent(Vector<T> a) =>
        (a >>> Scalar.FractionBits<T>()) | Vector.Create(T.CreateTruncating(1L << Scalar.FractionBits<T>()));

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Individuals(nint first) => Vector<T>.Indices + Vector.Create(T.CreateTruncating(first));

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Read(byte* column, int last, Vector<T> index) =>
        Broadcast((T*)column + Math.Min((uint)Scalar.ToAnyInteger(index[0]), (uint)last));

    [MethodImpl(AggressiveInlining)]
    public static Vector<T> Gather(byte* column, int last, Vector<T> index) =>
        Gathers.Native(column, last, index.As<T, double>()).As<double, T>();
}
