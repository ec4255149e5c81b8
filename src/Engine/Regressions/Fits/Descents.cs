using System.Numerics;
using System.Runtime.InteropServices;

namespace CurveSwarm.Regressions;

/// <summary>Where one thread's attempts run.</summary>
/// <param name="Cpu">The threads that may share the rows of a long data set.</param>
/// <param name="Device">Any device.</param>
/// <param name="DeviceLanes">This thread's share of the lanes that fill it.</param>
internal sealed record FitPlace(EvaluatorOptions Cpu, EvaluatorOptions? Device = null, int DeviceLanes = 0);

/// <summary>Runs one thread's attempts in the lanes that suit their data. Those all give the same bits.</summary>
internal sealed class Descents(FitPlan plan, Workbench bench, FitPlace place) : IDisposable
{
    /// <summary>A data set with more rows than this has them spread over the lanes, and runs alone.</summary>
    public const int LongRows = 1024;

    private const int FewLanes = Pack.Count, ManyLanes = 2 * Pack.Count, MostKept = 8;

    private readonly Dictionary<(Own Own, int Rows, bool IsOnDevice), FitLanes> _lanes = [];
    private DataSet? _longData;

    public Workbench Bench => bench;

    /// <summary>Forgets the lanes that hold a long data set, which is about to become another.</summary>
    public void ForgetData() => Release(key => key.Own == Own.Nothing);

    /// <summary>Runs on the device if it is told to, or if there are enough attempts to be worth its latency.</summary>
    public void Run(List<Attempt> attempts, Leg leg, bool isOnDevice = false)
    {
        if (attempts.Count == 0)
        {
            return;
        }

        // Lanes that share their inputs are made anew for each call, which only many fits repay.
        SampleDesign? shared = leg.IsAppraised && attempts.Count > 4 * ManyLanes ? plan.Source.Shared : null;
        (Own Own, int Rows) KindOf(Attempt attempt) => attempt.Data.Count is var rows && rows > LongRows ? (Own.Nothing, rows)
            : attempt.Data.Design == shared ? (Own.Readings, rows)
            : (Own.Everything, Padded(rows));
        (Own Own, int Rows) first = KindOf(attempts[0]);
        if (first.Own != Own.Nothing && attempts.TrueForAll(attempt => KindOf(attempt) == first))
        {
            RunAlike(CollectionsMarshal.AsSpan(attempts), first.Own, first.Rows, leg, isOnDevice);
            return;
        }

        foreach (IGrouping<(Own Own, int Rows), Attempt> alike in attempts.GroupBy(KindOf))
        {
            foreach (Attempt[] some in alike.Chunk(alike.Key.Own == Own.Nothing ? 1 : attempts.Count))
            {
                RunAlike(some, alike.Key.Own, alike.Key.Rows, leg, isOnDevice);
            }
        }
    }

    public void Dispose() => Release(_ => true);

    /// <summary>Up by at most an eighth, so that data sets of like lengths share lanes.</summary>
    private static int Padded(int rows)
    {
        int step = Math.Max(4, (int)BitOperations.RoundUpToPowerOf2((uint)rows) / 16);
        return (rows + step - 1) / step * step;
    }

    private void RunAlike(ReadOnlySpan<Attempt> attempts, Own own, int rows, Leg leg, bool isOnDevice)
    {
        bool isMuchWork = own == Own.Nothing || attempts.Length > Math.Max(4 * ManyLanes, place.DeviceLanes / 8);
        isOnDevice = place.Device is not null && (isOnDevice || isMuchWork);
        DataSet data = attempts[0].Data;
        if (own == Own.Everything && !isOnDevice)
        {
            bench.Lanes(rows, attempts.Length > ManyLanes ? ManyLanes : FewLanes, data).Run(attempts, leg, plan);
            return;
        }

        if (own == Own.Nothing && data != _longData)
        {
            ForgetData();
            _longData = data;
        }

        if (!_lanes.TryGetValue((own, rows, isOnDevice), out FitLanes? lanes))
        {
            Release(_ => _lanes.Count >= MostKept);
            var form = new RowForm(bench.Model.Structure.Inputs, own == Own.Everything || data.Design.IsWeighted, own);
            int count = isOnDevice ? Math.Min(place.DeviceLanes, Population.Padded(attempts.Length)) : ManyLanes;
            lanes = new(bench.Model, form, rows, data, own == Own.Nothing ? 1 : count, isOnDevice ? place.Device! : place.Cpu);
            _lanes[(own, rows, isOnDevice)] = lanes;
        }

        lanes.Run(attempts, leg, plan);
    }

    private void Release(Func<(Own Own, int Rows, bool IsOnDevice), bool> isDone)
    {
        foreach ((Own, int, bool) key in _lanes.Keys.Where(isDone).ToArray())
        {
            _lanes[key].Dispose();
            _lanes.Remove(key);
        }
    }
}
