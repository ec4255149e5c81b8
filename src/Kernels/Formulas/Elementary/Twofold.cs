namespace CurveSwarm.Kernels;

/// <summary>A number as the sum of a rounded part and what the rounding lost, which doubles its digits (Dekker, 1971).</summary>
internal readonly record struct Twofold(Term High, Term Low)
{
    public static Twofold operator -(Twofold a) => new(-a.High, -a.Low);

    /// <summary>a must be 0, or at least as large as b.</summary>
    public static Twofold operator +(Twofold a, Twofold b)
    {
        Twofold sum = Sum(a.High, b.High);
        return sum with { Low = sum.Low + Plus(a.Low, b.Low) };
    }

    public static Twofold operator *(Twofold a, Twofold b)
    {
        Term high = a.High * b.High;
        Term low = Term.MulAdd(a.High, b.High, -high);
        low = a.Low.IsZero ? low : Term.MulAdd(a.Low, b.High, low);
        low = b.Low.IsZero ? low : Term.MulAdd(a.High, b.Low, low);
        return new(high, low);
    }

    public static Twofold Exactly(Term a) => new(a, 0);

    public static Twofold Constant((double High, double Low) parts) => new(parts.High, parts.Low);

    public static Twofold Select(Condition condition, Twofold yes, Twofold no) =>
        new(Term.Select(condition, yes.High, no.High), Term.Select(condition, yes.Low, no.Low));

    /// <summary>a + b exactly, where a is 0 or at least as large as b.</summary>
    public static Twofold Sum(Term a, Term b)
    {
        Term high = a + b;
        return new(high, a - high + b);
    }

    /// <summary>a + b, whichever is larger.</summary>
    public static Twofold UnorderedSum(Twofold a, Twofold b)
    {
        Term high = a.High + b.High;
        Term fromB = high - a.High;
        Term lost = a.High - (high - fromB) + (b.High - fromB);
        return new(high, lost + Plus(a.Low, b.Low));
    }

    /// <summary>a × b + c, where c less the rounded result must be exact.</summary>
    public static Twofold MulAdd(Term a, Term b, Term c)
    {
        Term high = Term.MulAdd(a, b, c);
        return new(high, Term.MulAdd(a, b, c - high));
    }

    public static Twofold Quotient(Term a, Twofold b) => Quotient(Exactly(a), b);

    public static Twofold Quotient(Twofold a, Twofold b)
    {
        Term inverse = 1 / b.High;
        Term high = a.High * inverse;
        Term remainder = Term.MulAdd(-high, b.Low, Term.MulAdd(-high, b.High, a.High));
        return new(high, Plus(remainder, a.Low) * inverse);
    }

    private static Term Plus(Term a, Term b) => b.IsZero ? a : a.IsZero ? b : a + b;
}
