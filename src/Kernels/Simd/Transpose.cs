using System.Runtime.Intrinsics;

namespace CurveSwarm.Kernels;

/// <summary>Turns rows into columns: element j of row i becomes element i of row j. Strides count numbers.</summary>
internal static unsafe class Transpose
{
    /// <summary>Whether it moves more than two numbers at a time.</summary>
    public static bool IsVectorised => Lanes.Bits > 128;

    [MethodImpl(AggressiveInlining)]
    public static void Copy(double* from, nint fromStride, double* to, nint toStride, int rows, int columns)
    {
        if (Lanes.Bits == 512)
        {
            Transpose<Vector512<double>, Lanes512>.Copy(from, fromStride, to, toStride, rows, columns);
        }
        else if (Lanes.Bits == 256)
        {
            Transpose<Vector256<double>, Lanes256>.Copy(from, fromStride, to, toStride, rows, columns);
        }
        else
        {
            Transpose<Vector128<double>, Lanes128>.Copy(from, fromStride, to, toStride, rows, columns);
        }
    }
}

/// <summary>Transposes in squares whose side is one vector.</summary>
internal static unsafe class Transpose<TVector, TLanes>
    where TVector : unmanaged
    where TLanes : struct, ILanes<TVector>
{
    [MethodImpl(AggressiveOptimization)]
    public static void Copy(double* from, nint fromStride, double* to, nint toStride, int rows, int columns)
    {
        int side = TLanes.Count;
        if (rows < side || columns < side)
        {
            for (int i = 0; i < rows; i++, from += fromStride)
            {
                double* target = to + i;
                for (int j = 0; j < columns; j++, target += toStride)
                {
                    *target = from[j];
                }
            }

            return;
        }

        // The last square each way overlaps the one before, so there are no tails.
        for (int row = 0; row < rows; row += side)
        {
            for (int column = 0; column < columns; column += side)
            {
                (int i, int j) = (Math.Min(row, rows - side), Math.Min(column, columns - side));
                Square(from + i * fromStride + j, fromStride, to + j * toStride + i, toStride);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Square(double* from, nint fromStride, double* to, nint toStride)
    {
        Zip(from, fromStride, out TVector even0, out TVector odd0);
        if (TLanes.Count == 2)
        {
            Store(even0, to);
            Store(odd0, to + toStride);
            return;
        }

        Zip(from + 2 * fromStride, fromStride, out TVector even1, out TVector odd1);
        if (TLanes.Count == 4)
        {
            Store(even0, even1, to, 2 * toStride);
            Store(odd0, odd1, to + toStride, 2 * toStride);
            return;
        }

        Zip(from + 4 * fromStride, fromStride, out TVector even2, out TVector odd2);
        Zip(from + 6 * fromStride, fromStride, out TVector even3, out TVector odd3);
        Store(even0, even1, even2, even3, to, 2 * toStride);
        Store(odd0, odd1, odd2, odd3, to + toStride, 2 * toStride);
    }

    /// <summary>Interleaves two rows, so that each pair of lanes holds a piece of one column.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Zip(double* from, nint stride, out TVector even, out TVector odd)
    {
        TVector upper = Unsafe.ReadUnaligned<TVector>(from), lower = Unsafe.ReadUnaligned<TVector>(from + stride);
        even = TLanes.ZipEven(upper, lower);
        odd = TLanes.ZipOdd(upper, lower);
    }

    /// <summary>Stores the vectors' first pairs as one row, their second pairs as the next, and so on.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Store(TVector a, TVector b, TVector c, TVector d, double* to, nint stride)
    {
        Store(TLanes.EvenPairs(a, b), TLanes.EvenPairs(c, d), to, 2 * stride);
        Store(TLanes.OddPairs(a, b), TLanes.OddPairs(c, d), to + stride, 2 * stride);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(TVector a, TVector b, double* to, nint stride)
    {
        Store(TLanes.EvenPairs(a, b), to);
        Store(TLanes.OddPairs(a, b), to + stride);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(TVector row, double* to) => Unsafe.WriteUnaligned(to, row);
}
