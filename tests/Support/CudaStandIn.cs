using System.Runtime.InteropServices;

namespace CurveSwarm.Tests;

/// <summary>
/// One test's view of the stand-in for NVIDIA's driver, in tests/CudaStandIn. It counts and disturbs only the calls of that
/// test, and of the threads and tasks that the test starts, so other tests can use the same devices meanwhile.
/// </summary>
internal sealed unsafe partial class CudaStandIn : IDisposable
{
    public const string Library = "libcuda.so.1";

    /// <summary>The device with 132 multiprocessors. Those before it have 4.</summary>
    public const int LargeCard = 2;

    /// <summary>The device with a watchdog. It has one multiprocessor, of 1 MHz.</summary>
    public const int DisplayCard = 3;

    private static readonly AsyncLocal<nint> Attached = new(change => standInAttach(change.CurrentValue));

    private readonly nint _probe = standInOpenProbe();

    private CudaStandIn() => Attached.Value = _probe;

    /// <summary>Skips the test unless the stand-in is the driver.</summary>
    public static void Require() => Optional.Require(
        "cuda-stand-in",
        NativeLibrary.TryLoad(Library, out nint driver) && NativeLibrary.TryGetExport(driver, nameof(standInAttach), out _));

    /// <summary>Starts counting from zero, or skips the test.</summary>
    public static CudaStandIn Watch()
    {
        Require();
        return new CudaStandIn();
    }

    public CudaCounters Counters(int device = 0)
    {
        CudaCounters counters;
        standInReadCounters(_probe, device, &counters);
        return counters;
    }

    /// <summary>Every launch so far, in the order in which they were queued.</summary>
    public List<CudaLaunch> Launches(int device = 0)
    {
        List<CudaLaunch> launches = [];
        for (CudaLaunch* next; (next = standInReadLaunch(_probe, device, launches.Count)) is not null;)
        {
            launches.Add(*next);
        }

        return launches;
    }

    /// <summary>From now on launches are checked and logged, but not run. That is quick, and leaves results junk.</summary>
    public void SkipKernels(int device = 0) => standInSkipKernels(_probe, device);

    /// <summary>The NVTX ranges so far, each as its name and then those within it in brackets.</summary>
    public string Ranges() => Marshal.PtrToStringUTF8(standInReadRanges(_probe))!;

    /// <summary>From now on no graph can be made or changed.</summary>
    public void RefuseGraphs(int device = 0) => standInRefuseGraphs(_probe, device);

    /// <summary>Limits what this test may hold. The device's free memory shows the limit; its total memory does not.</summary>
    public void CapMemory(long bytes, int device = 0) => standInCapMemory(_probe, device, bytes);

    /// <summary>So many more launches succeed. The next is accepted but never runs, and every call after it fails.</summary>
    public void LoseDeviceAfter(long launches, int device = 0) => standInLoseDevice(_probe, device, launches);

    /// <summary>The next PTX fails to compile, with this log.</summary>
    public void FailNextLoad(string log) => standInFailNextLoad(_probe, log);

    public void Dispose()
    {
        standInCloseProbe(_probe);
        Attached.Value = 0;
    }

    [LibraryImport(Library)]
    private static partial nint standInOpenProbe();

    [LibraryImport(Library)]
    private static partial void standInCloseProbe(nint probe);

    [LibraryImport(Library)]
    private static partial void standInAttach(nint probe);

    [LibraryImport(Library)]
    private static partial void standInReadCounters(nint probe, int device, CudaCounters* counters);

    [LibraryImport(Library)]
    private static partial CudaLaunch* standInReadLaunch(nint probe, int device, nint index);

    [LibraryImport(Library)]
    private static partial void standInSkipKernels(nint probe, int device);

    [LibraryImport(Library)]
    private static partial nint standInReadRanges(nint probe);

    [LibraryImport(Library)]
    private static partial void standInRefuseGraphs(nint probe, int device);

    [LibraryImport(Library)]
    private static partial void standInCapMemory(nint probe, int device, long bytes);

    [LibraryImport(Library)]
    private static partial void standInLoseDevice(nint probe, int device, long launches);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void standInFailNextLoad(nint probe, string log);
}
