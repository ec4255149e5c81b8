namespace CurveSwarm.Tests;

/// <summary>Looks into checkpoints by the layout in Search/Checkpoints/README.md, without the engine's reader.</summary>
internal static class CheckpointBytes
{
    public static int Version(byte[] file) => BitConverter.ToInt32(file, "CurveSwarm checkpoint\n".Length);

    public static byte[] Of(IEnumerable<double> numbers) => [.. numbers.SelectMany(BitConverter.GetBytes)];

    public static void AssertHolds(byte[] file, byte[] part, string what) =>
        Assert.True(part.Length > 0 && file.AsSpan().IndexOf(part) >= 0, $"The checkpoint lacks {what}.");

    public static void AssertHistoryIn(byte[] file, IReadOnlyList<SearchPoint> history) =>
        AssertHolds(file, [.. history.SelectMany(Of)], "the history");

    /// <summary>
    /// An island in layout 2 begins with −2, its generation, evaluations, best value and best point, and then has the count of
    /// its individuals. All but the first must be in the stored file as they are.
    /// </summary>
    public static void AssertIslandsAreKept(byte[] stored, byte[] migrated, int generation, int islands)
    {
        byte[] mark = [.. BitConverter.GetBytes(-2), .. BitConverter.GetBytes(generation)];
        int[] starts = [.. Enumerable.Range(0, migrated.Length).Where(at => migrated.AsSpan(at).StartsWith(mark))];
        Assert.Equal(islands, starts.Length);
        foreach (int start in starts)
        {
            int end = start + 32;
            while (BitConverter.ToInt32(migrated, end) is not (> 0 and < 100))
            {
                end += sizeof(double);
            }

            AssertHolds(stored, migrated[(start + sizeof(int))..(end + sizeof(int))], "an island's counts and best point");
        }
    }

    private static byte[] Of(SearchPoint point) =>
        [.. BitConverter.GetBytes(point.Generation), .. BitConverter.GetBytes(point.Evaluations), .. Of([point.BestValue])];
}
