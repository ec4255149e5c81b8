using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>
/// Eight blocks, for AVX2. The words are packed, since sixteen registers would otherwise hold too few to hide a round's latency.
/// Words 0 and 1 are in the order 0 1 4 5 2 3 6 7, and words 2 and 3 in the order 0 4 1 5 2 6 3 7. So neither a multiply nor a
/// store moves anything between the halves of a vector.
/// </summary>
internal readonly unsafe struct Words256 : IWords<Vector256<uint>>
{
    public static int Blocks => 8;

    public static bool HoldsFourStates => false;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<uint> Counters(uint first) => Vector256.Create(0u, 1, 4, 5, 2, 3, 6, 7) + Broadcast(first);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<uint> Broadcast(ulong word) => Vector256.Create((uint)word);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<uint> Xor(Vector256<uint> a, Vector256<uint> b) => a ^ b;

    [MethodImpl(AggressiveInlining)]
    public static Vector256<uint> Xor(Vector256<uint> a, Vector256<uint> b, Vector256<uint> c) => a ^ (b ^ c);

    [MethodImpl(AggressiveInlining)]
    public static Vector256<uint> Multiply(Vector256<uint> words, Vector256<uint> multiplier, out Vector256<uint> low)
    {
        if (!Avx2.IsSupported)
        {
            low = Reorder(words) * multiplier;
            return HighHalves(Reorder(words), multiplier[0]);
        }

        Vector256<float> even = Avx2.Multiply(words, multiplier).AsSingle();
        Vector256<float> odd = Avx2.Multiply((words.AsUInt64() >>> 32).AsUInt32(), multiplier).AsSingle();
        low = Avx.Shuffle(even, odd, 0b10_00_10_00).AsUInt32();
        return Avx.Shuffle(even, odd, 0b11_01_11_01).AsUInt32();
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreEarly(Vector256<uint> words, double* to)
    {
        if (!Avx2.IsSupported)
        {
            StoreLate(Reorder(words), to);
            return;
        }

        Vector256<uint> exponents = Vector256.Create((uint)(BitConverter.DoubleToUInt64Bits(Philox.FractionBase) >> 32));
        (Avx2.UnpackLow(words, exponents).AsDouble() - Vector256.Create(Philox.FractionBase)).Store(to);
        (Avx2.UnpackHigh(words, exponents).AsDouble() - Vector256.Create(Philox.FractionBase)).Store(to + 4);
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreLate(Vector256<uint> words, double* to)
    {
        Vector256<double> whole = Vector256.Create(Philox.FractionBase);
        Vector256<uint> even = Avx2.IsSupported
            ? Avx2.Blend(words, whole.AsUInt32(), 0b1010_1010)
            : (words.AsUInt64() << 32 >>> 32 | whole.AsUInt64()).AsUInt32();
        (even.AsDouble() - whole).Store(to);
        ((words.AsUInt64() >>> 32 | whole.AsUInt64()).AsDouble() - whole).Store(to + 4);
    }

    private static Vector256<uint> HighHalves(Vector256<uint> words, ulong multiplier) =>
        Vector256.Narrow(Vector256.WidenLower(words) * multiplier >>> 32, Vector256.WidenUpper(words) * multiplier >>> 32);

    /// <summary>From either order to the other.</summary>
    private static Vector256<uint> Reorder(Vector256<uint> words) =>
        Vector256.Shuffle(words, Vector256.Create(0u, 2, 1, 3, 4, 6, 5, 7));
}
