using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>
/// Eight doubles, for host code that should read like its formula. It is one register with AVX-512 and several without,
/// and gives the same bits either way. Comparisons give masks, for <see cref="Select"/>.
/// </summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Pack(Vector512<double> vector)
{
    public const int Count = 8;

    private readonly Vector512<double> _v = vector;

    /// <summary>0, 1, …, 7.</summary>
    public static Pack Indices => new(Vector512<double>.Indices);

    // By halves, because without AVX-512 the whole vector's indexer would keep it in memory.
    public double this[int lane]
    {
        [MethodImpl(AggressiveInlining)]
        get => lane < Count / 2 ? _v.GetLower()[lane] : _v.GetUpper()[lane - Count / 2];
    }

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Pack(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Pack operator +(Pack a, Pack b) => new(a._v + b._v);

    [MethodImpl(AggressiveInlining)]
    public static Pack operator -(Pack a, Pack b) => new(a._v - b._v);

    [MethodImpl(AggressiveInlining)]
    public static Pack operator *(Pack a, Pack b) => new(a._v * b._v);

    [MethodImpl(AggressiveInlining)]
    public static Pack operator /(Pack a, Pack b) => new(a._v / b._v);

    [MethodImpl(AggressiveInlining)]
    public static Pack operator &(Pack a, Pack b) => new(a._v & b._v);

    [MethodImpl(AggressiveInlining)]
    public static Pack operator <(Pack a, Pack b) => new(Vector512.LessThan(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Pack operator >(Pack a, Pack b) => new(Vector512.GreaterThan(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Pack operator <=(Pack a, Pack b) => new(Vector512.LessThanOrEqual(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Pack operator >=(Pack a, Pack b) => new(Vector512.GreaterThanOrEqual(a._v, b._v));

    [MethodImpl(AggressiveInlining)]
    public static Pack IsFinite(Pack a) => new(Vector512.IsFinite(a._v));

    [MethodImpl(AggressiveInlining)]
    public static Pack Select(Pack mask, Pack yes, Pack no) => new(Vector512.ConditionalSelect(mask._v, yes._v, no._v));

    [MethodImpl(AggressiveInlining)]
    public static Pack MulAdd(Pack a, Pack b, Pack c) => new(Vector512.MultiplyAddEstimate(a._v, b._v, c._v));

    /// <summary>The lesser, or b if either is NaN.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Pack Min(Pack a, Pack b) => Sse2.IsSupported
        ? new(Vector512.MinNative(a._v, b._v))
        : Select(a < b, a, b);

    /// <summary>Gives both lanes of each pair the value of the first.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Pack FirstOfPair(Pack a) => new(Lanes512.ZipEven(a._v, a._v));

    [MethodImpl(AggressiveInlining)]
    public static Pack Load(ReadOnlySpan<double> values) => new(Vector512.Create(values));

    [MethodImpl(AggressiveInlining)]
    public void Store(Span<double> values) => _v.CopyTo(values);

    /// <summary>
    /// The dot product, added in an order that no vector width changes. That is not the order of a <see cref="WeightedSum"/>, and
    /// the results of Harris' hawks rest on it.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Pack sums = default;
        int i = 0;
        for (; i + Count <= left.Length; i += Count)
        {
            sums = MulAdd(Load(left[i..]), Load(right[i..]), sums);
        }

        double sum = sums[0] + sums[1] + (sums[2] + sums[3]) + (sums[4] + sums[5] + (sums[6] + sums[7]));
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    /// <summary>The sum of the lanes of each of four packs, in the order that <see cref="WeightedSum"/> gives.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector256<double> Totals(Pack a, Pack b, Pack c, Pack d)
    {
        if (!Avx.IsSupported)
        {
            static double Total(Vector256<double> lanes) => lanes[0] + lanes[1] + (lanes[2] + lanes[3]);
            return Vector256.Create(Total(a.Folded()), Total(b.Folded()), Total(c.Folded()), Total(d.Folded()));
        }

        Vector256<double> front = Avx.HorizontalAdd(a.Folded(), b.Folded()), back = Avx.HorizontalAdd(c.Folded(), d.Folded());
        return Avx.Permute2x128(front, back, 0x20) + Avx.Permute2x128(front, back, 0x31);
    }

    [MethodImpl(AggressiveInlining)]
    private Vector256<double> Folded() => _v.GetLower() + _v.GetUpper();
}
