namespace CurveSwarm.Numerics;

/// <summary>The sizes past which input is refused. docs/formats.md and docs/command-line.md list them for users.</summary>
internal static class Limits
{
    public const int Degree = 30;
    public const int MergedSegments = 1_000;
    public const int ItemsInFile = 10_000_000;
    public const long FileBytes = 1L << 30;
    public const int Nesting = 256;
    public const int FormulaLength = 100_000, NameLength = 256, FormulaNesting = 100;

    /// <summary>Below this, sums of squared coordinates and of their high derivatives cannot overflow.</summary>
    public const double Coordinate = 1e100;

    /// <summary>Above this size, the squares of a curve's gaps underflow only where rounding hides them anyway.</summary>
    public const double LeastSize = 1e-100;

    /// <summary>If so many bytes are sure not to fit in memory, words that say so after "needs". Otherwise null.</summary>
    public static string? PastMemory(double bytes)
    {
        const long WorthChecking = 16 << 20;
        double available = bytes > WorthChecking ? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes : WorthChecking;
        return bytes > available
            ? $"at least {Words.Number(bytes / 1e9, 3)} GB, "
                + $"which is past the limit of {Words.Number(available / 1e9, 3)} GB of memory here"
            : null;
    }
}
