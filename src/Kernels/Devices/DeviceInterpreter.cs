using System.Numerics;
using System.Reflection;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>
/// Interprets a routine that is too long to wait for. Its slots are in global memory, and run across threads so that they
/// coalesce.
/// </summary>
internal sealed class DeviceInterpreter<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The most instructions that it has been seen to execute for each of a routine's.
    private const int Overhead = 44;

    private readonly DeviceKernel _kernel;
    private readonly MemoryBuffer1D<Instruction, Stride1D.Dense> _code;
    private readonly MemoryBuffer1D<TablePlace, Stride1D.Dense> _tables;
    private readonly StreamScratch<T> _slotScratch;
    private readonly StreamScratch<LoopState> _loopScratch;
    private readonly int _slots, _frames;

    // Enough to fill the device, if their slots fit and its watchdog allows.
    private readonly int _mostInALaunch;

    public DeviceInterpreter(Routine routine, TablePlace[] tables, Accelerator accelerator)
    {
        (Instruction[] code, _slots, _frames) = ScalarInterpreter.Prepare(routine);
        _slotScratch = new(accelerator);
        _loopScratch = new(accelerator);
        _kernel = DeviceKernel.Of(accelerator, Entry);
        _code = DeviceScope.Upload(accelerator, code);
        _tables = DeviceScope.Upload(accelerator, tables);
        long bytes = Math.Min(accelerator.MemorySize / 32, 1 << 30);
        long bytesEach = (long)Interop.SizeOf<T>() * _slots + Interop.SizeOf<LoopState>() * _frames;
        long filling = 2L * accelerator.MaxNumThreads;
        int allowed = new Watchdog(accelerator, routine.Precision).MostThreads(Overhead * routine.Work);
        _mostInALaunch = Population.Padded((int)Math.Clamp(Math.Min(bytes / bytesEach, allowed), 1, filling));
    }

    public static MethodInfo Entry => ((Action<Memory>)Interpret).Method;

    /// <summary>Queues all the candidates, and returns how many launches that took.</summary>
    public int Launch(AcceleratorStream stream, DeviceLaunch<T> launch)
    {
        // It grows in powers of two, so batches of varying size soon stop allocating.
        long threads = Math.Min(_mostInALaunch, BitOperations.RoundUpToPowerOf2((uint)launch.Count));
        var memory = new Memory
        {
            Instructions = _code.View,
            Tables = _tables.View,
            Numbers = launch.Numbers,
            Source = launch.Source,
            Target = launch.Target,
            Slots = _slotScratch.Reserve(stream, threads * _slots),
            Loops = _loopScratch.Reserve(stream, threads * _frames),
            Candidates = launch.Columns[FitnessKernel.Candidates],
            Results = launch.Columns[FitnessKernel.Results],
            Slopes = launch.Columns.ElementAtOrDefault(FitnessKernel.Slopes),
            OwnRows = launch.Columns.ElementAtOrDefault(FitnessKernel.OwnRows),
        };
        int launches = 0;
        for (; memory.First < launch.Count; memory.First += memory.Count, launches++)
        {
            if (launches > 0)
            {
                DeviceQueue.Flush(stream);
            }

            memory.Count = Math.Min(_mostInALaunch, launch.Count - memory.First);
            _kernel.Launch(stream, new Index2D(memory.Count, 1), memory);
        }

        return launches;
    }

    public void Dispose() => Drivers.Release(_code, _tables, _slotScratch, _loopScratch);

    internal static void Interpret(Memory memory)
    {
        if (Grid.GlobalIndex.X < memory.Count)
        {
            ScalarInterpreter.Run<T, Memory>(memory);
        }
    }

    internal struct Memory : IScalarMemory<T>
    {
        public ArrayView<Instruction> Instructions;
        public ArrayView<TablePlace> Tables;
        public ArrayView<T> Numbers, Source, Target, Slots;
        public ArrayView<LoopState> Loops;
        public DeviceColumn Candidates, Results, Slopes, OwnRows;

        /// <summary>The candidates of this launch.</summary>
        public int First, Count;

        public readonly int Length => Instructions.IntLength;

        public readonly int Lane => First + Thread;

        public readonly int LastLane => Candidates.Last;

        private static int Thread => Grid.GlobalIndex.X;

        public readonly Instruction Code(int at) => Instructions[at];

        public readonly T Number(long index) => Numbers[index];

        public readonly TablePlace Table(int index) => Tables[index];

        public readonly T Input(int binding, int column, int lane) => Source[lane + (binding == FitnessKernel.OwnRows
            ? OwnRows.Start + column * OwnRows.Stride
            : Candidates.Start + column * Candidates.Stride)];

        public readonly ref T Result(int binding, int column) => ref Target[Lane + (binding == FitnessKernel.Slopes
            ? Slopes.Start + column * Slopes.Stride
            : Results.Start + column * Results.Stride)];

        public readonly ref T Slot(int slot) => ref Slots[slot * Count + Thread];

        public readonly ref LoopState Loop(int frame) => ref Loops[frame * Count + Thread];
    }
}
