using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>Four doubles, for AVX2.</summary>
internal readonly unsafe struct Lanes256 : ILanes<Vector256<double>>
{
    public static int Count => 4;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    [MethodImpl(AggressiveInlining)]
    public static void Narrow(double* from, Vector256<double> offset, float* to) =>
        Vector256.Narrow(Vector256.Load(from) - offset, Vector256.Load(from + Count) - offset).Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> ZipEven(Vector256<double> a, Vector256<double> b) => Avx.IsSupported
        ? Avx.UnpackLow(a, b)
        : Vector256.Create(Lanes128.ZipEven(a.GetLower(), b.GetLower()), Lanes128.ZipEven(a.GetUpper(), b.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> ZipOdd(Vector256<double> a, Vector256<double> b) => Avx.IsSupported
        ? Avx.UnpackHigh(a, b)
        : Vector256.Create(Lanes128.ZipOdd(a.GetLower(), b.GetLower()), Lanes128.ZipOdd(a.GetUpper(), b.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> EvenPairs(Vector256<double> a, Vector256<double> b) => a.WithUpper(b.GetLower());

    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> OddPairs(Vector256<double> a, Vector256<double> b) => b.WithLower(a.GetUpper());
}
