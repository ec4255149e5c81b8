using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Kernels;

/// <summary>A number as the sum of a rounded part and what the rounding lost, which doubles its digits (Dekker, 1971).</summary>
internal readonly record struct Twofold(Term High, Term Low)
{
    /// <summary>a must be 0, or at least as large as b.</summary>
    public static Twofold operator +(Twofold a, Twofold b)
    {
        Twofold sum = Sum(a.High, b.High);
        return sum with { Low = sum.Low + (a.Low + b.Low) };
    }

    public static Twofold operator *(Twofold a, Twofold b)
    {
        Term high = a.High * b.High;
        Term low = MulAdd(a.High, b.High, -high);
        low = IsZero(a.Low) ? low : MulAdd(a.Low, b.High, low);
        low = IsZero(b.Low) ? low : MulAdd(a.High, b.Low, low);
        return new(high, low);
    }

    /// <summary>a + b exactly, where a is 0 or at least as large as b.</summary>
    public static Twofold Sum(Term a, Term b)
    {
        Term high = a + b;
        return new(high, a - high + b);
    }

    public static Twofold Quotient(Term a, Twofold b)
    {
        Term inverse = 1 / b.High;
        Term high = a * inverse;
        Term remainder = MulAdd(-high, b.Low, MulAdd(-high, b.High, a));
        return new(high, remainder * inverse);
    }

    private static bool IsZero(Term term) => term is { IsConstant: true, Constant: 0 };
}
