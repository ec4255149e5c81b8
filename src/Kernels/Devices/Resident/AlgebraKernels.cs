using System.Numerics;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>A <see cref="WeightedSum"/> in the arena's numbers.</summary>
internal struct DeviceSum
{
    /// <summary>The products are at −1 if there are none.</summary>
    public long Weights, Values, Sums, Products, Partials;

    public int Stride, ProductStride, Variables, Entries, IsSquared;
    public int Length, SegmentPitch, Parts, PartLength, Pitch;
}

/// <summary><see cref="Covariances"/> in the arena's numbers.</summary>
internal struct DeviceMatrices<T>
    where T : unmanaged
{
    public long Deviations, Entries, Roots, Normals, Steps;
    public int Size, Pitch, Stride, NormalStride, StepStride;

    /// <summary>The samples to correlate.</summary>
    public int Count, SamplePitch;

    public T Ridge;
}

/// <summary>Sums and covariance matrices on a device, rounded at the same places as on the host.</summary>
internal static class AlgebraKernels<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A thread for each entry of each part, with the segments along y. Neighbours read the same individuals at the same time.
    /// An only part needs no join.
    /// </summary>
    public static void SumParts(ArrayView<T> numbers, ArrayView<int> integers, DeviceSum sum)
    {
        int part = Grid.GlobalIndex.X / sum.Entries, entry = Grid.GlobalIndex.X % sum.Entries;
        int j = entry % sum.Variables, k = sum.Products < 0 ? j : entry / sum.Variables;
        if (part >= sum.Parts | j < k)
        {
            return;
        }

        int start = Grid.IdxY * sum.SegmentPitch + part * sum.PartLength;
        int end = start + IntrinsicMath.Min(sum.PartLength, sum.Length - part * sum.PartLength);
        T total = T.Zero;
        for (int first = start; first < end; first += WeightedSum.Block)
        {
            int stop = IntrinsicMath.Min(end, first + WeightedSum.Block);
            T lower = Add(TwoLanes(numbers, sum, j, k, first, stop), TwoLanes(numbers, sum, j, k, first + 1, stop));
            T upper = Add(TwoLanes(numbers, sum, j, k, first + 2, stop), TwoLanes(numbers, sum, j, k, first + 3, stop));
            total = Add(Add(lower, upper), total);
        }

        if (sum.Parts == 1)
        {
            Store(numbers, sum, j, k, total);
            return;
        }

        numbers[sum.Partials + ((long)Grid.IdxY * sum.Parts + part) * sum.Entries + entry] = total;
    }

    /// <summary>A thread for each entry, with the segments along y.</summary>
    public static void JoinParts(ArrayView<T> numbers, ArrayView<int> integers, DeviceSum sum)
    {
        int entry = Grid.GlobalIndex.X, j = entry % sum.Variables, k = sum.Products < 0 ? j : entry / sum.Variables;
        if (entry >= sum.Entries | j < k)
        {
            return;
        }

        T total = T.Zero;
        for (int part = 0; part < sum.Parts; part++)
        {
            total = Add(total, numbers[sum.Partials + ((long)Grid.IdxY * sum.Parts + part) * sum.Entries + entry]);
        }

        Store(numbers, sum, j, k, total);
    }

    /// <summary>A block for each matrix, along y, takes its columns in turn.</summary>
    public static void Factorise(ArrayView<T> numbers, ArrayView<int> integers, DeviceMatrices<T> matrices)
    {
        for (int k = 0; k < matrices.Size; k++)
        {
            for (int j = k + Group.IdxX; j < matrices.Size; j += Group.DimX)
            {
                FindRoot(numbers, matrices, j, k);
            }

            Group.Barrier();
        }
    }

    /// <summary>A thread for each sample, with the variables along y.</summary>
    public static void Correlate(ArrayView<T> numbers, ArrayView<int> integers, DeviceMatrices<T> matrices)
    {
        int i = Grid.GlobalIndex.X, j = Grid.IdxY;
        if (i >= matrices.Count)
        {
            return;
        }

        long row = matrices.Roots + (long)(i / matrices.SamplePitch) * matrices.Pitch + j;
        T sum = T.Zero;
        for (int k = 0; k <= j; k++)
        {
            T normal = numbers[matrices.Normals + (long)k * matrices.NormalStride + i];
            sum = MulAdd(numbers[row + (long)k * matrices.Stride], normal, sum);
        }

        numbers[matrices.Steps + (long)j * matrices.StepStride + i] = sum;
    }

    private static void Store(ArrayView<T> numbers, DeviceSum sum, int j, int k, T total)
    {
        long row = (long)Grid.IdxY * sum.Pitch + j;
        if (j == k)
        {
            numbers[sum.Sums + row] = total;
        }

        if (sum.Products >= 0)
        {
            numbers[sum.Products + (long)k * sum.ProductStride + row] = total;
        }
    }

    /// <summary>One entry of a factor. Each thread finds the pivot for itself, so none waits within a column.</summary>
    private static void FindRoot(ArrayView<T> numbers, DeviceMatrices<T> matrices, int j, int k)
    {
        long top = (long)Grid.IdxY * matrices.Pitch, own = (long)k * matrices.Stride + top + j;
        T deviation = numbers[matrices.Deviations + top + k], variance = Apply(Operation.Multiply, deviation, deviation);
        T pivot = variance, rest = numbers[matrices.Entries + own];
        for (int earlier = 0; earlier < k; earlier++)
        {
            long column = matrices.Roots + (long)earlier * matrices.Stride + top;
            T entry = numbers[column + k], negated = Scalar.Apply(Operation.Negate, entry, entry, entry, entry);
            pivot = MulAdd(negated, entry, pivot);
            rest = MulAdd(negated, numbers[column + j], rest);
        }

        T square = Add(Apply(Operation.Greater, pivot, T.Zero), Apply(Operation.Multiply, matrices.Ridge, variance));
        T root = Scalar.Apply(Operation.Sqrt, square, square, square, square), most = numbers[matrices.Deviations + top + j];
        T below = Apply(Operation.Multiply, rest, Apply(Operation.Divide, Scalar.FromInteger<T>(1), root));
        below = Apply(Operation.Lesser, Apply(Operation.Greater, below, Apply(Operation.Subtract, T.Zero, most)), most);
        numbers[matrices.Roots + own] = j == k ? root : below;
    }

    /// <summary>Two of a block's eight sums, which are four apart, added together.</summary>
    [MethodImpl(AggressiveInlining)]
    private static T TwoLanes(ArrayView<T> numbers, DeviceSum sum, int j, int k, int first, int end) =>
        Add(Lane(numbers, sum, j, k, first, end), Lane(numbers, sum, j, k, first + Pack.Count / 2, end));

    [MethodImpl(AggressiveInlining)]
    private static T Lane(ArrayView<T> numbers, DeviceSum sum, int j, int k, int first, int end)
    {
        T total = T.Zero;
        for (int i = first; i < end; i += Pack.Count)
        {
            T weight = numbers[sum.Weights + i];
            T weighted = Apply(Operation.Multiply, weight, numbers[sum.Values + (long)k * sum.Stride + i]);
            total = MulAdd(sum.IsSquared == 1 ? weighted : weight, numbers[sum.Values + (long)j * sum.Stride + i], total);
        }

        return total;
    }

    [MethodImpl(AggressiveInlining)]
    private static T Apply(Operation operation, T a, T b) => Scalar.Apply(operation, a, b, b, b);

    [MethodImpl(AggressiveInlining)]
    private static T Add(T a, T b) => Scalar.Apply(Operation.Add, a, b, b, b);

    [MethodImpl(AggressiveInlining)]
    private static T MulAdd(T a, T b, T c) => Scalar.Apply(Operation.MulAdd, a, b, c, c);
}
