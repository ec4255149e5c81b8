namespace CurveSwarm.Kernels;

/// <summary>
/// What Philox needs of a vector that holds the same word of consecutive blocks. Each width lays the words out as its widening
/// multiply wants them. Like <see cref="ILanes{TVector}"/>, each runs on any CPU.
/// </summary>
/// <remarks>
/// A multiply may put the blocks in another order, if a second one puts them back. Words 0 and 1 then stay in the order of
/// <see cref="Counters"/>, and words 2 and 3 in the other, since a round makes each pair from a product of the other pair.
/// </remarks>
internal unsafe interface IWords<TVector>
    where TVector : unmanaged
{
    static abstract int Blocks { get; }

    /// <summary>Whether the registers hold the states of four vectors, and not only of two.</summary>
    static abstract bool HoldsFourStates { get; }

    static abstract TVector Counters(uint first);

    /// <summary>The low half of a number, in every block.</summary>
    static abstract TVector Broadcast(ulong word);

    static abstract TVector Xor(TVector a, TVector b);

    static abstract TVector Xor(TVector a, TVector b, TVector c);

    /// <summary>Returns the high halves of the products.</summary>
    static abstract TVector Multiply(TVector words, TVector multiplier, out TVector low);

    /// <summary>Stores word 0 or 1 of each block, over 2³².</summary>
    static abstract void StoreEarly(TVector words, double* to);

    /// <summary>Stores word 2 or 3 of each block, over 2³².</summary>
    static abstract void StoreLate(TVector words, double* to);
}
