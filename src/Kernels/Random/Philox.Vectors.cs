using System.Runtime.Intrinsics;

namespace CurveSwarm.Kernels;

// The same numbers from the CPU's widest vectors.
internal sealed unsafe partial class Philox
{
    /// <summary>In a double from this up to twice this, the low 32 bits are the fraction.</summary>
    public const double FractionBase = 1 << 20;

    /// <summary>The room that <see cref="Open"/> needs for an individual, at any width: three 64-bit lanes a block.</summary>
    public const int OpeningBytes = 3 * sizeof(ulong) / Words;

    /// <summary>One draw for consecutive individuals. Both <paramref name="first"/> and their count are whole granules.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Fill(int generation, int draw, int variable, int first, Span<Pack> numbers)
    {
        const int Run = 4 * Population.Granule;
        byte* openings = stackalloc byte[Run * OpeningBytes];
        fixed (Pack* start = numbers)
        {
            for (int done = 0, count = numbers.Length * Pack.Count; done < count; done += Run)
            {
                Open(generation, first + done, Math.Min(Run, count - done), openings);
                Fill(openings, variable, draw, 1, Math.Min(Run, count - done), (double*)start + done, 0, default);
            }
        }
    }

    /// <inheritdoc cref="VectorPhilox{TVector, TWords}.Open"/>
    [MethodImpl(AggressiveInlining)]
    public void Open(int generation, int first, int count, byte* openings)
    {
        if (Lanes.Bits == 512)
        {
            VectorPhilox<Vector512<ulong>, Words512>.Open(this, generation, first, count, openings);
        }
        else if (Lanes.Bits == 256)
        {
            VectorPhilox<Vector256<uint>, Words256>.Open(this, generation, first, count, openings);
        }
        else
        {
            VectorPhilox<Vector128<uint>, Words128>.Open(this, generation, first, count, openings);
        }
    }

    /// <inheritdoc cref="VectorPhilox{TVector, TWords}.Fill"/>
    [MethodImpl(AggressiveInlining)]
    public void Fill(byte* openings, int variable, int draw, int draws, int count, double* to, int stride, PrefetchList soon)
    {
        if (Lanes.Bits == 512)
        {
            VectorPhilox<Vector512<ulong>, Words512>.Fill(this, openings, variable, draw, draws, count, to, stride, soon);
        }
        else if (Lanes.Bits == 256)
        {
            VectorPhilox<Vector256<uint>, Words256>.Fill(this, openings, variable, draw, draws, count, to, stride, soon);
        }
        else
        {
            VectorPhilox<Vector128<uint>, Words128>.Fill(this, openings, variable, draw, draws, count, to, stride, soon);
        }
    }
}
