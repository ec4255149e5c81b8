using CsCheck;

namespace CurveSwarm.Tests;

/// <summary>What every optimizer must do.</summary>
public sealed class OptimizerContractTests
{
    public static TheoryData<string> Names => Objectives.OptimizerNames;

    [Theory]
    [MemberData(nameof(Names))]
    public void It_stays_in_the_box_and_reports_the_best_ever_seen(string name)
    {
        Func<double[], double>[] objectives =
        [
            x => -1e6 + x[0] * x[0] - x[2],
            _ => 3,
            _ => 0,
            x => x[0] > 0 ? double.NaN : x[2] > 1001 ? double.NegativeInfinity : x[0] * x[0],
            _ => double.NaN,
            x => 1e308 * Math.Sin(x[0]),
        ];
        var box = new Box([-5, 2, 1000, -1e-9], [1, 2, 1003, 0]);
        foreach ((int k, Func<double[], double> f) in objectives.Index())
        {
            double least = double.PositiveInfinity;
            double Watched(ReadOnlySpan<double> x)
            {
                for (int j = 0; j < x.Length; j++)
                {
                    Assert.True(x[j] >= box.Lower[j] && x[j] <= box.Upper[j]);
                }

                double value = f(x.ToArray());
                least = double.IsFinite(value) ? Math.Min(least, value) : least;
                return value;
            }

            var options = new SearchOptions
            {
                Optimizer = name,
                Population = 5 + 13 * k,
                Generations = 60,
                Progress = point => Assert.Equal(least, point.BestValue),
            };
            SearchResult result = Minimizer.Minimize(Watched, box, options);
            Assert.Equal(61, result.History.Count);
            Assert.True(double.IsInfinity(least) || f([.. result.Best]) == result.BestValue);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Threads_do_not_change_a_bit(string name)
    {
        SearchResult Run(int threads) => Minimizer.Minimize(
            Objectives.Sphere, Objectives.SphereBox,
                new() { Optimizer = name, Population = 40_003, Generations = 6, Threads = threads, Seed = 4 });
        (SearchResult one, SearchResult two) = (Run(1), Run(2));
        Assert.Equal(one.History, two.History);
        Assert.Equal(one.Best, two.Best);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_generation_allocates_nothing(string name)
    {
        var objective = new FitObjective(Examples.Hook, new() { Degree = 6, Coordinates = Coordinates.Orthonormal });
        using var evaluator = BatchEvaluator.Create(objective.Kernel);
        long[] allocated = new long[101];
        var options = new SearchOptions { Optimizer = name, Generations = 100, Islands = 2, MigrationInterval = 7 };
        options = options with { Progress = point => allocated[point.Generation] = GC.GetAllocatedBytesForCurrentThread() };

        // The first run pays for the runtime's own one-off work.
        Minimizer.Minimize(evaluator, objective.Box, options);
        Minimizer.Minimize(evaluator, objective.Box, options);
        Assert.Equal(allocated[0], allocated[100]);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_offered_optimum_becomes_the_best_and_the_search_goes_on(string name)
    {
        Optimizer optimizer = Optimizer.Create(Objectives.SphereBox, new() { Optimizer = name, Generations = 30 });
        double[] optimum = [.. Enumerable.Range(0, 10).Select(j => 10.0 * j - 45)];
        while (!optimizer.IsFinished)
        {
            Objectives.Sphere.Evaluate(optimizer.Ask());
            optimizer.Tell();
            if (optimizer.IsBetweenGenerations && optimizer.Generation == 3)
            {
                optimizer.Offer(optimum, 0);
            }
        }

        Assert.Equal(optimum, optimizer.Best.ToArray());
    }

    [Fact]
    public void A_large_cmaes_is_about_as_quick_near_a_bound_as_in_the_middle()
    {
        var options = new SearchOptions { Optimizer = "cmaes", Population = 3000, Generations = 100, Target = 1e-8 };
        int Generations(double centre) => Minimizer.Minimize(
            x => x.ToArray().Sum(value => (value - centre) * (value - centre)), new Box(10, -5, 5), options).Generations;
        Assert.InRange(Generations(4.5), 1, 1.6 * Generations(0));
    }

    [Fact]
    public void Ask_and_tell_give_the_same_as_one_call()
    {
        var options = new SearchOptions { Optimizer = "beeso", Generations = 40 };
        Optimizer optimizer = Optimizer.Create(Objectives.SphereBox, options);
        Assert.Throws<InvalidOperationException>(() => optimizer.Tell());
        while (!optimizer.IsFinished)
        {
            Population batch = optimizer.Ask();
            Assert.Same(batch, optimizer.Ask());
            Objectives.Sphere.Evaluate(batch);
            optimizer.Tell(batch.Fitness.ToArray());
        }

        Assert.Equal(Minimizer.Minimize(Objectives.Sphere, Objectives.SphereBox, options).Best, optimizer.Best.ToArray());
        Assert.Throws<InvalidOperationException>(optimizer.Ask);
    }

    [Fact]
    public void An_exception_from_the_objective_reaches_the_caller() =>
        Assert.Throws<DivideByZeroException>(
            () => Minimizer.Minimize(_ => throw new DivideByZeroException(), Objectives.SphereBox));

    [Theory]
    [InlineData("c3", 1, "Did you mean 'c1'")]
    [InlineData("w0", -1, "must be 0 or more")]
    public void A_bad_constant_is_refused(string name, double value, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() =>
        Optimizer.Create(Objectives.SphereBox,
            new() { Optimizer = "pso", Constants = new Dictionary<string, double> { [name] = value } })).Message);

    [Fact]
    public void A_population_that_cannot_fit_is_refused_before_it_is_allocated() => Assert.Contains(
        "past the limit", Assert.Throws<InputException>(
            () => Optimizer.Create(new Box(1000, 0, 1), new() { Population = 2_000_000_000 })).Message);
}
