namespace CurveSwarm.Kernels;

/// <summary>One of a routine's arrays in host memory. Its columns are padded, so a routine needs no scalar tail.</summary>
internal unsafe struct HostColumn
{
    /// <summary>The number of individual 0 in column 0.</summary>
    public byte* Start;

    /// <summary>The bytes from one column to the next.</summary>
    public nint Stride;

    /// <summary>How many bytes past each load to ask for memory early.</summary>
    public nint Ahead;

    /// <summary>The greatest index that a gather may use. Lanes in the padding can hold any.</summary>
    public int Last;

    /// <summary>Columns that are so many numbers apart.</summary>
    public static HostColumn Of<T>(T* start, nint stride)
        where T : unmanaged => new() { Start = (byte*)start, Stride = stride * sizeof(T) };
}
