namespace CurveSwarm.Tests;

/// <summary>A few candidates have the rows of a long table spread over a device's threads, and must get simd's bits.</summary>
public sealed class DeviceSpreadingTests
{
    // The last block is short at every level of the tree.
    private static readonly double[,] Long = Tables.Waves(34_007);

    private static readonly FitnessKernel Decay = DecayOver(Long);

    private static readonly FitnessKernel Nested = FitnessKernel.Of(2, x =>
    {
        Term mean = Term.SumRows(Long, row => row[0] * x[0]) / 34_007;
        Term worst = Term.MaxRows(Long, row => Term.Sqrt(x[1] + row[1]) - mean);
        return worst + Term.SumRows(Tables.Waves(700), a => Term.SumRows(Tables.Waves(40), b => Term.Abs(a[0] * x[0] - b[1])));
    });

    public static TheoryData<Backend> Backends => [Backend.Cuda, Backend.Opencl, Backend.IlgpuCpu];

    [Theory]
    [InlineData(Backend.Cuda, Precision.Double)]
    [InlineData(Backend.Cuda, Precision.Single)]
    [InlineData(Backend.Opencl, Precision.Double)]
    [InlineData(Backend.IlgpuCpu, Precision.Double)]
    public void Folds_of_each_kind_have_simds_bits(Backend backend, Precision precision)
    {
        // The second candidate's maximum meets a NaN.
        double[] rows = [0.3, 2, -0.7, 0.99, 1.5, 1];
        using BatchEvaluator evaluator = Open(Nested, backend, precision);
        Assert.Equal(Evaluators.Bits(Evaluators.Score(Nested, rows, precision)), Evaluators.Bits(evaluator.Score(rows)));
        Assert.Equal(1 + 3 * 2 + 1, evaluator.Launches);
    }

    [Theory]
    [MemberData(nameof(Backends))]
    public void So_has_a_gradient(Backend backend)
    {
        double[] rows = [0.3, 2, -0.7, 0.5];
        using BatchEvaluator evaluator = Open(Decay, backend);
        Assert.Equal(Evaluators.Bits(Evaluators.Gradients(Decay, rows)), Evaluators.Bits(evaluator.Gradients(rows)));
    }

    [Fact]
    public void Eight_candidates_over_400_000_rows_fill_a_large_card()
    {
        using var standIn = CudaStandIn.Watch();
        FitnessKernel kernel = DecayOver(Tables.Waves(400_000));
        double[] rows = [.. Enumerable.Range(1, 16).Select(k => Math.Sin(k))];
        using var evaluator = BatchEvaluator.Create(kernel, new() { Backend = Backend.Cuda, Device = CudaStandIn.LargeCard });
        Assert.Equal(Evaluators.Bits(Evaluators.Gradients(kernel, rows)), Evaluators.Bits(evaluator.Gradients(rows)));
        AssertSpread(standIn.Launches(CudaStandIn.LargeCard), leastThreads: 8 * 400_000 / 32);
    }

    /// <summary>The first scores with a lane program, and the second with the fitness.</summary>
    [Theory]
    [InlineData("descent")]
    [InlineData("pso")]
    public void A_resident_search_spreads_its_rows_too(string name)
    {
        using var standIn = CudaStandIn.Watch();
        SearchResult Run(Backend backend)
        {
            using BatchEvaluator evaluator = Open(Decay, backend);
            return Minimizer.Minimize(evaluator, new Box(2, -2, 2), new() { Optimizer = name, Population = 5, Generations = 5 });
        }

        Assert.Equal(Run(Backend.Simd).History, Run(Backend.Cuda).History);
        AssertSpread(standIn.Launches(), leastThreads: 5 * 34_007 / 32);
        Assert.Equal(0, standIn.Counters().BytesHeld);
    }

    [Fact]
    public void So_does_a_regression()
    {
        using var standIn = CudaStandIn.Watch();
        var model = RegressionModel.Of(2, (b, x) => b[0] / (1 + b[1] * x[0]));
        double[] times = [.. Enumerable.Range(0, 20_000).Select(row => row / 1e4)];
        double[] readings = [.. times.Select((time, row) => 3 / (1 + 0.7 * time) + Math.Sin(row) / 100)];
        CancellationToken never = TestContext.Current.CancellationToken;
        long[] Fit(Backend backend) => Evaluators.Bits(Regression.Fit(
            model, times, readings, new() { Start = [2, 1], Backend = backend }, never).Parameters);

        Assert.Equal(Fit(Backend.Simd), Fit(Backend.Cuda));
        AssertSpread(standIn.Launches(), leastThreads: times.Length / 32);
    }

    [Fact]
    public void Candidates_whose_blocks_do_not_all_fit_take_turns()
    {
        using var standIn = CudaStandIn.Watch();
        standIn.SkipKernels(CudaStandIn.LargeCard);
        using var evaluator = BatchEvaluator.Create(Decay, new() { Backend = Backend.Cuda, Device = CudaStandIn.LargeCard });
        evaluator.Score(new double[2 * 10_000]);
        List<CudaLaunch> folds = standIn.Launches(CudaStandIn.LargeCard).FindAll(launch => launch.Name == "Kernel_Fitness_Rows");
        Assert.Equal(2, folds.Count);
        Assert.Equal(10_000, folds.Sum(launch => launch.Grid.Y));
    }

    [Fact]
    public void Candidates_that_fill_the_device_keep_a_thread_each()
    {
        using var standIn = CudaStandIn.Watch();
        standIn.SkipKernels();
        using var evaluator = (DeviceEvaluator)Open(Decay, Backend.Cuda);
        evaluator.Score(new double[2 * evaluator.ThreadsToFill]);
        Assert.Equal(evaluator.ThreadsToFill, Assert.Single(standIn.Launches()).Threads);
    }

    [Fact]
    public void So_do_those_for_whose_blocks_there_is_no_room()
    {
        using var standIn = CudaStandIn.Watch();
        standIn.CapMemory(1 << 20);
        using BatchEvaluator evaluator = Open(Decay, Backend.Cuda);
        Assert.Equal(Evaluators.Score(Decay, [0.3, 2]), evaluator.Score([0.3, 2]));
        Assert.Single(standIn.Launches());
    }

    private static FitnessKernel DecayOver(double[,] table) =>
        FitnessKernel.Of(2, x => Term.SumRows(table, row => Term.Pow(x[0] / (3 + x[1] * row[0]) - row[1], 2)));

    /// <summary>Nearly all the arithmetic of the fitness is in launches of so many threads.</summary>
    private static void AssertSpread(List<CudaLaunch> launches, int leastThreads)
    {
        CudaLaunch[] scoring = [.. launches.Where(launch => launch.IsScoring)];
        double spread = scoring.Where(launch => launch.Threads >= leastThreads).Sum(launch => launch.Instructions);
        Assert.InRange(spread / scoring.Sum(launch => launch.Instructions), 0.99, 1);
    }

    private static BatchEvaluator Open(FitnessKernel kernel, Backend backend, Precision precision = Precision.Double)
    {
        Optional.Require(backend);
        return BatchEvaluator.Create(kernel, new() { Backend = backend, Precision = precision });
    }
}
