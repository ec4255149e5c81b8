using System.Numerics;
using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

/// <summary>
/// Ranks many values, none of them NaN, without the mispredicted branches of a comparison sort. It sorts by the leading bits of
/// each value's place in their range, and compares only those that share these bits.
/// </summary>
internal static class RadixSort
{
    /// <summary>For fewer values, the counters cost more than they save.</summary>
    public const int FewestWorthwhile = 128;

    private const int Digits = 3, DigitBits = 8, Radix = 1 << DigitBits, IndexBits = 32;

    /// <summary>Fills a span of the same length with the values and their indices, from the best down.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Sort(ReadOnlySpan<double> values, Span<(double Value, int Index)> ranked)
    {
        // An entry is a key and an index in one word, so the result's own memory has room for two lists of them.
        Span<ulong> room = MemoryMarshal.Cast<(double, int), ulong>(ranked);
        Span<ulong> entries = room[..values.Length], spare = room[values.Length..];
        MakeEntries(values, entries);
        SortByDigit(entries, spare, 0);
        SortByDigit(spare, entries, 1);
        SortByDigit(entries, spare, 2);

        // The entries are now in the upper half, so a result overwrites only those that have been read.
        for (int i = 0, firstTie = 0; i < spare.Length; i++)
        {
            int index = (int)spare[i];
            bool isLastTie = i + 1 == spare.Length || spare[i + 1] >> IndexBits != spare[i] >> IndexBits;
            ranked[i] = (values[index], index);
            if (isLastTie && i > firstTie)
            {
                ranked[firstTie..(i + 1)].Sort();
            }

            firstTie = isLastTie ? i + 1 : firstTie;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void MakeEntries(ReadOnlySpan<double> values, Span<ulong> entries)
    {
        ulong least = ulong.MaxValue, most = 0;
        for (int i = 0; i < values.Length; i++)
        {
            // These bits are in the values' order. Adding 0 turns −0 into 0, which it ties with.
            long bits = BitConverter.DoubleToInt64Bits(values[i] + 0);
            entries[i] = (ulong)(bits ^ (bits >> 63 | long.MinValue));
            least = Math.Min(least, entries[i]);
            most = Math.Max(most, entries[i]);
        }

        int dropped = Math.Max(0, BitOperations.Log2(most - least) + 1 - Digits * DigitBits);
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = (entries[i] - least) >> dropped << IndexBits | (uint)i;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void SortByDigit(ReadOnlySpan<ulong> from, Span<ulong> to, int digit)
    {
        int shift = IndexBits + digit * DigitBits;
        Span<int> places = stackalloc int[Radix];
        places.Clear();
        foreach (ulong entry in from)
        {
            places[(byte)(entry >> shift)]++;
        }

        for (int k = 0, before = 0; k < Radix; k++)
        {
            (places[k], before) = (before, before + places[k]);
        }

        foreach (ulong entry in from)
        {
            to[places[(byte)(entry >> shift)]++] = entry;
        }
    }
}
