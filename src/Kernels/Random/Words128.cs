using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>Four blocks, packed and in order, for NEON and for any CPU with nothing wider.</summary>
internal readonly unsafe struct Words128 : IWords<Vector128<uint>>
{
    public static int Blocks => 4;

    public static bool HoldsFourStates => AdvSimd.Arm64.IsSupported;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<uint> Counters(uint first) => Vector128<uint>.Indices + Broadcast(first);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<uint> Broadcast(ulong word) => Vector128.Create((uint)word);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<uint> Xor(Vector128<uint> a, Vector128<uint> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<uint> Xor(Vector128<uint> a, Vector128<uint> b, Vector128<uint> c) => a ^ (b ^ c);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<uint> Multiply(Vector128<uint> words, Vector128<uint> multiplier, out Vector128<uint> low)
    {
        Vector128<ulong> lower, upper;
        if (AdvSimd.Arm64.IsSupported)
        {
            lower = AdvSimd.MultiplyBySelectedScalarWideningLower(words.GetLower(), multiplier, 0);
            upper = AdvSimd.MultiplyWideningUpper(words, multiplier);
            low = AdvSimd.Arm64.UnzipEven(lower.AsUInt32(), upper.AsUInt32());
            return AdvSimd.Arm64.UnzipOdd(lower.AsUInt32(), upper.AsUInt32());
        }

        if (Sse2.IsSupported)
        {
            lower = Sse2.Multiply(Sse2.UnpackLow(words, words), multiplier);
            upper = Sse2.Multiply(Sse2.UnpackHigh(words, words), multiplier);
            low = Sse.Shuffle(lower.AsSingle(), upper.AsSingle(), 0b10_00_10_00).AsUInt32();
            return Sse.Shuffle(lower.AsSingle(), upper.AsSingle(), 0b11_01_11_01).AsUInt32();
        }

        lower = Vector128.WidenLower(words) * multiplier[0];
        upper = Vector128.WidenUpper(words) * multiplier[0];
        low = Vector128.Narrow(lower, upper);
        return Vector128.Narrow(lower >>> 32, upper >>> 32);
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreEarly(Vector128<uint> words, double* to)
    {
        Vector128<double> whole = Vector128.Create(Philox.FractionBase);
        ((Vector128.WidenLower(words).AsDouble() | whole) - whole).Store(to);
        ((Vector128.WidenUpper(words).AsDouble() | whole) - whole).Store(to + 2);
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreLate(Vector128<uint> words, double* to) => StoreEarly(words, to);
}
