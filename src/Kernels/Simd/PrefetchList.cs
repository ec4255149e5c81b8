namespace CurveSwarm.Kernels;

/// <summary>Where a tile starts in each of some columns that are about to be read.</summary>
internal readonly unsafe struct PrefetchList(double** columns, int count)
{
    /// <summary>Whether they are fetched at all. Arm has no prefetch in .NET, and only AVX2 has been seen to gain.</summary>
    public static bool IsFetched
    {
        [MethodImpl(AggressiveInlining)]
        get => Lanes.Bits == 256;
    }

    /// <summary>Asks for a granule of each column in one of some equal shares, so that the requests are spread out.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Fetch(int share, int shares, int first)
    {
        for (int k = share; IsFetched && k < count; k += shares)
        {
            double* granule = columns[k] + first;
            for (int i = 0; i < Population.Granule; i += 2 * Pack.Count)
            {
                Prefetch.Line(granule + i);
                Prefetch.Line(granule + i + Pack.Count);
            }
        }
    }
}
