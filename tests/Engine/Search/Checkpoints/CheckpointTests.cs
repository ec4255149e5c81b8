namespace CurveSwarm.Tests;

public sealed class CheckpointTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Names => Objectives.OptimizerNames;

    private string FilePath => _folder["run.checkpoint"];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void Stopping_again_and_again_changes_nothing(string name)
    {
        var options =
            new SearchOptions { Optimizer = name, Population = 21, Generations = 40, Islands = 2, MigrationInterval = 6 };
        SearchResult expected = Run(options), result;
        int calls = 0;
        do
        {
            result = Run(options with { Checkpoint = FilePath, TimeLimit = TimeSpan.Zero });
            Assert.Equal(calls++, result.Generations);
        }
        while (result.StopReason != StopReason.Generations);

        Assert.Equal(expected.History, result.History);
        Assert.Equal(expected.Best, result.Best);

        // A finished run scores only its best candidate, to see that the objective is the same.
        var onlyBest = new BatchFunction(batch =>
        {
            Assert.Equal(1, batch.Count);
            Assert.Equal(expected.Best, batch.Candidate(0));
            Objectives.Sphere.Evaluate(batch);
        });
        result = Minimizer.Minimize(onlyBest, Objectives.SphereBox, options with { Checkpoint = FilePath });
        Assert.Equal(expected.Best, result.Best);
    }

    [Fact]
    public void A_job_of_many_paths_resumes_in_the_middle()
    {
        CurvePath[] paths = [Examples.Hook, Examples.Loop, Examples.Hook];
        var options = new FitOptions { Degree = 4, Solver = "pso", Search = new() { Generations = 30 } };
        using var source = new CancellationTokenSource();
        int generations = 0;
        SearchOptions counting = options.Search with
        {
            Checkpoint = FilePath,
            Progress = _ => source.CancelAfterGeneration(new(++generations, 0, 0), 45),
        };
        Fit.MergeAll(paths, options with { Search = counting }, cancellation: source.Token);

        generations = 0;
        IReadOnlyList<PathFit> resumed = Fit.MergeAll(paths, options with { Search = counting });
        Assert.Equal(3 * 31 - 46, generations);
        Assert.Equal(
            Fit.MergeAll(paths, options).SelectMany(fit => fit.Fits[0].Segment.Points),
            resumed.SelectMany(fit => fit.Fits[0].Segment.Points));
    }

    [Theory]
    [InlineData(500, 0)]
    [InlineData(null, 1)]
    public void A_search_that_a_rule_had_ended_is_over_only_while_that_rule_holds(int? evaluationsLater, int warnings)
    {
        CurvePath[] paths = [Examples.Hook, Examples.Loop];
        var options =
            new FitOptions { Degree = 4, Solver = "pso", Search = new() { Generations = 30, MaxEvaluations = evaluationsLater } };
        using var source = new CancellationTokenSource();
        int generations = 0;
        SearchOptions saving = options.Search with { Checkpoint = FilePath };
        SearchOptions limited = saving with
        {
            MaxEvaluations = 500,
            Progress = _ => source.CancelAfterGeneration(new(++generations, 0, 0), 15),
        };
        Fit.MergeAll(paths, options with { Search = limited }, cancellation: source.Token);

        IReadOnlyList<PathFit> resumed = Fit.MergeAll(paths, options with { Search = saving });
        Assert.Equal(warnings, resumed[0].Fits[0].Warnings.Count);
        Assert.Equal(
            Fit.MergeAll(paths, options).SelectMany(fit => fit.Fits[0].Segment.Points),
            resumed.SelectMany(fit => fit.Fits[0].Segment.Points));
    }

    [Fact]
    public void A_search_for_the_lowest_degree_does_not_pass_over_a_refusal()
    {
        var options = new FitOptions { Tolerance = 0.3, Solver = "de", Search = new() { Checkpoint = FilePath } };
        Fit.Merge(Examples.Hook, options);
        AssertRefused(
            () => Fit.Merge(Examples.Hook, options with { Search = options.Search with { Seed = 3 } }), "seed 0, not 3");
        File.WriteAllText(FilePath, "my notes");
        AssertRefused(() => Fit.Merge(Examples.Hook, options), "not a checkpoint");
        FitOptions nowhere = options with { Search = new() { Checkpoint = _folder["absent/run"] } };
        Assert.EndsWith(
            "its folder does not exist.", Assert.Throws<InputException>(() => Fit.Merge(Examples.Hook, nowhere)).Message);
    }

    [Fact]
    public void A_checkpoint_of_another_search_is_refused_by_name_and_left_alone()
    {
        var options = new SearchOptions { Generations = 5, Checkpoint = FilePath };
        Run(options);
        AssertRefused(() => Run(options with { Seed = 1 }), "seed 0, not 1");
        AssertRefused(() => Run(options with { Optimizer = "pso" }), "optimizer de, not pso");
        AssertRefused(() => Run(options with { Population = 60 }), "population 50, not 60");
        AssertRefused(() => Run(options with { Generations = 6 }), "generations 5, not 6");
        AssertRefused(() => Run(options with { CheckpointLabel = "mine" }), "label none, not mine");
        AssertRefused(() => Run(options with { Constants = new Dictionary<string, double> { ["f"] = 0.6 } }),
            "constants standard, not f=0.6");
        AssertRefused(() => Minimizer.Minimize(Objectives.Sphere, new Box(10, -1, 1), options), "another problem");
    }

    [Fact]
    public void A_checkpoint_of_another_curve_problem_is_refused()
    {
        var options = new FitOptions { Degree = 4, Solver = "de", Search = new() { Generations = 2, Checkpoint = FilePath } };
        Fit.Merge(Examples.Hook, options);
        AssertRefused(() => Fit.Merge(Examples.Hook.Mapped(p => p + new Vec3(0, 1e-9)), options), "another problem");
        FitOptions[] others =
        [
            options with { Metric = Metric.Max }, options with { Family = Family.Bezier }, options with { Ends = Ends.G1 },
            options with { Splits = Splits.ArcLength }, options with { Coordinates = Coordinates.Raw },
                options with { Evaluator = new() { Precision = Precision.Single } },
        ];
        Assert.All(others, other => AssertRefused(() => Fit.Merge(Examples.Hook, other), "another problem"));
    }

    [Fact]
    public void Any_damage_is_refused_and_left_alone()
    {
        var options = new SearchOptions { Generations = 5, Population = 5, Checkpoint = FilePath };
        Run(options);
        byte[] whole = File.ReadAllBytes(FilePath);
        RandomCurves.ForAll(200, random =>
        {
            byte[] damaged = random.Next(3) == 0 ? whole[..random.Next(whole.Length)] : [.. whole];
            if (damaged.Length == whole.Length)
            {
                damaged[random.Next(damaged.Length)] ^= (byte)random.Next(1, 256);
            }

            File.WriteAllBytes(FilePath, damaged);
            AssertRefused(() => Run(options), "damaged");
        });
    }

    [Fact]
    public void A_failure_to_save_is_a_warning_and_the_result_stands()
    {
        string folder = Directory.CreateDirectory(_folder["gone"]).FullName;
        var options = new SearchOptions
        {
            Generations = 0,
            Checkpoint = Path.Combine(folder, "run"),
            Progress = _ => Directory.Delete(folder, recursive: true),
        };
        SearchResult result = Run(options);
        Assert.Contains("could not be saved", Assert.Single(result.Warnings));
        Assert.Equal(Run(new() { Generations = 0 }).Best, result.Best);
    }

    /// <summary>
    /// The file has an island of every optimizer, stopped at generation 3. It must open in every later release.
    /// </summary>
    [Fact]
    public void A_version_1_checkpoint_resumes()
    {
        File.Copy(Repository.File("tests/Fixtures/1.0/checkpoints/mixed-islands.checkpoint"), FilePath);
        List<int> generations = [];
        var search = new SearchOptions
        {
            Population = 6,
            Generations = 12,
            Islands = 15,
            MigrationInterval = 2,
            Progress = point => generations.Add(point.Generation),
        };
        var options = new FitOptions
        {
            Degree = 3,
            Solver = "beeso,so,squirrel,gwo,pso,ga,sca,csa,wso,coot,stoa,hho,de,lshade,cmaes",
            Search = search,
        };
        FitResult resumed = Fit.Merge(Examples.Loop, options with { Search = search with { Checkpoint = FilePath } });
        Assert.Equal(Enumerable.Range(4, 9), generations);
        Assert.Equal(Fit.Merge(Examples.Loop, options).Report.Errors.Squared, resumed.Report.Errors.Squared, 1e-9);
    }

    [Theory]
    [InlineData(0, StopReason.Time)]
    [InlineData(1000, StopReason.Generations)]
    public void A_search_that_ran_out_of_time_runs_again_if_it_is_given_more(int secondsLater, StopReason expected)
    {
        var search = new SearchOptions { Generations = 30, Checkpoint = FilePath, TimeLimit = TimeSpan.Zero };
        using var source = new CancellationTokenSource();
        int searches = 0;
        PathFit Merge(SearchOptions each) => Fit.MergeAll(
            [Examples.Hook, Examples.Loop], new() { Degree = 4, Solver = "pso", Search = each }, _ =>
                source.Cancel(), searches++ == 0 ? source.Token : default)[0];
        Merge(search);
        Assert.Equal(expected, Merge(search with { TimeLimit = TimeSpan.FromSeconds(secondsLater) }).Fits[0].Search!.StopReason);
    }

    private static SearchResult Run(SearchOptions options) =>
        Minimizer.Minimize(Objectives.Sphere, Objectives.SphereBox, options);

    private void AssertRefused(Action resume, string reason)
    {
        byte[] before = File.ReadAllBytes(FilePath);
        string message = Assert.Throws<InputException>(resume).Message;
        Assert.Contains(FilePath, message);
        Assert.Contains(reason, message);
        Assert.Equal(before, File.ReadAllBytes(FilePath));
    }
}
