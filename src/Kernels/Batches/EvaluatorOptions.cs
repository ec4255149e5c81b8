namespace CurveSwarm.Kernels;

/// <summary>Where kernels run.</summary>
public enum Backend
{
    /// <summary>
    /// A GPU if a short measurement shows it to be quicker; otherwise <see cref="Simd"/>. Short jobs never start ILGPU.
    /// </summary>
    Auto,

    /// <summary>The CPU's vector units.</summary>
    Simd,

    /// <summary>An NVIDIA GPU.</summary>
    Cuda,

    /// <summary>An OpenCL device.</summary>
    Opencl,

    /// <summary>ILGPU's emulator, which is for debugging kernels and is slow.</summary>
    IlgpuCpu,
}

/// <summary>The arithmetic of a kernel.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Naming", "CA1720", Justification = "These are the usual names of the precisions.")]
public enum Precision
{
    /// <summary>64 bits.</summary>
    Double,

    /// <summary>32 bits: about twice as fast on a CPU, and often far more on a GPU.</summary>
    Single,
}

/// <summary>Where and how a <see cref="BatchEvaluator"/> runs.</summary>
public sealed record EvaluatorOptions
{
    /// <summary>The back end. One that is asked for by name runs or fails; it is never swapped for another.</summary>
    public Backend Backend { get; init; }

    /// <summary>
    /// Which of that back end's devices to use, as numbered by <see cref="Devices.List"/>. Null means the first, and
    /// lets the islands of a search take turns over all the devices that are like it.
    /// </summary>
    public int? Device { get; init; }

    /// <summary>The arithmetic of the kernel.</summary>
    public Precision Precision { get; init; }

    /// <summary>The most CPU threads to use, or null for all that the process may use.</summary>
    public int? Threads { get; init; }

    /// <summary>The usual size of a batch, by which <see cref="Backend.Auto"/> judges whether a GPU would pay.</summary>
    public int ExpectedPopulation { get; init; }

    /// <summary>How many such batches there will be.</summary>
    public long ExpectedBatches { get; init; } = 1;

    /// <summary>How many such evaluators work at once. Each has its own threads, but they would share one GPU.</summary>
    internal int SideBySide { get; init; } = 1;

    internal TrialRules Trial { get; init; } = TrialRules.Standard;

    internal bool NamesDevice => Backend is not (Backend.Auto or Backend.Simd);

    /// <summary>Fails now if a device is named that cannot be opened.</summary>
    internal void RequireNamedDevice()
    {
        if (NamesDevice)
        {
            Open();
        }
    }

    // Not inlined, so that the other back ends never load ILGPU.
    [MethodImpl(NoInlining)]
    private void Open() => Devices.Open(Backend, Device ?? 0);
}
