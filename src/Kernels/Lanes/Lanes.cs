using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>Picks the vectors for host code that is written for every width.</summary>
internal static class Lanes
{
    /// <summary>A constant to the JIT, which so compiles only one width of a caller that tests it.</summary>
    public static int Bits
    {
        [MethodImpl(AggressiveInlining)]
        get => Avx512F.IsSupported ? 512 : Avx2.IsSupported && Vector<byte>.Count >= 32 ? 256 : 128;
    }
}
