using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

internal static class CacheLine
{
    public const int Bytes = 64;
}

/// <summary>A zeroed array that starts on a cache line and never moves, so that no vector load straddles two lines.</summary>
internal readonly unsafe struct AlignedArray<T>
    where T : unmanaged
{
    private readonly T[] _storage;
    private readonly int _start;

    public AlignedArray(int length)
    {
        _storage = GC.AllocateArray<T>(length + CacheLine.Bytes / sizeof(T), pinned: true);
        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_storage));
        _start = (int)(-address & (CacheLine.Bytes - 1)) / sizeof(T);
        Length = length;
        HugePages.Request(address, (long)sizeof(T) * length);
    }

    public int Length { get; }

    public Span<T> Span => _storage.AsSpan(_start, Length);

    /// <summary>Valid for as long as this value is reachable.</summary>
    public T* Pointer => (T*)Unsafe.AsPointer(ref _storage[_start]);

    public ref T this[int index] => ref _storage[_start + index];

    public Span<T> Slice(int start, int length) => _storage.AsSpan(_start + start, length);
}
