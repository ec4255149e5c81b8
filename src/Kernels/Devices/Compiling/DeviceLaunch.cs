using ILGPU;

namespace CurveSwarm.Kernels;

/// <summary>One of a routine's arrays on a device, in numbers from the start of a view.</summary>
/// <param name="Start">The number of individual 0 in column 0.</param>
/// <param name="Stride">From one column to the next.</param>
/// <param name="Last">The greatest index that a gather may use.</param>
/// <param name="Pitch">In a spread fold, from one candidate's array to the next one's.</param>
internal readonly record struct DeviceColumn(long Start, long Stride, int Last = 0, long Pitch = 0);

/// <summary>What sets one kernel apart from another with the same routine.</summary>
/// <param name="IsStep">
/// A step runs once for each variable, on four individuals a thread, and its first arrays are random numbers.
/// </param>
/// <param name="PairedDraws">A bit for each draw that an even individual shares with the next.</param>
/// <param name="HasLongStride">Whether a stride needs more than 32 bits.</param>
/// <param name="IsSpread">
/// A <see cref="SpreadFold"/> has a block of rows in each thread, and its candidates along y. Only the rows are in its source.
/// </param>
internal readonly record struct KernelForm(
    bool IsStep = false, int PairedDraws = 0, bool HasLongStride = false, bool IsSpread = false);

/// <summary>All that a launch of a routine could need. A kernel takes only what it uses.</summary>
internal record struct DeviceLaunch<T>()
    where T : unmanaged
{
    /// <summary>What is loaded from, and what is stored to.</summary>
    public required ArrayView<T> Source { get; init; }

    public required ArrayView<T> Target { get; init; }

    public required DeviceColumn[] Columns { get; init; }

    public required int Count { get; init; }

    /// <summary>How many of that count earlier launches have taken. It is 0 for a step or a spread fold.</summary>
    public int First { get; set; }

    /// <summary>The routine's numbers and tables on the device, if it reads any, and where among them each table is.</summary>
    public ArrayView<T> Numbers { get; set; }

    /// <inheritdoc cref="Numbers"/>
    public TablePlace[] Tables { get; set; } = [];

    public double[] Parameters { get; init; } = [];

    public int Variables { get; init; } = 1;

    /// <summary>The first draw, with the variable that the first column has in a draw's address.</summary>
    public DrawAddress Draws { get; init; }

    /// <summary>Where in the source a further limit on the count is, or −1.</summary>
    public long LimitAt { get; init; } = -1;
}
