using System.Runtime.InteropServices;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace CurveSwarm.Kernels;

/// <summary>The drivers' entry points that ILGPU does not offer.</summary>
internal static unsafe partial class Native
{
    public const string Cuda = "cuda", OpenCl = "OpenCL";

    static Native() => Drivers.Resolve(typeof(Native).Assembly);

    [LibraryImport(Cuda)]
    public static partial CudaError cuInit(uint flags);

    [LibraryImport(Cuda)]
    public static partial CudaError cuGetErrorString(CudaError error, out nint text);

    [LibraryImport(Cuda)]
    public static partial CudaError cuCtxGetCurrent(out nint context);

    [LibraryImport(Cuda)]
    public static partial CudaError cuCtxPushCurrent_v2(nint context);

    [LibraryImport(Cuda)]
    public static partial CudaError cuCtxPopCurrent_v2(out nint context);

    [LibraryImport(Cuda)]
    public static partial CudaError cuGraphCreate(out nint graph, uint flags);

    [LibraryImport(Cuda)]
    public static partial CudaError cuGraphAddKernelNode(out nint node, nint graph, nint* after, nint count, KernelNode* launch);

    [LibraryImport(Cuda)]
    public static partial CudaError cuGraphInstantiateWithFlags(out nint executable, nint graph, ulong flags);

    [LibraryImport(Cuda)]
    public static partial CudaError cuGraphExecKernelNodeSetParams(nint executable, nint node, KernelNode* launch);

    [LibraryImport(Cuda)]
    public static partial CudaError cuGraphLaunch(nint executable, nint stream);

    [LibraryImport(Cuda)]
    public static partial CudaError cuGraphExecDestroy(nint executable);

    [LibraryImport(Cuda)]
    public static partial CudaError cuGraphDestroy(nint graph);

    [LibraryImport(OpenCl)]
    public static partial CLError clEnqueueNDRangeKernel(
        nint queue, nint kernel, int dimensions, nint* offsets, nint* sizes, nint* groupSizes,
        int waits, nint* after, nint* done);

    [LibraryImport(OpenCl)]
    public static partial CLError clEnqueueWriteBuffer(
        nint queue, nint buffer, int blocks, nint offset, nint bytes, void* host, int waits, nint* after, nint* done);

    [LibraryImport(OpenCl)]
    public static partial CLError clEnqueueReadBuffer(
        nint queue, nint buffer, int blocks, nint offset, nint bytes, void* host, int waits, nint* after, nint* done);

    [LibraryImport(OpenCl)]
    public static partial CLError clEnqueueFillBuffer(
        nint queue, nint buffer, void* pattern, nint patternBytes, nint offset, nint bytes, int waits, nint* after, nint* done);

    [LibraryImport(OpenCl)]
    public static partial void* clEnqueueMapBuffer(
        nint queue, nint buffer, int blocks, ulong flags, nint offset, nint bytes, int waits, nint* after, nint* done,
        out CLError error);

    [LibraryImport(OpenCl)]
    public static partial CLError clEnqueueUnmapMemObject(
        nint queue, nint buffer, void* host, int waits, nint* after, nint* done);

    [LibraryImport(OpenCl)]
    public static partial CLError clGetEventProfilingInfo(
        nint done, CLProfilingInfo what, nint bytes, out ulong value, nint* size);

    [LibraryImport(OpenCl)]
    public static partial CLError clReleaseEvent(nint done);

    /// <summary>CUDA_KERNEL_NODE_PARAMS_v1, which is what the entry points without a suffix take.</summary>
    public struct KernelNode
    {
        public nint Function;
        public int GridX, GridY, GridZ, BlockX, BlockY, BlockZ, SharedBytes;
        public nint* Arguments, Extra;
    }
}
