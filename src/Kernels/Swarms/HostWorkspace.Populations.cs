using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

// What takes in a whole population: ranking it, summing it, and thinning it out.
internal sealed unsafe partial class HostWorkspace
{
    // The rough costs for an individual, which decide whether the work is shared among threads.
    private const double RankNanoseconds = 8, ScatterNanosecondsANumber = 0.3;

    private readonly HostSums _sums;
    private readonly WorkerTeam.Share _rankSegment, _scatter;
    private (Column Values, Segments Segments, Ranks Ranks) _ranking;
    private (Population Population, Column Targets) _scattering;

    public override void Rank(Column values, Segments segments, Ranks ranks)
    {
        Finish();
        ranks.Order.Owner.Allocate();
        ranks.Places.Owner.Allocate();
        ranks.Scratch.Owner.Allocate();
        _ranking = (values, segments, ranks);
        _team.RunItems(segments.Count, RankNanoseconds * segments.Length, _rankSegment);
    }

    public override void Sum(in WeightedSum sum)
    {
        Finish();
        _sums.Run(sum);
    }

    public override void Factorise(Covariances covariances, int count)
    {
        Finish();
        covariances.Factorise(count, _team);
    }

    public override void Correlate(Covariances covariances, Segments samples)
    {
        MakeWayFor(covariances);
        covariances.Prepare(samples);
        Enqueue(covariances);
    }

    public override void Scatter(Population population, Column targets, int count)
    {
        Finish();
        _scattering = (population, targets);
        _team.Run(count, ScatterNanosecondsANumber * population.Variables, _scatter, mostSharesEach: 1);
    }

    public override void DropWorst(Population population, Ranks ranks, int count, int kept)
    {
        Finish();
        Span<double> order = ranks.Order.Span, places = ranks.Places.Span;
        for (int i = kept; i < count; i++)
        {
            if (places[i] < kept)
            {
                int hole = (int)order[i];
                while (hole >= kept)
                {
                    hole = (int)order[hole];
                }

                order[(int)places[i]] = hole;
                Rows.Copy(population, i, population, hole);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void RankSegment(int segment)
    {
        (Column values, Segments segments, Ranks ranks) = _ranking;
        int first = segment * segments.Pitch, length = segments.Length;
        double* order = ranks.Order.Pointer + first, places = ranks.Places.Pointer + first;
        if (length < RadixSort.FewestWorthwhile)
        {
            Ranking.Count(values.Pointer + first, length, places);
            for (int i = 0; i < length; i++)
            {
                order[double.ConvertToIntegerNative<int>(places[i])] = first + i;
            }

            return;
        }

        Span<double> scratch = ranks.Scratch.Span.Slice(Ranks.ScratchEach * first, Ranks.ScratchEach * length);
        Span<(double Value, int Index)> ranked = MemoryMarshal.Cast<double, (double, int)>(scratch);
        RadixSort.Sort(values.Span.Slice(first, length), ranked);
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            order[rank] = first + ranked[rank].Index;
            places[ranked[rank].Index] = rank;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void ScatterSome(int thread, int start, int end)
    {
        (Population population, Column column) = _scattering;
        double* targets = column.Pointer;
        int* from = stackalloc int[HostSweep.Tile], to = stackalloc int[HostSweep.Tile];
        for (; start < end; start += HostSweep.Tile)
        {
            int moves = 0;
            for (int i = start; i < Math.Min(end, start + HostSweep.Tile); i++)
            {
                // The next individual overwrites this entry unless the count moves on.
                from[moves] = i;
                to[moves] = double.ConvertToIntegerNative<int>(targets[i]);
                moves += to[moves] >= 0 ? 1 : 0;
            }

            double* values = population.Pointer;
            for (int variable = 0; variable <= population.Variables; variable++, values += population.Stride)
            {
                for (int k = 0; k < moves; k++)
                {
                    values[to[k]] = values[from[k]];
                }
            }
        }
    }
}
