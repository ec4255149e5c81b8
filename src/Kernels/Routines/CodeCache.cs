using System.Runtime.InteropServices;

namespace CurveSwarm.Kernels;

/// <summary>
/// Keeps code that is slow to make: routines, machine code or a device's kernels. It starts afresh when it is full, so a process
/// that meets ever new formulas does not grow. Safe to share between threads.
/// </summary>
internal sealed class CodeCache<TCode>
    where TCode : class
{
    private const int MostKept = 512;

    private readonly Dictionary<object, StrongBox<TCode?>> _kept = [];

    /// <summary>
    /// The code that a key stands for. While it is being made, only the callers with that key wait. A failure is not kept, so a
    /// driver that refused once is asked again.
    /// </summary>
    public TCode Get(object key, Func<TCode> make)
    {
        StrongBox<TCode?>? entry;
        lock (_kept)
        {
            if (!_kept.TryGetValue(key, out entry))
            {
                if (_kept.Count == MostKept)
                {
                    _kept.Clear();
                }

                entry = new();
                _kept.Add(key, entry);
            }
        }

        lock (entry)
        {
            return entry.Value ??= make();
        }
    }
}

/// <summary>An array as a key, or part of one, which equals any other with the same bytes. The array must not change.</summary>
internal sealed record ArrayKey<T>(T[] Items)
    where T : unmanaged
{
    private Span<byte> Bytes => MemoryMarshal.AsBytes(Items.AsSpan());

    public bool Equals(ArrayKey<T>? other) => other is not null && Bytes.SequenceEqual(other.Bytes);

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(Bytes);
        return hash.ToHashCode();
    }
}
