using System.Numerics;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>
/// A <see cref="BatchEvaluator"/> on an ILGPU accelerator, which can also score populations that are already there.
/// </summary>
/// <example><code>
/// using ILGPU.Runtime;
///
/// FitnessKernel bowl = FitnessKernel.Of(2, x => x[0] * x[0] + x[1] * x[1]);
/// Accelerator device = Devices.Open(Backend.IlgpuCpu);   // or Backend.Cuda, or Backend.Opencl
/// using var evaluator = new DeviceEvaluator(bowl, device);
/// using var columns = device.Allocate1D(new double[] { 1, 3, 2, 4 });   // the candidates (1, 2) and (3, 4)
/// using var fitness = device.Allocate1D&lt;double>(2);
/// evaluator.Evaluate&lt;double>(device.DefaultStream, columns.View, stride: 2, fitness.View);
/// device.Synchronize();
/// Console.WriteLine(string.Join(", ", fitness.GetAsArray1D()));   // 5, 25
/// </code></example>
public sealed class DeviceEvaluator : BatchEvaluator
{
    // A multiprocessor has 65,536 registers, and a thread of ours takes up to about 64.
    private const int MostOnAMultiprocessor = 1024;

    private readonly IDevicePipeline _pipeline;
    private bool _disposed;

    /// <summary>Compiles the kernel for an accelerator, unless it has been already.</summary>
    /// <param name="kernel">What to compute.</param>
    /// <param name="accelerator">From <see cref="Devices.Open"/>, or your own. It is not disposed with the evaluator.</param>
    /// <param name="precision">The arithmetic, and the element type of populations on the device.</param>
    /// <exception cref="DeviceException">The device lacks the precision, or cannot compile the kernel.</exception>
    public DeviceEvaluator(FitnessKernel kernel, Accelerator accelerator, Precision precision = Precision.Double)
        : this(kernel, accelerator, precision, threads: null, chunkBytes: null)
    {
    }

    internal DeviceEvaluator(FitnessKernel kernel, Accelerator accelerator, Precision precision, int? threads, long? chunkBytes)
        : base(kernel, Devices.BackendOf(accelerator.Device), precision)
    {
        CheckPrecision(accelerator.Name, Devices.HasDoublePrecision(accelerator.Device), precision);
        Accelerator = accelerator;
        _pipeline = Drivers.Guard<IDevicePipeline>(
            accelerator,
            $"prepare the kernel on {accelerator.Name}",
            () => precision == Precision.Double
                ? new DevicePipeline<double>(this, threads, chunkBytes)
                : new DevicePipeline<float>(this, threads, chunkBytes));
    }

    /// <summary>The accelerator that it runs on.</summary>
    public Accelerator Accelerator { get; }

    /// <summary>Whether a swarm that moves in from now on may run as CUDA graphs.</summary>
    internal bool Replays { get; set; } = Environment.GetEnvironmentVariable("CURVESWARM_CUDA_GRAPHS") != "0";

    /// <summary>How many threads keep the whole device busy. More only wait their turn.</summary>
    internal int ThreadsToFill => ThreadsToFillOf(Accelerator);

    /// <summary>How many candidates do. It is fewer if each has a long table to spread over threads.</summary>
    internal int CandidatesToFill => _pipeline.CandidatesToFill;

    /// <summary>
    /// Queues the scoring of a population in device memory, with no copy, and returns at once. Synchronise the stream before
    /// reading the fitness, using the evaluator in any other way, or disposing it.
    /// </summary>
    /// <typeparam name="T"><c>double</c> or <c>float</c>, to match the evaluator's precision.</typeparam>
    /// <param name="stream">The stream to queue the work on.</param>
    /// <param name="columns">Variable j of candidate i, at j × <paramref name="stride"/> + i.</param>
    /// <param name="stride">At least the number of candidates. A multiple of 32 coalesces best.</param>
    /// <param name="fitness">Receives a number for each candidate; its length is their count.</param>
    public void Evaluate<T>(AcceleratorStream stream, ArrayView<T> columns, long stride, ArrayView<T> fitness)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        ArgumentOutOfRangeException.ThrowIfLessThan(stride, fitness.Length);
        Int128 needed = (Variables - 1) * (Int128)stride + fitness.Length;
        ArgumentOutOfRangeException.ThrowIfLessThan(columns.Length, needed, nameof(columns));
        if (_pipeline is not DevicePipeline<T> pipeline)
        {
            throw new ArgumentException($"The evaluator was made for another precision than {typeof(T).Name}.", nameof(columns));
        }

