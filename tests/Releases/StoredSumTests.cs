namespace CurveSwarm.Tests;

/// <summary>Release 1.1 summed a table's rows in one run, so the values in its checkpoints are not quite today's.</summary>
public sealed class StoredSumTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("double")]
    [InlineData("single")]
    [InlineData("times")]
    public void Its_checkpoint_goes_on_with_the_same_data_and_is_refused_with_other_data(string name)
    {
        var options = new SearchOptions { Checkpoint = _folder["run.checkpoint"] };
        File.Copy(Repository.File($"tests/Fixtures/sums/{name}.checkpoint"), options.Checkpoint);
        InputException refusal = Assert.Throws<InputException>(() => Sums.Run(name, options, shift: 0.01));
        Assert.Contains("from another objective", refusal.Message);

        SearchResult stored = Sums.Run(name, options with { Target = 1e300 }), resumed = Sums.Run(name, options);
        Assert.Equal((5, 30), (stored.Generations, resumed.Generations));
        Assert.True(resumed.BestValue < stored.BestValue);
    }
}
