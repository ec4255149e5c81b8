namespace CurveSwarm.Kernels;

/// <summary>
/// One number for each individual: a column of a population, aligned and padded. It may hold a flag or an index.
/// </summary>
internal readonly record struct Column(Population Owner, int Index = 0)
{
    /// <summary>The numbers in host memory, with their padding.</summary>
    public Span<double> Span => Owner.PaddedColumn(Index);

    public unsafe double* Pointer => Owner.Pointer + (nint)Index * Owner.Stride;

    public static Column FitnessOf(Population population) => new(population, population.Variables);

    public Cell this[int row] => new(this, row);
}

/// <summary>One number in a workspace, such as the index of the best individual. On a device, the host never sees it.</summary>
internal readonly record struct Cell(Column Column, int Row);

/// <summary>Which candidate of a population is meant: one that the host knows, or the one that a cell names.</summary>
internal readonly record struct RowIndex(int Known, Cell? Source)
{
    public static implicit operator RowIndex(int known) => new(known, null);

    public static implicit operator RowIndex(Cell source) => new(0, source);
}