        Guard(() => pipeline.Resident.Score(stream, Variables == 0 ? fitness : columns, stride, fitness));
    }

    // Not inlined, so that the simd back end never loads ILGPU.
    [MethodImpl(NoInlining)]
    internal static BatchEvaluator Open(FitnessKernel kernel, EvaluatorOptions options) => new DeviceEvaluator(
        kernel, Devices.Open(options.Backend, options.Device ?? 0), options.Precision, options.Threads, chunkBytes: null);

    /// <inheritdoc cref="ThreadsToFill"/>
    [MethodImpl(NoInlining)]
    internal static int ThreadsToFillOf(EvaluatorOptions options) =>
        ThreadsToFillOf(Devices.Open(options.Backend, options.Device ?? 0));

    /// <summary>Room on the device for an optimizer's populations, all zero.</summary>
    /// <exception cref="DeviceException">They cannot live there. The message is the reason alone.</exception>
    internal DeviceWorkspace OpenWorkspace(Frame frame, IReadOnlyList<Population> populations)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        ArgumentOutOfRangeException.ThrowIfNotEqual(frame.Rows.Variables, Variables);
        return _pipeline.OpenWorkspace(frame, populations);
    }

    /// <summary>
    /// Evaluators on up to so many devices that are like the first, which is its own. One that cannot be opened is left out.
    /// </summary>
    internal List<DeviceEvaluator> OpenTwins(int most)
    {
        List<DeviceEvaluator> twins = [];
        DeviceInfo[] all = most > 0 ? [.. Devices.Describe(Backend)] : [];
        foreach (DeviceInfo device in all.Skip(1))
        {
            try
            {
                if (twins.Count < most && device.IsGpu && device.ComputeUnits == all[0].ComputeUnits)
                {
                    twins.Add(new(Kernel, Devices.Open(Backend, device.Index), Precision));
                }
            }
            catch (DeviceException)
            {
                // Its islands go to the others.
            }
        }

        return twins;
    }

    /// <summary>Calls the driver with the device current, and names the device if that fails.</summary>
    internal void Guard(Action call) => Guard(call, static call => call());

    /// <summary>The same with no closure, for calls that each generation makes.</summary>
    internal void Guard<TState>(TState state, Action<TState> call)
    {
        using var scope = new DeviceScope(Accelerator);
        try
        {
            call(state);
        }
        catch (AcceleratorException error)
        {
            throw new DeviceException($"{Accelerator.Name} failed: {Drivers.Reason(error)}", error);
        }
    }

    internal static void CheckPrecision(string device, bool hasDoublePrecision, Precision precision)
    {
        if (precision == Precision.Double && !hasDoublePrecision)
        {
            throw new DeviceException($"{device} has no double precision. Ask for single precision, or choose another device.");
        }
    }

    private static int ThreadsToFillOf(Accelerator accelerator) =>
        accelerator.NumMultiprocessors * Math.Min(accelerator.MaxNumThreadsPerMultiprocessor, MostOnAMultiprocessor);

    private protected override BatchEvaluator OpenAlike(FitnessKernel kernel)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        return new DeviceEvaluator(kernel, Accelerator, Precision, Options?.Threads, chunkBytes: null);
    }

    private protected override void Score(HostBatch batch)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        Guard(() => TransferTicks += _pipeline.Score(batch));
    }

    private protected override void Release()
    {
        if (!_disposed)
        {
            _disposed = true;
            _pipeline.Dispose();
        }
    }
}
