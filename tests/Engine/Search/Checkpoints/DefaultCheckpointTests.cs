using static CurveSwarm.Tests.Release1_0.Searches;

namespace CurveSwarm.Tests;

/// <summary>Checkpoints of calls that name no optimizer and no label.</summary>
public sealed class DefaultCheckpointTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private SearchOptions Saving => new() { Checkpoint = _folder["run"] };

    public void Dispose() => _folder.Dispose();

    /// <summary>The file is from release 1.0, stopped at 500 evaluations.</summary>
    [Fact]
    public void One_from_when_the_default_was_de_resumes_as_that_run()
    {
        File.Copy(Repository.File("tests/Fixtures/1.0/checkpoints/default.checkpoint"), Saving.Checkpoint!);
        SearchResult resumed = Minimizer.Minimize(Valley, Square, Saving);
        Assert.Equal(Minimizer.Minimize(Valley, Square, new() { Optimizer = "de" }).History, resumed.History);
        Assert.Equal("de", resumed.Optimizer);
        SearchResult again = Minimizer.Minimize(Valley, Square, Saving with { MaxEvaluations = 1_000_000 });
        Assert.Contains("ended within the budget", Assert.Single(again.Warnings));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void It_resumes_for_its_own_objective_however_noisy_and_is_refused_for_another(double noise)
    {
        var random = new Random(1);
        double Noise() => noise * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        for (int budget = 2000; budget <= 40_000; budget += 2000)
        {
            Minimizer.Minimize(x => Valley(x) + Noise(), Square, Saving with { MaxEvaluations = budget });
        }

        byte[] before = File.ReadAllBytes(Saving.Checkpoint!);
        foreach (Objective other in (Objective[])[x => x[0] * x[0] + Noise(), x => Valley(x) - 1 + Noise(), _ => double.NaN])
        {
            Assert.Contains(
                "another objective", Assert.Throws<InputException>(() => Minimizer.Minimize(other, Square, Saving)).Message);
        }

        Assert.Equal(before, File.ReadAllBytes(Saving.Checkpoint!));
    }

    [Fact]
    public void It_is_refused_under_other_conditions()
    {
        SearchOptions options = Saving with { MaxEvaluations = 500, Constraints = [x => x[0] - 0.5] };
        Minimizer.Minimize(Valley, Square, options);
        SearchOptions[] others =
        [
            options with { Start = [0, 0] },
            options with { Integers = [0] },
            options with { Constraints = null },
            options with { Constraints = [x => x[0] + 4] },
        ];
        Assert.All(others, other => Assert.Contains(
            "from another", Assert.Throws<InputException>(() => Minimizer.Minimize(Valley, Square, other)).Message));
    }
}
