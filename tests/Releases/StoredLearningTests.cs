namespace CurveSwarm.Tests;

/// <summary>What cmaes, lshade and the portfolio had learnt in release 1.1 must survive the change of layout.</summary>
public sealed class StoredLearningTests : IDisposable
{
    private const double AnyValue = 1e300;

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Names => [.. Learnt.All.Keys];

    private string Copy => _folder["run.checkpoint"];

    public void Dispose() => _folder.Dispose();

    /// <summary>Without its covariance, a CMA-ES here needs 1.7 times the evaluations or more, and with wrong signs 3.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void It_meets_the_target_about_as_soon_as_in_the_release(string name)
    {
        long[] points = [.. Release.Table("learnt", "points.txt")[name].Select(long.Parse)];
        CopyStored(name);
        SearchResult result = Learnt.All[name].Run(Copy, Learnt.Target);
        Assert.Equal(StopReason.Target, result.StopReason);
        Assert.Contains(result.History, point => point.Evaluations == points[0]);
        Assert.InRange((double)(result.Evaluations - points[0]) / (points[1] - points[0]), 0.6, 1.35);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void It_keeps_its_best_point_and_goes_on_alike_if_it_is_saved_first(string name)
    {
        Learnt.Search search = Learnt.All[name];
        byte[] stored = CopyStored(name);
        SearchResult opened = search.Run(Copy, AnyValue);
        Assert.InRange(opened.BestValue, Learnt.Target, search.Stop);
        Assert.Equal(search.Objective([.. opened.Best]), opened.BestValue);
        CheckpointBytes.AssertHistoryIn(stored, opened.History);

        search.Run(Copy, search.Stop / 100);
        byte[] savedFirst = File.ReadAllBytes(Copy);
        CopyStored(name);
        search.Run(Copy, search.Stop / 100);
        Assert.Equal(savedFirst, File.ReadAllBytes(Copy));
    }

    /// <summary>
    /// Evolution relearns its rates too soon for a count of evaluations to show their loss, so the numbers are looked for. In the
    /// stored file its individuals are at the offset, and its archive and memory follow.
    /// </summary>
    [Theory]
    [InlineData("lshade", 2937)]
    [InlineData("portfolio-late", 13_834)]
    public void Evolution_keeps_its_individuals_its_archive_and_its_memory(string name, int offset)
    {
        Learnt.Search search = Learnt.All[name];
        using var reader = new BinaryReader(new MemoryStream(CopyStored(name)[offset..]));
        byte[][] Columns(int variables)
        {
            int count = reader.ReadInt32();
            return [.. Enumerable.Range(0, variables + 1).Select(_ => reader.ReadBytes(count * sizeof(double)))];
        }

        byte[][] individuals = Columns(search.Variables), archive = Columns(search.Variables), memory = Columns(2);
        search.Run(Copy, AnyValue);
        byte[] migrated = File.ReadAllBytes(Copy);
        Assert.Equal(2, CheckpointBytes.Version(migrated));
        Assert.All(individuals, column => CheckpointBytes.AssertHolds(migrated, column, "the individuals"));
        Assert.All(archive[..^1], column => CheckpointBytes.AssertHolds(migrated, column, "the archive"));
        CheckpointBytes.AssertHolds(migrated, [.. memory[0], .. memory[1]], "the memory");
    }

    private byte[] CopyStored(string name)
    {
        byte[] stored = File.ReadAllBytes(Release.File("learnt", $"{name}.checkpoint"));
        File.WriteAllBytes(Copy, stored);
        return stored;
    }
}
