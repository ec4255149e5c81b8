using System.Numerics;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>
/// Runs a routine with a thread for each candidate. If it is a fitness, and the candidates are too few to fill the device, it may
/// spread the rows of its tables over the threads instead. The bits are the same either way, by <see cref="RowOrder"/>.
/// </summary>
internal sealed class DeviceScorer<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostInALaunch = 1 << 30;

    private readonly Func<DeviceRoutine<T>> _load;
    private readonly DeviceSpread<T>? _spread;
    private readonly int _threadsToFill;
    private readonly bool _isTooLongWhole;
    private readonly DeviceColumn[] _arrays = new DeviceColumn[3];
    private DeviceRoutine<T>? _whole;

    /// <param name="device">Where it runs.</param>
    /// <param name="routine">What it runs.</param>
    /// <param name="fitness">The kernel whose routine that is, if any.</param>
    public DeviceScorer(DeviceEvaluator device, Routine routine, FitnessKernel? fitness)
    {
        _load = () => new(routine, device.Accelerator, isFitness: fitness is not null);
        _threadsToFill = device.ThreadsToFill;
        Work = routine.Work;
        _isTooLongWhole = !new Watchdog(device.Accelerator, routine.Precision).Allows(Work);

        // The pieces of a spread fitness take its offsets off themselves.
        if (fitness is { Routines.HasBlocks: true } && routine.Code == fitness.RoutineFor(routine.Precision).Code
            && Work > DeviceSpread<T>.LeastWork)
        {
            _spread = new(device, fitness);
        }

        // One that is spread may never be needed whole.
        _whole = SpreadsRows(1) ? null : _load();
    }

    /// <inheritdoc cref="Routine.Work"/>
    public double Work { get; }

    /// <inheritdoc cref="DeviceEvaluator.CandidatesToFill"/>
    public int CandidatesToFill => SpreadsRows(1) ? (_threadsToFill - 1) / _spread!.MostBlocks + 1 : _threadsToFill;

    /// <summary>
    /// Queues the scoring of as many candidates as there is fitness for, and returns how many launches that took.
    /// </summary>
    public int Score(AcceleratorStream stream, ArrayView<T> columns, long stride, ArrayView<T> fitness) =>
        Score(stream, columns, stride, fitness, fitness.Length);

    /// <summary>The same for so many, whose results are the fitness and then any slopes, in columns like their own.</summary>
    public int Score(AcceleratorStream stream, ArrayView<T> columns, long stride, ArrayView<T> results, long count)
    {
        int launches = 0;
        for (long start = 0; start < count; start += MostInALaunch)
        {
            (_arrays[0], _arrays[1], _arrays[2]) = (new(start, stride), new(start, 0), new(start + stride, stride));
            launches += Launch(stream, new()
            {
                Source = columns,
                Target = results,
                Columns = _arrays,
                Count = (int)Math.Min(MostInALaunch, count - start),
            });
        }

        return launches;
    }

    /// <inheritdoc cref="DeviceRoutine{T}.Launch"/>
    public int Launch(AcceleratorStream stream, DeviceLaunch<T> launch) =>
        SpreadsRows(launch.Count) && _spread!.TryReserve(stream, launch.Count)
            ? _spread.Launch(stream, launch)
            : (_whole ??= _load()).Launch(stream, launch);

    public void Dispose() => Drivers.Release(_whole, _spread);

    /// <summary>Compares the instructions that each way leaves to be run one after another, if a watchdog allows both.</summary>
    private bool SpreadsRows(int count) => count > 0 && _spread?.SerialWork(count) is { } spread
        && (_isTooLongWhole ? double.IsFinite(spread) : count < _threadsToFill && spread < Work);
}
