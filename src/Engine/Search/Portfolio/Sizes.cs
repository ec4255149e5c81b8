namespace CurveSwarm.Search;

/// <summary>How large the runs of a <see cref="Portfolio"/> are, and how many go side by side.</summary>
/// <param name="Variables">D.</param>
/// <param name="Population">What the user asked for, or else the usual one.</param>
internal sealed record Sizes(int Variables, int Population)
{
    // From this population on, it is shared among runs.
    private const int LeastWidth = 128;

    // The host hears from each run in every generation, and more would only crowd the link to a device.
    private const int MostSideBySide = 160;

    // Past this, a whole covariance takes millions of evaluations to learn, and tens of microseconds for each.
    private const int MostCorrelated = 200;

    /// <summary>The size of batch to fill, or 0 if runs go one at a time.</summary>
    public int Width => Population >= LeastWidth ? Population : 0;

    /// <summary>The smallest λ.</summary>
    public int Least { get; } = Population >= LeastWidth
        ? Aligned(Math.Max(Usual(Variables), (Population + MostSideBySide - 1) / MostSideBySide))
        : Population;

    public int MostRuns => RunsOf(Least);

    public bool IsDiagonal => Variables > MostCorrelated;

    /// <summary>Hansen's λ.</summary>
    public static int Usual(int variables) => Math.Max(5, Hansen(variables));

    /// <summary>The largest batch of a CMA-ES whose λ may grow to so many times the usual.</summary>
    public int CapacityFor(int times) => Capacity(times * Hansen(Variables));

    /// <summary>Keeps a batch within about 8 MB, unless the user asked for more.</summary>
    public int Capacity(int wanted) => Math.Max(Population, Math.Min(wanted, (1 << 20) / Variables));

    /// <summary>How many runs with a λ fill a batch.</summary>
    public int RunsOf(int samples) => Math.Max(1, Width / samples);

    private static int Hansen(int variables) => 4 + (int)(3 * Portable.Log(variables));

    private static int Aligned(int samples) => (samples + Covariances.Multiple - 1) / Covariances.Multiple * Covariances.Multiple;
}
