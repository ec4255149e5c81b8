using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>
/// The chore that finds the individual of some rank among many, a byte of its key at a time. A key is the two words of a value,
/// in an order that sorts as unsigned integers, and then its index.
/// </summary>
/// <remarks>
/// After a phase that clears the counts, each pass counts the next byte of the keys that match so far, adds up those counts by
/// sixteens, and chooses the byte that holds the rank. Once only one key matches, the next pass names it and the rest are idle.
/// </remarks>
internal static class RadixSelect<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Its state, from the start of the integers.</summary>
    public const int Integers = Counts + MostPasses * Digits;

    private const int Digits = 256, Bunch = 16, Words = 3, MostPasses = 4 * Words, PhasesAPass = 3;

    // The key so far, the rank that is left, the pass at which only one key matches, and the sums of bunches of counts.
    private const int Key = 0, RankLeft = Key + Words, LastPass = RankLeft + 1, Bunches = LastPass + 1, Counts = Bunches + Bunch;

    /// <summary>The chore, given its values and rank. Its columns are the bytes of an index.</summary>
    public static Chore Of(Chore chore) => chore with
    {
        Kind = ChoreKind.SelectRank,
        End = 1 + PhasesAPass * (Interop.SizeOf<T>() + int.Log2(chore.Count) / 8 + 1) + 1,
        Columns = int.Log2(chore.Count) / 8 + 1,
        Parts = chore.ThreadsAt(0),
    };

    public static int ThreadsOf(Chore chore)
    {
        int stage = (chore.Phase + PhasesAPass - 1) % PhasesAPass;
        return chore.Phase == 0 ? Digits : stage == 0 ? chore.Parts : stage == 1 ? Bunch : 1;
    }

    public static void Do(ArrayView<T> numbers, ArrayView<int> integers, Chore chore, int thread)
    {
        int pass = (chore.Phase - 1) / PhasesAPass, stage = (chore.Phase - 1) % PhasesAPass;
        if (chore.Phase == 0)
        {
            Begin(integers, chore, thread);
        }
        else if (stage == 0 & pass <= integers[LastPass])
        {
            CountDigits(numbers, integers, chore, pass, thread);
        }
        else if (stage == 1 & pass < integers[LastPass])
        {
            AddBunch(integers, pass, thread);
        }
        else if (stage == 2 & pass < integers[LastPass])
        {
            ChooseDigit(integers, chore, pass);
        }
    }

    private static void Begin(ArrayView<int> integers, Chore chore, int thread)
    {
        for (int at = thread; at < Integers; at += Digits)
        {
            integers[at] = at == RankLeft ? chore.Rank : at == LastPass ? MostPasses : 0;
        }
    }

    /// <summary>Which byte of the key a pass counts. Bytes that are 0 in every key are passed over.</summary>
    private static int ByteOf(Chore chore, int pass) =>
        pass < Interop.SizeOf<T>() ? pass : MostPasses - chore.Columns + pass - Interop.SizeOf<T>();

    private static void CountDigits(ArrayView<T> numbers, ArrayView<int> integers, Chore chore, int pass, int thread)
    {
        int knownHigh = integers[Key], knownLow = integers[Key + 1], knownIndex = integers[Key + 2];
        int at = ByteOf(chore, pass), counts = Counts + pass * Digits, run = 0, runDigit = 0;
        int highMask = Leading(at), lowMask = Leading(at - 4), indexMask = Leading(at - 8);
        bool isLast = pass == integers[LastPass];
        for (int k = thread; k < chore.Count; k += chore.Parts)
        {
            // Adding 0 turns −0 into 0, which it equals.
            T value = Scalar.Apply(Operation.Add, numbers[chore.From.Start + chore.First + k], T.Zero, T.Zero, T.Zero);
            long bits = Scalar.LeadingBits(value), ordered = bits ^ (bits >> 63 | long.MinValue);
            int high = (int)(ordered >> 32), low = Interop.SizeOf<T>() == sizeof(long) ? (int)ordered : 0;
            bool matches = (high & highMask) == knownHigh & (low & lowMask) == knownLow & (k & indexMask) == knownIndex;
            int digit = (at < 4 ? high : at < 8 ? low : k) >> Shift(at) & (Digits - 1);
            if (matches & isLast)
            {
                numbers[chore.To.Start] = Scalar.FromInteger<T>(chore.First + k);
            }
            else if (matches)
            {
                // Values often share their leading bytes. Adding a run at once spares the counter most of the contention.
                if (digit != runDigit & run > 0)
                {
                    DeviceMemory.AddAtomically(ref integers[counts + runDigit], run);
                    run = 0;
                }

                runDigit = digit;
                run++;
            }
        }

        if (run > 0)
        {
            DeviceMemory.AddAtomically(ref integers[counts + runDigit], run);
        }
    }

    private static void AddBunch(ArrayView<int> integers, int pass, int bunch)
    {
        int sum = 0;
        for (int k = 0; k < Bunch; k++)
        {
            sum += integers[Counts + pass * Digits + bunch * Bunch + k];
        }

        integers[Bunches + bunch] = sum;
    }

    private static void ChooseDigit(ArrayView<int> integers, Chore chore, int pass)
    {
        int left = integers[RankLeft], bunch = 0, counts = Counts + pass * Digits, at = ByteOf(chore, pass);
        for (; bunch < Bunch - 1 & left >= integers[Bunches + bunch]; bunch++)
        {
            left -= integers[Bunches + bunch];
        }

        int digit = bunch * Bunch;
        for (; digit < Digits - 1 & left >= integers[counts + digit]; digit++)
        {
            left -= integers[counts + digit];
        }

        integers[Key + at / 4] |= digit << Shift(at);
        integers[RankLeft] = left;
        integers[LastPass] = integers[counts + digit] == 1 ? pass + 1 : MostPasses;
    }

    /// <summary>How far up its word a byte of the key is.</summary>
    private static int Shift(int at) => 24 - 8 * (at & 3);

    /// <summary>The mask of a word's first bytes: none, some or all.</summary>
    private static int Leading(int bytes) => bytes <= 0 ? 0 : -1 << IntrinsicMath.Max(0, 32 - 8 * bytes);
}
