using System.Runtime.InteropServices;

namespace CurveSwarm.Tests;

/// <summary>
/// What the CUDA stand-in has counted on one device. An instruction counts once for each thread that executes it, as it is
/// written in the PTX, and only after the host has waited for its launch. The order is that of the stand-in's own counters.
/// </summary>
/// <param name="Moves">mov, cvta, and loads and stores of parameters.</param>
/// <param name="MultiplyAdds">fma.</param>
/// <param name="OtherFloatingPoint">Other floating-point arithmetic, without comparisons, selections and conversions.</param>
/// <param name="GlobalLoads">Loads from global memory.</param>
/// <param name="GlobalStores">Stores and atomic updates in global memory.</param>
/// <param name="LocalAccesses">Loads and stores in local memory.</param>
/// <param name="SharedAccesses">Loads, stores and atomic updates in shared memory.</param>
/// <param name="OtherInstructions">Integer arithmetic, branches and the rest.</param>
/// <param name="Launches">Kernels queued.</param>
/// <param name="Threads">The threads of those launches.</param>
/// <param name="BytesToDevice">Bytes copied from the host, without kernel arguments.</param>
/// <param name="BytesToHost">Bytes copied to the host.</param>
/// <param name="HostWaits">Synchronisations, and copies to host memory that is not page-locked.</param>
/// <param name="ModulesLoaded">PTX texts compiled.</param>
/// <param name="BytesHeld">Device memory allocated and not yet freed.</param>
/// <param name="GraphLaunches">Graphs queued.</param>
/// <param name="GraphedLaunches">Those of the kernels that were in them.</param>
/// <param name="NodeUpdates">Launches set anew in a graph.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CudaCounters(
    long Moves,
    long MultiplyAdds,
    long OtherFloatingPoint,
    long GlobalLoads,
    long GlobalStores,
    long LocalAccesses,
    long SharedAccesses,
    long OtherInstructions,
    long Launches,
    long Threads,
    long BytesToDevice,
    long BytesToHost,
    long HostWaits,
    long ModulesLoaded,
    long BytesHeld,
    long GraphLaunches = 0,
    long GraphedLaunches = 0,
    long NodeUpdates = 0)
{
    public long FloatingPoint => MultiplyAdds + OtherFloatingPoint;

    public long Flops => 2 * MultiplyAdds + OtherFloatingPoint;

    public long Instructions =>
        Moves + FloatingPoint + GlobalLoads + GlobalStores + LocalAccesses + SharedAccesses + OtherInstructions;
}
