using System.Runtime.InteropServices;

namespace CurveSwarm.Tests;

/// <summary>A launch that the CUDA stand-in has logged, in the stand-in's own layout.</summary>
/// <param name="NameAddress">The kernel's name, as a C string.</param>
/// <param name="Grid">Its blocks.</param>
/// <param name="Block">The threads of each.</param>
/// <param name="Instructions">What all its threads executed, or 0 until the host has waited for it.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CudaLaunch(nint NameAddress, CudaLaunch.Size Grid, CudaLaunch.Size Block, long Instructions)
{
    public string Name => Marshal.PtrToStringUTF8(NameAddress)!;

    /// <summary>Whether it runs a fitness, or a part of one.</summary>
    public bool IsScoring => Name.StartsWith("Kernel_Fitness", StringComparison.Ordinal);

    public long Blocks => Grid.Count;

    public long Threads => Grid.Count * Block.Count;

    [StructLayout(LayoutKind.Sequential)]
    internal readonly record struct Size(int X, int Y, int Z)
    {
        public long Count => (long)X * Y * Z;
    }
}
