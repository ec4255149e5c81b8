using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>Eight doubles, for AVX-512.</summary>
internal readonly unsafe struct Lanes512 : ILanes<Vector512<double>>
{
    private const byte FirstAndThird = 0b10_00_10_00, SecondAndFourth = 0b11_01_11_01;

    public static int Count => 8;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    [MethodImpl(AggressiveInlining)]
    public static void Narrow(double* from, Vector512<double> offset, float* to) =>
        Vector512.Narrow(Vector512.Load(from) - offset, Vector512.Load(from + Count) - offset).Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> ZipEven(Vector512<double> a, Vector512<double> b) => Avx512F.IsSupported
        ? Avx512F.UnpackLow(a, b)
        : Vector512.Create(Lanes256.ZipEven(a.GetLower(), b.GetLower()), Lanes256.ZipEven(a.GetUpper(), b.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> ZipOdd(Vector512<double> a, Vector512<double> b) => Avx512F.IsSupported
        ? Avx512F.UnpackHigh(a, b)
        : Vector512.Create(Lanes256.ZipOdd(a.GetLower(), b.GetLower()), Lanes256.ZipOdd(a.GetUpper(), b.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> EvenPairs(Vector512<double> a, Vector512<double> b) => Avx512F.IsSupported
        ? Avx512F.Shuffle4x128(a, b, FirstAndThird)
        : Vector512.Create(Lanes256.EvenPairs(a.GetLower(), a.GetUpper()), Lanes256.EvenPairs(b.GetLower(), b.GetUpper()));

    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> OddPairs(Vector512<double> a, Vector512<double> b) => Avx512F.IsSupported
        ? Avx512F.Shuffle4x128(a, b, SecondAndFourth)
        : Vector512.Create(Lanes256.OddPairs(a.GetLower(), a.GetUpper()), Lanes256.OddPairs(b.GetLower(), b.GetUpper()));
}
