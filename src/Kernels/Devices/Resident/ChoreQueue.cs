using System.Numerics;
using System.Runtime.InteropServices;
using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>
/// Joins chores into few launches. A phase with many threads is launched over the device. The rest wait here, and one block then
/// takes them in turn, since a barrier costs far less than a launch.
/// </summary>
/// <remarks>
/// Results cross a barrier in global memory only, since on OpenCL ILGPU's barrier fences nothing else.
/// </remarks>
internal sealed class ChoreQueue<T>(DeviceArena<T> arena)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostThreadsToJoin = 1024;

    private ChoreList _list;
    private int _count, _mostThreads;

    private Span<Chore> Waiting => MemoryMarshal.CreateSpan(ref _list.First, ChoreList.Length);

    /// <summary>Takes all the phases of a chore.</summary>
    public void Add(Chore chore)
    {
        for (int end = chore.End; chore.Phase < end; chore.Phase++)
        {
            int threads = ThreadsOf(chore);
            chore.End = chore.Phase + 1;
            if (threads > MostThreadsToJoin)
            {
                Flush();
                arena.Launch(DoChores, new(threads, 1), new ChoreList { First = chore });
                continue;
            }

            if (chore.Phase > 0 && _count > 0)
            {
                Waiting[_count - 1].End++;
            }
            else
            {
                if (_count == ChoreList.Length)
                {
                    Flush();
                }

                Waiting[_count++] = chore;
            }

            _mostThreads = Math.Max(_mostThreads, threads);
        }
    }

    /// <summary>Launches those that wait. It must come before anything else is queued on the arena.</summary>
    public void Flush()
    {
        if (_count > 0)
        {
            (ChoreList list, int threads) = (_list, _mostThreads);
            (_list, _count, _mostThreads) = (default, 0, 0);
            arena.LaunchBlocks(DoChores, new(1, 1), threads, list);
        }
    }

    /// <summary>With more than one phase to do, the grid must be a single block.</summary>
    /// <remarks>
    /// It is one loop, whose rounds each take as many threads of a phase as there are in the grid. Out of an inner loop, ILGPU
    /// would lift the set-up of every kind. And under OpenCL it miscompiles a loop that has more than one way round.
    /// </remarks>
    internal static void DoChores(ArrayView<T> numbers, ArrayView<int> integers, ChoreList list)
    {
        for (int index = 0, phases = 0, threads = 0; ;)
        {
            Chore chore = list.At(index);
            chore.Phase += phases;
            if (chore.Phase == chore.End)
            {
                return;
            }

            int thread = threads + Grid.GlobalIndex.X, end = ThreadsOf(chore);
            if (thread < end)
            {
                Do(numbers, integers, chore, thread);
            }

            Group.Barrier();
            threads += Grid.DimX * Group.DimX;
            int endsPhase = OneIf(threads >= end), endsChore = endsPhase * OneIf(chore.Phase + 1 == chore.End);
            threads *= 1 - endsPhase;
            phases = (phases + endsPhase) * (1 - endsChore);
            index += endsChore;
        }
    }

    private static int OneIf(bool condition) => condition ? 1 : 0;

    private static int ThreadsOf(Chore chore) => chore.Kind switch
    {
        ChoreKind.FindBest or ChoreKind.FindWorst => chore.ThreadsAt(chore.Phase),
        ChoreKind.CountRank => chore.Count,
        ChoreKind.SelectRank => RadixSelect<T>.ThreadsOf(chore),
        ChoreKind.MergeBests or ChoreKind.ReplaceBests => chore.Phase == 0 ? 1 : chore.Columns,
        ChoreKind.MeasureParts => chore.Parts * chore.Columns,
        ChoreKind.NumberFlags => chore.ThreadsAt(chore.Phase < chore.Parts ? chore.Phase : 0),
        _ => chore.Columns,
    };

    private static void Do(ArrayView<T> numbers, ArrayView<int> integers, Chore chore, int thread)
    {
        switch (chore.Kind)
        {
            case ChoreKind.FindBest or ChoreKind.FindWorst:
                RankingKernels<T>.Tournament(numbers, integers, chore, thread);
                break;
            case ChoreKind.CountRank:
                RankingKernels<T>.CountRank(numbers, chore, thread);
                break;
            case ChoreKind.SelectRank:
                RadixSelect<T>.Do(numbers, integers, chore, thread);
                break;
            case ChoreKind.MergeBests or ChoreKind.ReplaceBests when chore.Phase == 0:
                RowKernels<T>.ChooseBests(numbers, integers, chore);
                break;
            case ChoreKind.MergeBests or ChoreKind.ReplaceBests:
                RowKernels<T>.CopyBests(numbers, integers, chore, thread);
                break;
            case ChoreKind.MeasureParts:
                RowKernels<T>.MeasureParts(numbers, chore, thread);
                break;
            case ChoreKind.JoinExtents:
                RowKernels<T>.JoinExtents(numbers, chore, thread);
                break;
            case ChoreKind.NumberFlags when chore.Phase < chore.Parts:
                RowKernels<T>.CountFlags(numbers, integers, chore, thread);
                break;
            case ChoreKind.NumberFlags:
                RowKernels<T>.NumberFlags(numbers, integers, chore, thread);
                break;
            default:
                RowKernels<T>.Move(numbers, chore, thread);
                break;
        }
    }
}
