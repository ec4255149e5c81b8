namespace CurveSwarm.Kernels;

/// <summary>
/// What host code needs of a vector of doubles, so that it is written once for every width. Each width runs on any CPU, though
/// slowly without its instructions, and all give the same bits.
/// </summary>
internal unsafe interface ILanes<TVector>
    where TVector : unmanaged
{
    static abstract int Count { get; }

    static abstract TVector Broadcast(double value);

    /// <summary>Stores two vectors' worth of numbers, less an offset, in single precision.</summary>
    static abstract void Narrow(double* from, TVector offset, float* to);

    /// <summary>a₀ b₀ a₂ b₂ …</summary>
    static abstract TVector ZipEven(TVector a, TVector b);

    /// <summary>a₁ b₁ a₃ b₃ …</summary>
    static abstract TVector ZipOdd(TVector a, TVector b);

    /// <summary>Counting in pairs of lanes, the even pairs of a and then those of b.</summary>
    static abstract TVector EvenPairs(TVector a, TVector b);

    /// <summary>The odd pairs of a and then those of b.</summary>
    static abstract TVector OddPairs(TVector a, TVector b);
}
