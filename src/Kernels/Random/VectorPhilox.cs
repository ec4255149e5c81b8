using static CurveSwarm.Kernels.Philox;

namespace CurveSwarm.Kernels;

/// <summary>Philox on vectors of blocks. It works on two at once, or four, because each round must wait for the last.</summary>
/// <remarks>
/// <see cref="Fill"/> inlines nearly as much as the JIT allows. After a change, look for calls in the disassembly of each width.
/// </remarks>
internal static unsafe class VectorPhilox<TVector, TWords>
    where TVector : unmanaged
    where TWords : struct, IWords<TVector>
{
    /// <summary>The individuals that two vectors of blocks serve. They are consecutive.</summary>
    private static int PairServes
    {
        [MethodImpl(AggressiveInlining)]
        get => 2 * Words * TWords.Blocks;
    }

    /// <summary>The first individual of a pair's second vector.</summary>
    private static int Second
    {
        [MethodImpl(AggressiveInlining)]
        get => TWords.Blocks < Spacing ? TWords.Blocks : Words * Spacing;
    }

    /// <summary>Does the part of the first two rounds that all the draws and variables of some individuals share.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Open(Philox random, int generation, int first, int count, byte* openings)
    {
        ReadOnlySpan<ulong> keys = random.Keys;
        var opening = (Opening*)openings;
        for (int at = 0; at < Population.Padded(count); at += Words * TWords.Blocks, opening++)
        {
            TVector counters = TWords.Counters((uint)(first + at) / Words);
            TVector high = TWords.Multiply(counters, TWords.Broadcast(Multiplier0), out TVector word3);
            TVector word2 = TWords.Xor(high, TWords.Broadcast((uint)generation ^ keys[1]));
            high = TWords.Multiply(word2, TWords.Broadcast(Multiplier1), out opening->Word1);
            opening->Word0 = TWords.Xor(high, TWords.Broadcast(keys[2]));
            opening->Word2 = TWords.Xor(word3, TWords.Broadcast(keys[3]));
        }
    }

    /// <summary>
    /// Some consecutive draws for opened individuals, each a stride after the last. The rounds leave memory idle, so the columns
    /// that are needed soon are fetched meanwhile.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Fill(
        Philox random, byte* openings, int variable, int firstDraw, int draws, int count,
        double* to, int stride, PrefetchList soon)
    {
        ReadOnlySpan<ulong> keys = random.Keys;
        TVector m0 = TWords.Broadcast(Multiplier0), m1 = TWords.Broadcast(Multiplier1);
        count = Population.Padded(count);
        for (int draw = 0, at = 0; draw < draws && count > 0;)
        {
            State c = default, d = default;
            Resume(openings, at, variable, firstDraw + draw, keys[0], out State a, out State b);
            double* one = to + draw * stride + at;
            soon.Fetch(draw, draws, at);
            MoveOn(ref draw, ref at, count);
            if (TWords.HoldsFourStates)
            {
                // If none is left for the second pair, it is not stored.
                Resume(openings, at, variable, firstDraw + draw, keys[0], out c, out d);
            }

            // Written out, since in a loop the JIT spends as many instructions on moving words between registers.
            Round(ref a, ref b, ref c, ref d, m0, m1, keys, 2);
            Round(ref a, ref b, ref c, ref d, m0, m1, keys, 3);
            Round(ref a, ref b, ref c, ref d, m0, m1, keys, 4);
            Round(ref a, ref b, ref c, ref d, m0, m1, keys, 5);
            Round(ref a, ref b, ref c, ref d, m0, m1, keys, 6);
            Round(ref a, ref b, ref c, ref d, m0, m1, keys, 7);
            Round(ref a, ref b, ref c, ref d, m0, m1, keys, 8);
            Round(ref a, ref b, ref c, ref d, m0, m1, keys, 9);
            a.Store(one);
            b.Store(one + Second);
            if (TWords.HoldsFourStates && draw < draws)
            {
                c.Store(to + draw * stride + at);
                d.Store(to + draw * stride + at + Second);
                MoveOn(ref draw, ref at, count);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Round(
        ref State a, ref State b, ref State c, ref State d, TVector m0, TVector m1, ReadOnlySpan<ulong> keys, int round)
    {
        TVector key0 = TWords.Broadcast(keys[2 * round]), key1 = TWords.Broadcast(keys[2 * round + 1]);
        a.Round(m0, m1, key0, key1);
        b.Round(m0, m1, key0, key1);
        if (TWords.HoldsFourStates)
        {
            c.Round(m0, m1, key0, key1);
            d.Round(m0, m1, key0, key1);
        }
    }

    /// <summary>A pair of states after two rounds. The products that the openings lack are the same in every block.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Resume(byte* openings, int at, int variable, int draw, ulong key, out State a, out State b)
    {
        Opening* pair = (Opening*)openings + (uint)at / (uint)(Words * TWords.Blocks);
        ulong first1 = (uint)draw * Multiplier1;
        ulong second0 = (uint)((first1 >> 32) ^ (uint)variable ^ key) * Multiplier0;
        TVector word0 = TWords.Broadcast(first1), word2 = TWords.Broadcast(second0 >> 32), word3 = TWords.Broadcast(second0);
        a = new(TWords.Xor(pair[0].Word0, word0), pair[0].Word1, TWords.Xor(pair[0].Word2, word2), word3);
        b = new(TWords.Xor(pair[1].Word0, word0), pair[1].Word1, TWords.Xor(pair[1].Word2, word2), word3);
    }

    [MethodImpl(AggressiveInlining)]
    private static void MoveOn(ref int draw, ref int at, int count)
    {
        at += PairServes;
        draw += at >= count ? 1 : 0;
        at = at >= count ? 0 : at;
    }

    /// <summary>The first three words after two rounds, still without what depends on the draw and the variable.</summary>
    private struct Opening
    {
        public TVector Word0, Word1, Word2;
    }

    [method: MethodImpl(AggressiveInlining)]
    private struct State(TVector w0, TVector w1, TVector w2, TVector w3)
    {
        private TVector _w0 = w0, _w1 = w1, _w2 = w2, _w3 = w3;

        [MethodImpl(AggressiveInlining)]
        public void Round(TVector m0, TVector m1, TVector key0, TVector key1)
        {
            TVector high0 = TWords.Multiply(_w0, m0, out TVector low0), high2 = TWords.Multiply(_w2, m1, out TVector low2);
            _w0 = TWords.Xor(high2, _w1, key0);
            _w2 = TWords.Xor(high0, _w3, key1);
            _w1 = low2;
            _w3 = low0;
        }

        [MethodImpl(AggressiveInlining)]
        public readonly void Store(double* to)
        {
            TWords.StoreLate(_w3, to + 3 * Spacing);
            TWords.StoreLate(_w2, to + 2 * Spacing);
            TWords.StoreEarly(_w1, to + Spacing);
            TWords.StoreEarly(_w0, to);
        }
    }
}
