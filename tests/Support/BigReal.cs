using System.Numerics;

namespace CurveSwarm.Tests;

/// <summary>Digits × 2^Exponent, cut to 256 bits: enough for the plainest series to cancel and still beat a double.</summary>
internal readonly record struct BigReal(BigInteger Digits, int Exponent)
{
    private const int Bits = 256;

    public int Sign => Digits.Sign;

    /// <summary>About log₂ of its size, and very low for 0.</summary>
    public int Order => Digits.IsZero ? int.MinValue / 2 : Exponent + (int)Digits.GetBitLength();

    public static implicit operator BigReal(double value)
    {
        int exponent = value == 0 ? 0 : Math.ILogB(value) - 52;
        return new(new BigInteger(Math.ScaleB(value, -exponent)), exponent);
    }

    public static BigReal operator -(BigReal a) => new(-a.Digits, a.Exponent);

    public static BigReal operator +(BigReal a, BigReal b)
    {
        int exponent = Math.Max(a.Order, b.Order) - Bits;
        return a.Sign == 0 ? b : b.Sign == 0 ? a : new(a.DigitsAt(exponent) + b.DigitsAt(exponent), exponent);
    }

    public static BigReal operator -(BigReal a, BigReal b) => a + -b;

    public static BigReal operator *(BigReal a, BigReal b)
    {
        BigInteger digits = a.Digits * b.Digits;
        int excess = Math.Max(0, (int)digits.GetBitLength() - Bits);
        return new(digits >> excess, a.Exponent + b.Exponent + excess);
    }

    public static BigReal operator /(BigReal a, BigReal b)
    {
        int shift = Bits + (int)(b.Digits.GetBitLength() - a.Digits.GetBitLength());
        return new((a.Digits << shift) / b.Digits, a.Exponent - b.Exponent - shift);
    }

    /// <summary>By Newton's method, each step of which doubles the digits.</summary>
    public static BigReal Sqrt(BigReal a)
    {
        int half = a.Order / 2;
        BigReal root = ((BigReal)Math.Sqrt(a.Scaled(-2 * half).ToDouble())).Scaled(half);
        for (int step = 0; step < 3 && a.Sign != 0; step++)
        {
            root = (root + a / root).Scaled(-1);
        }

        return root;
    }

    /// <summary>The sum of a series, in which term n ≥ 1 is made from the one before.</summary>
    public static BigReal Series(BigReal first, Func<BigReal, int, BigReal> next)
    {
        BigReal sum = first, term = first;
        for (int n = 1; term.Sign != 0 && term.Order > sum.Order - Bits; n++)
        {
            term = next(term, n);
            sum += term;
        }

        return sum;
    }

    public BigReal Abs() => Sign < 0 ? -this : this;

    public BigReal Scaled(int doublings) => new(Digits, Exponent + doublings);

    public double ToDouble() => Sign == 0 ? 0 : Math.ScaleB((long)DigitsAt(Order - 62), Order - 62);

    private BigInteger DigitsAt(int exponent) => Digits << Exponent - exponent;
}
