using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static CurveSwarm.Kernels.Philox;

namespace CurveSwarm.Kernels;

/// <summary>Eight blocks, for AVX-512. Each word is the low half of a 64-bit lane, and the high half may be anything.</summary>
internal readonly unsafe struct Words512 : IWords<Vector512<ulong>>
{
    public static int Blocks => 8;

    public static bool HoldsFourStates => true;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<ulong> Counters(uint first) => Vector512<ulong>.Indices + Broadcast(first);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<ulong> Broadcast(ulong word) => Vector512.Create(word);

    [MethodImpl(AggressiveInlining)]
    public static Vector512<ulong> Xor(Vector512<ulong> a, Vector512<ulong> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<ulong> Xor(Vector512<ulong> a, Vector512<ulong> b, Vector512<ulong> c) =>
        Avx512F.IsSupported ? Avx512F.TernaryLogic(a, b, c, 0b1001_0110) : a ^ b ^ c;

    [MethodImpl(AggressiveInlining)]
    public static Vector512<ulong> Multiply(Vector512<ulong> words, Vector512<ulong> multiplier, out Vector512<ulong> low)
    {
        // If the condition were assigned straight to `low`, the JIT would send the later rounds through memory.
        Vector512<ulong> products =
            Avx512F.IsSupported ? Avx512F.Multiply(words.AsUInt32(), multiplier.AsUInt32()) : LowHalves(words) * multiplier;
        low = products;
        return products >>> 32;
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreEarly(Vector512<ulong> words, double* to) =>
        ((LowHalves(words) | Vector512.Create(FractionBase).AsUInt64()).AsDouble() - Vector512.Create(FractionBase)).Store(to);

    [MethodImpl(AggressiveInlining)]
    public static void StoreLate(Vector512<ulong> words, double* to) => StoreEarly(words, to);

    [MethodImpl(AggressiveInlining)]
    private static Vector512<ulong> LowHalves(Vector512<ulong> words) => words & Vector512.Create((ulong)uint.MaxValue);
}
