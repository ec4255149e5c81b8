namespace CurveSwarm.Kernels;

/// <summary>
/// Σ w v over each segment, for each of some variables v. The order of the additions depends on the sizes alone, so every back
/// end and any number of threads give the same bits. A segment is cut into parts, which are added in order, and so are the
/// blocks of a part. In a block, individual i is fused into sum i mod 8, and these are added as
/// ((s0 + s4) + (s1 + s5)) + ((s2 + s6) + (s3 + s7)).
/// </summary>
/// <param name="Weights">w.</param>
/// <param name="First">The first variable, which the others follow.</param>
/// <param name="Variables">How many there are.</param>
/// <param name="Segments">The individuals.</param>
/// <param name="Sums">Receives a vector for each segment, at <see cref="Pitch"/>.</param>
/// <param name="Scratch">Room for <see cref="Room"/> numbers.</param>
internal readonly record struct WeightedSum(
    Column Weights, Column First, int Variables, Segments Segments, Column Sums, Column Scratch)
{
    /// <summary>A block of twenty variables stays in the first-level cache.</summary>
    public const int Block = 128;

    // Parts are what threads share. There are as many as this many partial sums allow.
    private const int MostPartials = 1 << 18;

    /// <summary>Whether it is Σ (w v) v instead.</summary>
    public bool IsSquared { get; init; }

    /// <summary>With the squares, this receives Σ (w v_k) v_j for j ≥ k: in variable k, at entry j of each vector.</summary>
    public Population? Products { get; init; }

    public int Pitch => Segments.PitchOf(Variables);

    /// <summary>The partial sums of one part.</summary>
    public int Entries => Products is null ? Variables : Variables * Variables;

    /// <summary>The individuals in a part.</summary>
    public int PartLength
    {
        get
        {
            int blocks = (Segments.Length + Block - 1) / Block;
            int parts = blocks == 1 ? 1 : (int)Math.Max(1, MostPartials / ((long)Segments.Count * Entries));
            return (blocks + parts - 1) / parts * Block;
        }
    }

    /// <summary>The parts of a segment.</summary>
    public int Parts => (Segments.Length + PartLength - 1) / PartLength;

    /// <summary>The scratch space for up to so many individuals, segments and <see cref="Entries"/>.</summary>
    public static long Room(int individuals, int segments, long entries) =>
        Math.Min((individuals / Block + segments) * entries, Math.Max(MostPartials, segments * entries));
}
