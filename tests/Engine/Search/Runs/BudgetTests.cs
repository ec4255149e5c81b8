namespace CurveSwarm.Tests;

public sealed class BudgetTests
{
    public static TheoryData<string> Names => Objectives.OptimizerNames;

    [Theory]
    [MemberData(nameof(Names))]
    public void A_budget_beyond_the_usual_generations_is_spent_and_a_hard_cap_is_not_passed(string name)
    {
        long scored = 0;
        var counted = new BatchFunction(batch =>
        {
            scored += batch.Count;
            Objectives.Sphere.Evaluate(batch);
        });
        foreach (int budget in (int[])[3, 30_001])
        {
            scored = 0;
            var options =
                new SearchOptions { Optimizer = name, Population = 6, Islands = 2, MaxEvaluations = budget, HardCap = true };
            SearchResult result = Minimizer.Minimize(counted, Objectives.SphereBox, options);
            Assert.Equal((budget, budget, StopReason.Evaluations), (scored, result.Evaluations, result.StopReason));
        }
    }

    [Theory]
    [InlineData("pso")]
    [InlineData("csa")]
    [InlineData("gwo")]
    public void A_stretched_schedule_is_that_of_the_generations_that_the_budget_buys(string name)
    {
        var options = new SearchOptions { Optimizer = name, Population = 10 };
        Assert.Equal(Run(options with { Generations = 1234 }).History, Run(options with { MaxEvaluations = 12_350 }).History);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_small_budget_stops_a_run_that_resumes_as_if_it_had_not_stopped(string name)
    {
        using var folder = new ScratchFolder();
        var options = new SearchOptions { Optimizer = name, Population = 8 };
        SearchResult whole = Run(options);
        options = options with { Checkpoint = folder["run"] };
        Assert.Equal(StopReason.Time, Run(options with { TimeLimit = TimeSpan.Zero }).StopReason);
        Assert.Equal(StopReason.Evaluations, Run(options with { MaxEvaluations = whole.Evaluations * 9 / 10 }).StopReason);
        Assert.Equal(whole.History, Run(options).History);
    }

    [Fact]
    public void A_time_limit_does_not_end_at_the_usual_generations()
    {
        using var source = new CancellationTokenSource();
        var options = new SearchOptions
        {
            Optimizer = "lshade",
            TimeLimit = TimeSpan.FromHours(1),
            Progress = point => source.CancelAfterGeneration(point, 700),
        };
        SearchResult result = Minimizer.Minimize(Objectives.Sphere, Objectives.SphereBox, options, source.Token);

        // With nearly all of its hour left, its population has hardly shrunk.
        Assert.Equal(StopReason.Cancelled, result.StopReason);
        Assert.InRange(result.Evaluations, 700 * 45, 702 * 50);
    }

    [Fact]
    public void Given_generations_end_a_run_whatever_its_budget() =>
        Assert.Equal(50 * 21, Run(new() { Generations = 20, MaxEvaluations = 1_000_000 }).Evaluations);

    [Fact]
    public void A_safe_delegate_runs_on_several_threads_to_the_same_result()
    {
        using var company = new CountdownEvent(2);
        int calls = 0;
        static double Bowl(ReadOnlySpan<double> x) => x[0] * x[0] + x[1] * x[1];
        double Meeting(ReadOnlySpan<double> x)
        {
            // The first call returns only once a second has begun.
            if (Interlocked.Increment(ref calls) <= 2)
            {
                company.Signal();
                Assert.True(company.Wait(TimeSpan.FromSeconds(60)));
            }

            return Bowl(x);
        }

        var box = new Box(2, -1, 2);
        var options = new SearchOptions { MaxEvaluations = 500, Threads = 2, Constraints = [x => 0.5 - x[1]] };
        Assert.Equal(
            Minimizer.Minimize(Bowl, box, options).History,
            Minimizer.Minimize(Meeting, box, options with { ThreadSafe = true }).History);
        Assert.Throws<DivideByZeroException>(
            () => Minimizer.Minimize(_ => throw new DivideByZeroException(), box, options with { ThreadSafe = true }));
    }

    [Fact]
    public void An_objective_that_is_never_finite_gets_a_warning() =>
        Assert.Contains("NaN or infinite at all", Assert.Single(Minimizer.Minimize(_ => double.NaN, new Box(2, 0, 1)).Warnings));

    [Fact]
    public void A_box_written_as_a_pair_for_each_variable_gets_a_warning() => Assert.Contains(
        "a single point", Assert.Single(Minimizer.Minimize(x => x[0], new Box([-5, 5], [-5, 5])).Warnings));

    [Fact]
    public void A_box_of_another_size_than_the_formula_is_refused_by_name()
    {
        using var evaluator = BatchEvaluator.Create(FitnessKernel.Of(2, x => x[0] * x[1]));
        Assert.StartsWith(
            "The box has 3 variables, but the formula has 2.",
            Assert.Throws<ArgumentOutOfRangeException>(() => Minimizer.Minimize(evaluator, new Box(3, 0, 1))).Message);
    }

    [Fact]
    public void A_path_report_prints_its_numbers() => Assert.Equal(
        "PathReport { SegmentsBefore = 3, DistanceBound = 0.5 }",
        new PathReport { SegmentsBefore = 3, DistanceBound = 0.5 }.ToString());

    [Fact]
    public void A_result_prints_its_numbers() => Assert.StartsWith(
        "SearchResult { Best = [1.5, 1.5], BestValue = 3, ", Minimizer.Minimize(x => x[0] + x[1], new Box(2, 1.5, 2)).ToString());

    private static SearchResult Run(SearchOptions options) =>
        Minimizer.Minimize(Objectives.Sphere, Objectives.SphereBox, options);
}
