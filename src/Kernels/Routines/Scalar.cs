using System.Numerics;
using ILGPU.IR.Intrinsics;

namespace CurveSwarm.Kernels;

/// <summary>
/// The arithmetic operations on one number, which every back end must match bit for bit. In a device kernel, a call of one of
/// these methods is replaced by the device's own instructions: see <see cref="PtxInstructions"/>.
/// </summary>
internal static class Scalar
{
    /// <summary>Operands that an operation does not have are ignored.</summary>
    [IntrinsicImplementation]
    public static T Apply<T>(Operation operation, T a, T b, T c, T d)
        where T : unmanaged, IFloatingPointIeee754<T> => operation switch
        {
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            Operation.Divide => a / b,
            Operation.MulAdd => T.FusedMultiplyAdd(a, b, c),
            Operation.Negate => -a,
            Operation.Abs => T.Abs(a),
            Operation.Sqrt => T.Sqrt(a),
            Operation.Floor => T.Floor(a),
            Operation.Lesser => a < b ? a : b,
            Operation.Greater => a > b ? a : b,
            Operation.IfLess => a < b ? c : d,
            Operation.IfAtMost => a <= b ? c : d,
            Operation.IfEqual => a == b ? c : d,
            Operation.CopySign => T.CopySign(a, b),

            // −a if the last bit of b is set.
            Operation.FlipSign => (Bits(b) & 1) == 1 ? -a : a,

            // The number whose exponent field is the low bits of a.
            Operation.ToExponent => FromBits<T>(Bits(a) << FractionBits<T>()),

            // The exponent field of a, as the low bits of the least number whose last bit stands for 1.
            Operation.FromExponent => FromBits<T>(Bits(a) >> FractionBits<T>() | Bits(T.ScaleB(T.One, FractionBits<T>()))),
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };

    [IntrinsicImplementation]
    public static T FromInteger<T>(int value)
        where T : unmanaged, IFloatingPointIeee754<T> => T.CreateTruncating(value);

    /// <summary>For a whole number that is in range.</summary>
    [IntrinsicImplementation]
    public static int ToInteger<T>(T value)
        where T : unmanaged, IFloatingPointIeee754<T> => int.CreateTruncating(value);

    /// <summary>On the CPU, in one instruction. A number that is out of range gives any integer.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int ToAnyInteger<T>(T value)
        where T : unmanaged => typeof(T) == typeof(double)
        ? double.ConvertToIntegerNative<int>(Unsafe.BitCast<T, double>(value))
        : float.ConvertToIntegerNative<int>(Unsafe.BitCast<T, float>(value));

    /// <summary>The index that a gather uses. Lanes in the padding may ask for any.</summary>
    public static int GatherIndex<T>(T index, int last)
        where T : unmanaged, IFloatingPointIeee754<T> => Math.Max(Math.Min(ToInteger(index), last), 0);

    /// <summary>The bits of a number, at the top of 64.</summary>
    [IntrinsicImplementation]
    public static long LeadingBits<T>(T value)
        where T : unmanaged, IFloatingPointIeee754<T> => (long)Bits(value) << (64 - 8 * Unsafe.SizeOf<T>());

    /// <summary>The whole product. ILGPU would multiply signed numbers, whose overflow OpenCL leaves undefined.</summary>
    [IntrinsicImplementation]
    public static ulong MultiplyWide(uint a, uint b) => (ulong)a * b;

    /// <summary>An operation on terms that are constants.</summary>
    public static double Fold<T>(Operation operation, Term[] operands)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T At(int k) => T.CreateTruncating(k < operands.Length ? operands[k].Constant : 0);
        return double.CreateTruncating(Apply(operation, At(0), At(1), At(2), At(3)));
    }

    [MethodImpl(AggressiveInlining)]
    public static int FractionBits<T>() => typeof(T) == typeof(double) ? 52 : 23;

    private static ulong Bits<T>(T value)
        where T : unmanaged => typeof(T) == typeof(double) ? Unsafe.BitCast<T, ulong>(value) : Unsafe.BitCast<T, uint>(value);

    private static T FromBits<T>(ulong bits)
        where T : unmanaged => typeof(T) == typeof(double) ? Unsafe.BitCast<ulong, T>(bits) : Unsafe.BitCast<uint, T>((uint)bits);
}
