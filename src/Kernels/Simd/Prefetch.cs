using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>Asks for memory early. A kernel reads dozens of columns at once, more than the hardware follows by itself.</summary>
internal static unsafe class Prefetch
{
    /// <summary>A few arrays of this size stay in the last cache, where prefetching costs more than it saves.</summary>
    public const long LeastBytes = 4 << 20;

    /// <summary>The address may be past the end of an array: a prefetch never faults.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Line(void* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    /// <summary>A vector of candidates in each of some columns. Its width is a constant, so the test folds away.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Across(double* first, long stride, int columns, int width)
    {
        for (; columns > 0; columns--, first += stride)
        {
            Line(first);
            if (width > Pack.Count)
            {
                Line(first + Pack.Count);
            }
        }
    }

    /// <summary>
    /// Numbers that start on a cache line, into the second level, which follows more misses at once than the first.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Range(double* first, int count)
    {
        for (int i = 0; Sse.IsSupported && i < count; i += Pack.Count)
        {
            Sse.Prefetch1(first + i);
        }
    }
}
