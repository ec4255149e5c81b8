namespace CurveSwarm.Search;

/// <summary>
/// Notices a plain function that is −∞ right beside the best point, as a logarithm is at 0. The search counts that as +∞, and
/// would take the point for a minimum. A formula is probed by <see cref="Unbounded"/> instead.
/// </summary>
internal sealed class PoleWatch(Optimizer owner, Region region)
{
    // As a share of each variable's spread.
    private const double Beside = 1e-9;

    // The latest such candidate, with its −∞.
    private readonly Population _pole = owner.NewPart(1, region.Variables, Keeping.HostState, isNarrow: true);
    private readonly double[] _point = new double[region.Variables];

    public bool IsBesideBest => double.IsNegativeInfinity(_pole.Fitness[0]) && IsBeside(_pole, 0);

    /// <summary>Takes a batch as it was scored.</summary>
    public void Notice(Population batch)
    {
        Span<double> values = batch.Fitness;
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsNegativeInfinity(values[i]) && IsBeside(batch, i))
            {
                Rows.Copy(batch, i, _pole, 0);
            }
        }
    }

    private bool IsBeside(Population population, int index)
    {
        population.GetCandidate(index, _point);
        return region.AreNear(owner.Best, _point, Beside);
    }
}
