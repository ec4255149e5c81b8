using ILGPU;
using ILGPU.Runtime.Cuda;

namespace CurveSwarm.Kernels;

/// <summary>A launch but for its arguments, which the driver takes packed in one buffer, and copies at once.</summary>
internal readonly unsafe record struct CudaCall(CudaKernel Kernel, Index3D Grid, Index3D Block)
{
    public void Start(nint stream, ReadOnlySpan<byte> arguments) => CudaException.ThrowIfFailed(Pass(
        arguments, stream, static (node, stream) => CudaAPI.CurrentAPI.LaunchKernel(
            node->Function, node->GridX, node->GridY, node->GridZ, node->BlockX, node->BlockY, node->BlockZ,
            node->SharedBytes, stream, (nint)node->Arguments, (nint)node->Extra)));

    /// <summary>Calls the driver with this in the form of a graph's node.</summary>
    public CudaError Pass<TState>(ReadOnlySpan<byte> arguments, TState state, Taker<TState> driver)
    {
        const nint End = 0, BufferFollows = 1, SizeFollows = 2;
        fixed (byte* buffer = arguments)
        {
            nint size = arguments.Length;
            nint* extra = stackalloc nint[] { BufferFollows, (nint)buffer, SizeFollows, (nint)(&size), End };
            var node = new Native.KernelNode { Function = Kernel.FunctionPtr, Extra = extra };
            (node.GridX, node.GridY, node.GridZ) = (Grid.X, Grid.Y, Grid.Z);
            (node.BlockX, node.BlockY, node.BlockZ) = (Block.X, Block.Y, Block.Z);
            return driver(&node, state);
        }
    }

    public delegate CudaError Taker<TState>(Native.KernelNode* node, TState state);
}
