using System.Numerics;

namespace CurveSwarm.Kernels;

/// <summary>
/// A table laid out for a block of rows in each lane. A tile holds the blocks of one granule, and has a column for each number
/// of each of a block's rows. Evaluators share it, and it lasts as long as its table.
/// </summary>
internal sealed unsafe class TiledTable<T>
    where T : unmanaged, INumberBase<T>
{
    private static readonly ConditionalWeakTable<Table, TiledTable<T>> Kept = [];

    private readonly AlignedArray<T> _numbers;

    /// <summary>One with tiles of another size, which is not shared.</summary>
    [MethodImpl(AggressiveOptimization)]
    public TiledTable(Table table, int blocksInATile)
    {
        int blocks = RowOrder.BlocksIn(table.Rows), line = CacheLine.Bytes / sizeof(T);
        Stride = Math.Min(blocksInATile, (blocks + line - 1) / line * line);
        TileLength = Stride * RowOrder.Branches * table.Columns;
        Tiles = (blocks - 1) / blocksInATile + 1;

        // Lanes past the last block may read on for up to a granule.
        _numbers = new(Tiles * TileLength + Population.Granule);
        for (int block = 0, length = RowOrder.Branches * table.Columns; block < blocks; block++)
        {
            T* lane = Tile(block / blocksInATile) + block % blocksInATile;
            ReadOnlySpan<double> rows = table.Numbers.AsSpan(block * length);
            for (int k = 0; k < Math.Min(length, rows.Length); k++)
            {
                lane[k * Stride] = T.CreateTruncating(rows[k]);
            }
        }
    }

    public int Tiles { get; }

    /// <summary>The numbers from one column of a tile to the next.</summary>
    public int Stride { get; }

    public int TileLength { get; }

    public ReadOnlySpan<T> Numbers => _numbers.Span;

    public static TiledTable<T> Of(Table table) => Kept.GetValue(table, rows => new(rows, Population.Granule));

    public T* Tile(int index) => _numbers.Pointer + index * TileLength;
}
