namespace CurveSwarm.Kernels;

/// <summary>
/// The operations of a routine on one type of vector, each under the name of its <see cref="Operation"/>. A lane is a candidate.
/// Lanes never mix, so a candidate's result depends neither on its neighbours nor on the width.
/// </summary>
internal unsafe interface IVectors<TVector>
    where TVector : unmanaged
{
    /// <summary>How many lanes there are.</summary>
    static abstract int Count { get; }

    /// <summary>One number of the vector's own precision, in every lane.</summary>
    static abstract TVector Broadcast(void* number);

    static abstract TVector Constant(double value);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Subtract(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    static abstract TVector Divide(TVector a, TVector b);

    static abstract TVector MulAdd(TVector a, TVector b, TVector c);

    static abstract TVector Negate(TVector a);

    static abstract TVector Abs(TVector a);

    static abstract TVector Sqrt(TVector a);

    static abstract TVector Floor(TVector a);

    static abstract TVector Lesser(TVector a, TVector b);

    static abstract TVector Greater(TVector a, TVector b);

    static abstract TVector IfLess(TVector a, TVector b, TVector c, TVector d);

    static abstract TVector IfAtMost(TVector a, TVector b, TVector c, TVector d);

    static abstract TVector IfEqual(TVector a, TVector b, TVector c, TVector d);

    static abstract TVector CopySign(TVector a, TVector b);

    static abstract TVector FlipSign(TVector a, TVector b);

    static abstract TVector ToExponent(TVector a);

    static abstract TVector FromExponent(TVector a);

    static abstract TVector Individuals(nint first);

    /// <summary>A gather whose index is the same in every lane.</summary>
    static abstract TVector Read(byte* column, int last, TVector index);

    /// <summary>In double precision only, which is what optimizers use on a CPU.</summary>
    static abstract TVector Gather(byte* column, int last, TVector index);
}
