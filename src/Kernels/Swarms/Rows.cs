namespace CurveSwarm.Kernels;

/// <summary>Moves whole candidates, each with its fitness, within and between populations.</summary>
internal static class Rows
{
    public static void Copy(Population from, int source, Population to, int target)
    {
        for (int column = 0; column <= from.Variables; column++)
        {
            to.PaddedColumn(column)[target] = from.PaddedColumn(column)[source];
        }
    }

    public static void Swap(Population one, int i, Population other, int k)
    {
        for (int column = 0; column <= one.Variables; column++)
        {
            ref double a = ref one.PaddedColumn(column)[i], b = ref other.PaddedColumn(column)[k];
            (a, b) = (b, a);
        }
    }

    /// <summary>Makes the listed candidates the only ones in use.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Gather(Population from, ReadOnlySpan<int> sources, Population to)
    {
        to.Count = sources.Length;
        for (int column = 0; column <= from.Variables; column++)
        {
            Span<double> all = from.PaddedColumn(column), collected = to.PaddedColumn(column)[..sources.Length];
            for (int k = 0; k < collected.Length; k++)
            {
                collected[k] = all[sources[k]];
            }
        }
    }

    /// <summary>Copies each candidate in use to its target, unless that is negative.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Scatter(Population from, Population to, ReadOnlySpan<int> targets)
    {
        for (int column = 0; column <= from.Variables; column++)
        {
            Span<double> batch = from.PaddedColumn(column)[..from.Count], all = to.PaddedColumn(column);
            for (int k = 0; k < batch.Length; k++)
            {
                if (targets[k] >= 0)
                {
                    all[targets[k]] = batch[k];
                }
            }
        }
    }
}
