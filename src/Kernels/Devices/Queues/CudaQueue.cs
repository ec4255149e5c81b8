using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using static ILGPU.Runtime.Cuda.CudaException;

namespace CurveSwarm.Kernels;

/// <summary>A CUDA stream. If it replays, launches are held back until the next flush, copy or wait.</summary>
internal sealed unsafe class CudaQueue : DeviceQueue
{
    private readonly CudaStream _stream;
    private readonly CudaReplay? _replay;
    private readonly List<(KernelClock Clock, string Name)> _timed = [];

    // One before and one after each of the timed commands. They are used again after each wait.
    private readonly List<nint> _events = [];

    public CudaQueue(CudaAccelerator accelerator, bool replays)
        : base(accelerator)
    {
        _stream = (CudaStream)accelerator.CreateStream();
        _replay = replays && accelerator.DriverVersion >= CudaReplay.LeastDriver ? new(_stream.StreamPtr) : null;
    }

    /// <summary>Queues a kernel with its packed arguments, on one of these or on a user's stream.</summary>
    public static void Launch(Kernel kernel, AcceleratorStream stream, KernelConfig config, byte* arguments, int bytes)
    {
        var launch = new CudaCall((CudaKernel)kernel, config.GridDim, config.GroupDim);
        if (stream is not CudaQueue own)
        {
            launch.Start(((CudaStream)stream).StreamPtr, new(arguments, bytes));
        }
        else if (own._replay is not null && KernelClock.Current is null)
        {
            own._replay.Add(launch, new(arguments, bytes));
        }
        else
        {
            own.Begin();
            launch.Start(own._stream.StreamPtr, new(arguments, bytes));
            own.End(kernel.CompiledKernel.SourceMethod.Name);
        }
    }

    public override void Flush() => _replay?.Flush();

    public override void Synchronize()
    {
        using var scope = new DeviceScope(Accelerator);
        Flush();
        _stream.Synchronize();
        for (int k = 0; k < _timed.Count; k++)
        {
            ThrowIfFailed(CudaAPI.CurrentAPI.ElapsedTime(out float milliseconds, _events[2 * k], _events[2 * k + 1]));
            _timed[k].Clock.Add(_timed[k].Name, 1e-3 * milliseconds);
        }

        _timed.Clear();
    }

    protected override void CopyBytes(void* host, nint buffer, nint offset, nint bytes, bool toDevice)
    {
        (nint to, nint from) = toDevice ? (buffer + offset, (nint)host) : ((nint)host, buffer + offset);
        Begin();
        ThrowIfFailed(CudaAPI.CurrentAPI.MemcpyAsync(to, from, bytes, _stream));
        End(CopyName(toDevice));
    }

    protected override void ClearBytes(nint buffer, nint bytes)
    {
        Flush();
        ThrowIfFailed(CudaAPI.CurrentAPI.Memset(buffer, 0, bytes, _stream));
    }

    protected override void DisposeAcceleratorObject(bool disposing)
    {
        _events.ForEach(marker => _ = CudaAPI.CurrentAPI.DestroyEvent(marker));
        _replay?.Dispose();
        if (disposing)
        {
            _stream.Dispose();
        }
    }

    /// <summary>Comes before a command that goes straight to the stream.</summary>
    private void Begin()
    {
        Flush();
        if (KernelClock.Current is not null)
        {
            Mark(2 * _timed.Count);
        }
    }

    private void End(string name)
    {
        if (KernelClock.Current is { } clock)
        {
            Mark(2 * _timed.Count + 1);
            _timed.Add((clock, name));
        }
    }

    private void Mark(int index)
    {
        if (index == _events.Count)
        {
            ThrowIfFailed(CudaAPI.CurrentAPI.CreateEvent(out nint marker, CudaEventFlags.CU_EVENT_DEFAULT));
            _events.Add(marker);
        }

        ThrowIfFailed(CudaAPI.CurrentAPI.RecordEvent(_events[index], _stream.StreamPtr));
    }
}
