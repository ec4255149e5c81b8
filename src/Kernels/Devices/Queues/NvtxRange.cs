using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

/// <summary>
/// A phase of the calling thread, which Nsight shows on its timeline in the domain CurveSwarm. Without NVIDIA's NVTX library, it
/// is one test of a constant.
/// </summary>
internal readonly unsafe struct NvtxRange : IDisposable
{
    // The first is its name since CUDA 12.9.
    private static readonly nint Library = Load(
        OperatingSystem.IsWindows() ? ["nvtx3interop", "nvToolsExt64_1"] : ["libnvtx3interop.so.1", "libnvToolsExt.so.1"]);

    private static readonly nint Push = Export("nvtxDomainRangePushEx"), Pop = Export("nvtxDomainRangePop");
    private static readonly nint Domain = Library == 0 ? 0 : CreateDomain();

    /// <param name="name">A UTF-8 literal, since those end in a NUL.</param>
    public NvtxRange(ReadOnlySpan<byte> name)
    {
        if (Library != 0)
        {
            Begin(name);
        }
    }

    public void Dispose()
    {
        if (Library != 0)
        {
            End();
        }
    }

    // Apart, so that their callers need no frame for native calls.
    [MethodImpl(NoInlining)]
    private static void Begin(ReadOnlySpan<byte> name)
    {
        const int Version = 3, Size = 48, Ascii = 1;
        fixed (byte* text = name)
        {
            var range = new Attributes { Version = Version, Size = Size, MessageType = Ascii, Message = text };
            ((delegate* unmanaged<nint, Attributes*, int>)Push)(Domain, &range);
        }
    }

    [MethodImpl(NoInlining)]
    private static void End() => ((delegate* unmanaged<nint, int>)Pop)(Domain);

    private static nint Load(ReadOnlySpan<string> names)
    {
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library) && NativeLibrary.TryGetExport(library, "nvtxDomainCreateA", out _))
            {
                return library;
            }
        }

        return 0;
    }

    private static nint Export(string name) => Library == 0 ? 0 : NativeLibrary.GetExport(Library, name);

    private static nint CreateDomain()
    {
        fixed (byte* name = "CurveSwarm"u8)
        {
            return ((delegate* unmanaged<byte*, nint>)Export("nvtxDomainCreateA"))(name);
        }
    }

    /// <summary>nvtxEventAttributes_t. Zeros between these fields mean no category, colour or payload.</summary>
    [StructLayout(LayoutKind.Explicit)]
    private struct Attributes
    {
        [FieldOffset(0)]
        public ushort Version;

        [FieldOffset(2)]
        public ushort Size;

        [FieldOffset(32)]
        public int MessageType;

        [FieldOffset(40)]
        public byte* Message;
    }
}
