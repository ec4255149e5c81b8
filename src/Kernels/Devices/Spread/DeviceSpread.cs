using System.Numerics;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>
/// Runs a <see cref="Spreading"/> on a device. It copies the candidates to where there is room for the results of their folds,
/// runs each fold, and then the rest. Nothing is compiled or uploaded until it is first launched.
/// </summary>
internal sealed class DeviceSpread<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A fitness of fewer instructions cannot pay for the launches of even one fold.</summary>
    public const double LeastWork = 3 * WorkOfALaunch;

    // A launch takes about as long as one thread takes over so many instructions.
    private const double WorkOfALaunch = 2000;

    // Rows that each thread loads for itself cost more than rows that a whole warp shares.
    private const double Slowdown = 2;

    // The most numbers of scratch for the candidates, and for the results of their blocks.
    private const int MostScratch = 1 << 23;

    private readonly DeviceEvaluator _device;
    private readonly Routine _restRoutine;
    private readonly DeviceFold<T>[] _folds;
    private readonly int _variables, _columns;
    private readonly double _restWork;
    private readonly StreamScratch<T> _scratch;
    private DeviceKernel? _copy;
    private DeviceRoutine<T>? _rest;
    private DeviceColumn[] _arrays = [];

    public DeviceSpread(DeviceEvaluator device, FitnessKernel kernel)
    {
        Spreading spread = kernel.Routines.Spread(device.Precision);
        string name = kernel.RoutineFor(device.Precision).Name;
        _device = device;
        _scratch = new(device.Accelerator);
        _restRoutine = spread.Rest with { Name = $"{name}_Rest", Arguments = kernel.Arguments };
        _folds = [.. spread.Folds.Select(fold => new DeviceFold<T>(device.Accelerator, fold, kernel.Arguments, $"{name}_Rows"))];
        _variables = kernel.Variables;
        _columns = spread.Columns;
        _restWork = _restRoutine.Work;
    }

    /// <summary>The threads that one candidate has in its longest fold.</summary>
    public int MostBlocks => _folds.Max(fold => fold.Blocks);

    /// <summary>About how long so many candidates take, in the instructions of one thread, or +∞ if it cannot be done.</summary>
    public double SerialWork(int count)
    {
        double work = WorkOfALaunch + _restWork;
        foreach (DeviceFold<T> fold in _folds)
        {
            double waves = Slowdown * count * Math.Max(_device.Accelerator.WarpSize, fold.Blocks) / _device.ThreadsToFill;
            work += 2 * WorkOfALaunch + Math.Max(1, waves) * fold.WorkABlock;
        }

        return _folds.Length > 0 && (long)count * _columns <= MostScratch ? work : double.PositiveInfinity;
    }

    /// <summary>Takes the scratch space for so many candidates, unless the device cannot well spare it.</summary>
    public bool TryReserve(AcceleratorStream stream, int count)
    {
        long length = 0, rows = 0;
        foreach (DeviceFold<T> fold in _folds)
        {
            length = Math.Max(length, Math.Min(count, fold.MostAtOnce(MostScratch)) * fold.ScratchEach);
            rows += fold.NumbersToUpload;
        }

        // It grows in powers of two, so batches of varying size soon stop allocating.
        length = (long)BitOperations.RoundUpToPowerOf2((ulong)(length + (long)count * _columns));
        if (!_scratch.Holds(stream, length) && (length + rows) * Interop.SizeOf<T>() > Devices.Room(_device.Accelerator) / 2)
        {
            return false;
        }

        _scratch.Reserve(stream, length);
        return true;
    }

    /// <summary>Queues what the launch of the whole fitness would do, in space that is reserved. Returns the launches.</summary>
    public int Launch(AcceleratorStream stream, DeviceLaunch<T> launch)
    {
        int count = launch.Count, launches = 1;
        long trees = (long)count * _columns;
        ArrayView<T> scratch = _scratch[stream];
        var copy = new CandidateCopy { From = launch.Columns[FitnessKernel.Candidates], Count = count, Variables = _variables };
        _copy ??= DeviceKernel.Of(_device.Accelerator, ((Delegate)SpreadKernels<T>.CopyCandidates).Method);
        _copy.Launch(stream, new Index2D(Math.Max(1, count * _variables), 1), (launch.Source, scratch, copy));
        foreach (DeviceFold<T> fold in _folds)
        {
            for (int first = 0, most = fold.MostAtOnce(MostScratch); first < count; first += most)
            {
                if (first > 0)
                {
                    DeviceQueue.Flush(stream);
                }

                launches += fold.Launch(stream, scratch, new(first, count, Pitch: 1), Math.Min(most, count - first), trees);
            }
        }

        _rest ??= new(_restRoutine, _device.Accelerator);
        Array.Resize(ref _arrays, launch.Columns.Length);
        launch.Columns.CopyTo(_arrays, 0);
        _arrays[FitnessKernel.Candidates] = new(0, count);
        return launches + _rest.Launch(stream, new()
        {
            Source = scratch,
            Target = launch.Target,
            Columns = _arrays,
            Count = count,
        });
    }

    public void Dispose() => Drivers.Release([_rest, .. _folds, _scratch]);
}
