using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace CurveSwarm.Kernels;

/// <summary>Two doubles, for NEON and for any CPU with nothing wider.</summary>
internal readonly unsafe struct Lanes128 : ILanes<Vector128<double>>
{
    public static int Count => 2;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    [MethodImpl(AggressiveInlining)]
    public static void Narrow(double* from, Vector128<double> offset, float* to) =>
        Vector128.Narrow(Vector128.Load(from) - offset, Vector128.Load(from + Count) - offset).Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> ZipEven(Vector128<double> a, Vector128<double> b) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b) : a.WithElement(1, b[0]);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> ZipOdd(Vector128<double> a, Vector128<double> b) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b) : b.WithElement(0, a[1]);

    // Each vector is a single pair.
    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> EvenPairs(Vector128<double> a, Vector128<double> b) => a;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<double> OddPairs(Vector128<double> a, Vector128<double> b) => b;
}
