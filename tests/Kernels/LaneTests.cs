using System.Runtime.Intrinsics;

namespace CurveSwarm.Tests;

/// <summary>Host code that is written for every width, beside scalar code. Each width runs here, whatever the CPU.</summary>
public abstract unsafe class LaneTests
{
    private protected abstract Width Code { get; }

    [Fact]
    public void Philox_agrees_with_scalar_philox_and_writes_only_whole_granules() => RandomCurves.ForAll(40, random =>
    {
        const int Stride = 320, MostDraws = 3;
        var philox = new Philox(random.NextInt64() * 3);
        (int generation, int draw, int variable) = (random.Next(), random.Next(int.MaxValue - MostDraws), random.Next());
        (int first, int count, int draws) = (64 * random.Next(1 << 24), random.Next(257), 1 + random.Next(MostDraws));
        byte[] openings = new byte[Population.Padded(count) * Philox.OpeningBytes + 1];
        double[] numbers = new double[(MostDraws + 1) * Stride];
        fixed (byte* opened = openings)
        fixed (double* target = numbers)
        {
            Code.Open(philox, generation, first, count, opened);
            Code.Fill(philox, opened, variable, draw, draws, count, target, Stride, default);
        }

        double Expected(int k, int i) =>
            k < draws && i < Population.Padded(count) ? philox.At(generation, draw + k, variable, first + i) : 0;
        Assert.Equal(numbers.Select((_, at) => Expected(at / Stride, at % Stride)), numbers);
        Assert.Equal(0, openings[^1]);
    });

    [Fact]
    public void Transposing_moves_every_number_and_touches_no_other()
    {
        const int Stride = 27;
        double[] from = [.. Enumerable.Range(1, Stride * Stride).Select(i => (double)i)];
        int[] sizes = [0, 1, 2, 3, 4, 5, 7, 8, 9, 16, 21];
        foreach ((int rows, int columns) in sizes.SelectMany(_ => sizes, (rows, columns) => (rows, columns)))
        {
            double[] to = new double[from.Length];
            fixed (double* source = from, target = to)
            {
                Code.Transpose(source, Stride, target, Stride, rows, columns);
            }

            Assert.Equal(
                to.Select((_, at) => at / Stride < columns && at % Stride < rows ? from[at % Stride * Stride + at / Stride] : 0),
                to);
        }
    }

    [Fact]
    public void Narrowing_rounds_as_a_cast_does_and_touches_nothing_further() => RandomCurves.ForAll(60, random =>
    {
        double[] extremes = [1e300, -1e300, 1e-42, double.NaN, double.NegativeInfinity];
        double Number() => random.Next(8) == 0 ? extremes[random.Next(extremes.Length)] : random.NextDouble();
        (int count, int step, double offset) = (random.Next(70), 1 + random.Next(2), random.Next(2) * random.NextDouble());
        double[] from = [.. Enumerable.Range(0, count * step).Select(_ => Number())];
        float[] to = new float[count + 16];
        fixed (double* source = from)
        fixed (float* target = to)
        {
            Code.Narrow(source, step, offset, target, count);
        }

        Assert.Equal(to.Select((_, i) => i < count ? (float)(from[i * step] - offset) : 0), to);
    });

    private protected struct Width
    {
        public delegate*<Philox, int, int, int, byte*, void> Open;
        public delegate*<Philox, byte*, int, int, int, int, double*, int, PrefetchList, void> Fill;
        public delegate*<double*, nint, double*, nint, int, int, void> Transpose;
        public delegate*<double*, nint, double, float*, int, void> Narrow;

        public static Width Of<TDoubles, TLanes, TIntegers, TWords>()
            where TDoubles : unmanaged
            where TLanes : struct, ILanes<TDoubles>
            where TIntegers : unmanaged
            where TWords : struct, IWords<TIntegers> => new()
            {
                Open = &VectorPhilox<TIntegers, TWords>.Open,
                Fill = &VectorPhilox<TIntegers, TWords>.Fill,
                Transpose = &Transpose<TDoubles, TLanes>.Copy,
                Narrow = &Packing.Narrow<TDoubles, TLanes>,
            };
    }
}

public sealed class Lanes512Tests : LaneTests
{
    private protected override Width Code => Width.Of<Vector512<double>, Lanes512, Vector512<ulong>, Words512>();
}

public sealed class Lanes256Tests : LaneTests
{
    private protected override Width Code => Width.Of<Vector256<double>, Lanes256, Vector256<uint>, Words256>();
}

public sealed class Lanes128Tests : LaneTests
{
    private protected override Width Code => Width.Of<Vector128<double>, Lanes128, Vector128<uint>, Words128>();
}
