namespace CurveSwarm.Tests;

/// <summary>The choice between one thread and many, on made-up times.</summary>
public sealed class SoloTrialTests
{
    [Theory]
    [InlineData(0.001, 0.002, 3)]
    [InlineData(0.002, 0.001, 120)]
    [InlineData(1.0, 0.5, 0)]
    public void The_quicker_way_is_kept_and_a_long_generation_is_never_tried_alone(double together, double alone, int expected) =>
        Assert.Equal(expected, GenerationsAlone(new SoloTrial(), together, alone));

    [Fact]
    public void The_choice_follows_a_machine_that_changes()
    {
        var trial = new SoloTrial();
        GenerationsAlone(trial, together: 0.002, alone: 0.001);
        Assert.Equal(3, GenerationsAlone(trial, together: 0.002, alone: 0.003));
    }

    [Fact]
    public void Solos_that_lose_badly_are_tried_again_but_cost_a_fiftieth_of_the_time()
    {
        const int Generations = 100_000, Cores = 64;
        int alone = GenerationsAlone(new SoloTrial(), together: 0.001, alone: Cores * 0.001, Generations);
        Assert.InRange(alone * (Cores - 1.0) / Generations, 0.01, 0.025);
    }

    private static int GenerationsAlone(SoloTrial trial, double together, double alone, int generations = 128)
    {
        int count = 0;
        for (int generation = 0; generation < generations; generation++)
        {
            count += trial.IsAlone ? 1 : 0;
            trial.Record(trial.IsAlone ? alone : together);
        }

        return count;
    }
}
