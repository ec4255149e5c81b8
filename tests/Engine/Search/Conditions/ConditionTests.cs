using CsCheck;
using CurveSwarm.Search;

namespace CurveSwarm.Tests;

/// <summary>Starts, constraints and integers.</summary>
public sealed class ConditionTests
{
    private static readonly Box Square = new(2, -5, 5);

    public static TheoryData<string> Names => Objectives.OptimizerNames;

    [Theory]
    [MemberData(nameof(Names))]
    public void The_result_is_the_best_feasible_candidate_and_only_whole_numbers_are_scored(string name)
    {
        var box = new Box([-5, -2.5, 0.2], [5, 3.7, 1]);
        List<double[]> seen = [];
        double Watched(ReadOnlySpan<double> x)
        {
            seen.Add(x.ToArray());
            return Bowl(x);
        }

        var options = new SearchOptions
        {
            Optimizer = name,
            Generations = 40,
            Islands = 2,
            MigrationInterval = 9,
            Start = [-4, 3, 1],
            Integers = [1, 2],
            Constraints = [x => 2.5 - x[0] - x[1]],
        };
        SearchResult result = Minimizer.Minimize(Watched, box, options);
        Assert.Equal(options.Start, seen[0]);
        Assert.DoesNotContain(seen, x => !double.IsInteger(x[1]) || x[1] is < -2 or > 3 || x[2] != 1 || Math.Abs(x[0]) > 5);
        Assert.True(result.IsFeasible);
        Assert.Equal(seen.Where(x => options.Constraints[0](x) <= 0).Min(x => Bowl(x)), result.BestValue);
        Assert.Equal(Bowl([.. result.Best]), result.BestValue);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_result_is_never_worse_than_the_start(string name)
    {
        var options = new SearchOptions { Optimizer = name, Generations = 5, Start = [0.1, 1.0 / 3] };
        Assert.Equal(options.Start, Minimizer.Minimize(x => x is [0.1, 1.0 / 3] ? -1 : Bowl(x), Square, options).Best);
    }

    [Theory]
    [InlineData("portfolio", 1e-2, 0.9)]
    [InlineData("portfolio", 1e-7, 0.3)]
    [InlineData("cmaes", 1e-4, 0.3)]
    [InlineData("de", 1e-4, 0.3)]
    [InlineData("lshade", 1e-4, 0.3)]
    [InlineData("pso", 1e-4, 0.3)]
    public void A_start_in_a_narrow_basin_is_refined_to_its_bottom(string name, double radius, double startOut)
    {
        // The basin's rim is higher than the bowl outside it.
        double Pitted(ReadOnlySpan<double> x)
        {
            double depth = x.ToArray().Average(value => Math.Pow((value - 3) / radius, 2));
            return depth < 1 ? 2 * depth - 1 : Bowl(x) / 100;
        }

        var options = new SearchOptions { Optimizer = name, Start = [.. Enumerable.Repeat(3 + startOut * radius, 5)] };
        Assert.Equal(-1, Minimizer.Minimize(Pitted, new Box(5, -5, 5), options).BestValue, 1e-6);
    }

    [Fact]
    public void A_mixed_integer_design_matches_trying_every_whole_number()
    {
        // Tanks of three kinds and one shared height must hold 100, on a floor of 31. The least height that does so is best.
        static double Floor(ReadOnlySpan<double> x) => 2.3 * x[0] + 3.7 * x[1] + 6.1 * x[2];
        static double Cost(ReadOnlySpan<double> x) =>
            (2.2 * x[0] + 3.1 * x[1] + 5.4 * x[2]) * (1 + x[3] * x[3] / 4) + x[1] * x[1];
        IEnumerable<int> counts = Enumerable.Range(0, 13);
        double least = (
            from a in counts
            from b in counts
            from c in counts
            let floor = Floor([a, b, c])
            where floor is >= 10 and <= 31
            select Cost([a, b, c, 100 / floor])).Min();
        var options = new SearchOptions { Integers = [0, 1, 2], Constraints = [x => 100 - Floor(x) * x[3], x => Floor(x) - 31] };
        for (int seed = 0; seed < 3; seed++)
        {
            SearchResult result = Minimizer.Minimize(Cost, new Box([0, 0, 0, 1], [12, 12, 12, 10]), options with { Seed = seed });
            Assert.Equal(least, result.BestValue, 1e-6);
        }
    }

    [Fact]
    public void An_equality_is_met_to_its_tolerance()
    {
        var options = new SearchOptions { Equalities = [x => x[0] * x[0] + x[1] * x[1] - 2], EqualityTolerance = 1e-3 };
        Assert.Equal(-Math.Sqrt(2 * 2.001), Minimizer.Minimize(x => x[0] + x[1], Square, options).BestValue, 1e-8);
    }

    [Fact]
    public void A_formula_constrains_as_a_delegate_does()
    {
        using var formula = BatchEvaluator.Create(FitnessKernel.Of(2, x => 1 - x[0]));
        var options = new SearchOptions { MaxEvaluations = 3000 };
        Assert.Equal(
            Minimizer.Minimize(Bowl, Square, options with { Constraints = [x => 1 - x[0]] }).History,
            Minimizer.Minimize(Bowl, Square, options with { BatchConstraints = [formula] }).History);
    }

    [Fact]
    public void Constraints_that_nothing_meets_give_the_nearest_miss_and_a_warning()
    {
        Objective[] beyondTheBox = [x => 7 - x[0], x => x[1] > 0 ? double.NaN : x[1] + 6];
        var options = new SearchOptions { Constraints = beyondTheBox, Islands = 2, Target = 1e9 };
        SearchResult result = Minimizer.Minimize(Bowl, Square, options);
        Assert.False(result.IsFeasible);
        Assert.Equal(3, result.Violation, 1e-9);
        Assert.Equal(Bowl([.. result.Best]), result.BestValue);
        Assert.All(result.History, point => Assert.Equal(double.PositiveInfinity, point.BestValue));
        Assert.StartsWith("no feasible point was found", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Asking_and_telling_obeys_the_conditions()
    {
        var options =
            new SearchOptions { Optimizer = "portfolio", Integers = [0], Constraints = [x => 1.5 - x[0]], MaxEvaluations = 900 };
        Optimizer optimizer = Optimizer.Create(Square, options);
        while (!optimizer.IsFinished)
        {
            Population batch = optimizer.Ask();
            optimizer.Tell([.. Enumerable.Range(0, batch.Count).Select(i => Bowl(batch.Candidate(i)))]);
        }

        Assert.Equal(Minimizer.Minimize(Bowl, Square, options).Best, optimizer.Best.ToArray());
        Assert.Equal(2, optimizer.Best[0]);
    }

    [Fact]
    public void Standings_are_in_the_order_of_Debs_rules()
    {
        Gen<double> size = Gen.Select(Gen.Double[1, 10], Gen.Int[-323, 308], (digits, power) => digits * Math.Pow(10, power));
        Gen.Select(Gen.Double[-1e280, 1e280], size, size).ForAll(cases: 500, drawn =>
        {
            (double value, double a, double b) = drawn;
            double smaller = StandingOf(value, Math.Min(a, b)), larger = StandingOf(-value, Math.Max(a, b));
            Assert.Equal(value, StandingOf(value, 0));
            Assert.True(StandingOf(double.MaxValue, 0) < smaller && smaller <= larger && double.IsFinite(larger));
            Assert.InRange(Standing.Violation(smaller), Math.Min(a, b), Math.Min(a, b) * (1 + 1e-14) + 1e-321);
        });
    }

    [Fact]
    public void A_violation_is_packed_as_checkpoints_store_it()
    {
        // Bits at each end of the range, and on both sides of a carry into the exponent.
        const long Normal = 1L << 52, Infinite = 2047 * Normal;
        Gen<long> edge = Gen.Select(Gen.Long[0, 2047], Gen.Long[-40, 40], (exponent, offset) => exponent * Normal + offset);
        void AssertPacked(long bits) => Assert.Equal(
            (1023 + 960) * Normal + (bits + 31) / 32,
            BitConverter.DoubleToInt64Bits(StandingOf(double.NaN, BitConverter.Int64BitsToDouble(bits))));
        Array.ForEach([1, 32, 33, Normal - 1, Normal, Normal + 1, 32 * Normal - 1, Infinite - 1, Infinite], AssertPacked);
        Gen.OneOf(edge, Gen.Long[1, Infinite]).ForAll(cases: 2000, bits => AssertPacked(Math.Clamp(bits, 1, Infinite)));
    }

    [Fact]
    public void Integers_round_to_even_within_the_box_in_any_population_that_is_the_batch()
    {
        double[] values = [-2.5, -1.5, -0.5, -0.49999999999999994, -1e-300, -0.0, 0.49999999999999994, 0.5, 1.5, 2.5, 3.6, -3.6];
        values = [.. values, (1L << 52) - 0.5, (1L << 52) + 1, -1e300];
        var box = new Box([-3.7, -1e300, -1e300], [3.7, 1e300, 1e300]);
        var optimizer = new Repeating(box, new() { Population = 5, Generations = 30, Integers = [0, 1] }, values);
        optimizer.Tell(new double[optimizer.Ask().Count]);
        while (!optimizer.IsFinished)
        {
            Population shown = optimizer.Ask();
            double[] given = [.. Enumerable.Range(0, shown.Count).Select(i => values[i % values.Length])];
            long[] Shown(int variable) => Evaluators.Bits([.. shown.Column(variable)]);
            Assert.Equal(Evaluators.Bits(given.Select(x => Math.Clamp(Math.Round(x), -3, 3) + 0.0)), Shown(0));
            Assert.Equal(Evaluators.Bits(given.Select(x => Math.Round(x) + 0.0)), Shown(1));
            Assert.Equal(Evaluators.Bits(given), Shown(2));
            optimizer.Tell(given);
            Assert.Equal(given, optimizer.Last!.Fitness.ToArray());
        }
    }

    [Theory]
    [InlineData(Precision.Double)]
    [InlineData(Precision.Single)]
    public void A_formula_at_minus_infinity_is_met_as_a_delegate_is(Precision precision)
    {
        using var log = BatchEvaluator.Create(FitnessKernel.Of(2, x => Term.Log(x[0])), new() { Precision = precision });
        var options = new SearchOptions { Start = [0, 0], Generations = 3, BatchConstraints = [log] };
        Assert.Equal([0, 0], Minimizer.Minimize(Bowl, Square, options).Best);
        Assert.Equal([double.PositiveInfinity], log.Score([0, 0]));

        // The logarithm of a negative number is NaN.
        SearchResult negative = Minimizer.Minimize(Bowl, new Box(2, -2, -1), options with { Start = null });
        Assert.Equal(double.PositiveInfinity, negative.Violation);
    }

    [Fact]
    public void Conditions_are_fused_and_their_generations_allocate_nothing()
    {
        var alone = new EvaluatorOptions { Backend = Backend.Simd, Threads = 1 };
        using var bowl = BatchEvaluator.Create(FitnessKernel.Of(2, x => x[0] * x[0] + x[1] * x[1]), alone);
        using var wall = BatchEvaluator.Create(FitnessKernel.Of(2, x => 1.5 - x[0]), alone);
        long[] allocated = new long[11];
        var options = new SearchOptions
        {
            Optimizer = "pso",
            Population = 600,
            Threads = 1,
            Generations = 10,
            MaxEvaluations = 6500,
            HardCap = true,
            Integers = [0],
            BatchConstraints = [wall],
            Progress = point => allocated[point.Generation] = GC.GetAllocatedBytesForCurrentThread(),
        };

        // The first run pays for the runtime's own one-off work.
        Minimizer.Minimize(bowl, Square, options);
        var optimizer = Optimizer.Create(Square, options);
        Assert.Equal(2, Minimizer.Minimize(bowl, _ => optimizer, options).Best[0]);
        Assert.Equal(2 * allocated.Length, optimizer.Host.FusedBatches);
        Assert.Equal(allocated[0], allocated[10]);
    }

    [Fact]
    public void Conditions_that_cannot_hold_are_refused_by_name()
    {
        static void AssertRefused(string expected, Box box, SearchOptions options) =>
            Assert.Contains(expected, Assert.Throws<InputException>(() => Minimizer.Minimize(Bowl, box, options)).Message);
        var wide = new Box(2, -double.MaxValue, double.MaxValue);
        AssertRefused("variable 1: the start 6 is outside the box", Square, new() { Start = [0, 6] });
        AssertRefused("variable 0: the start NaN is not finite", Square, new() { Start = [double.NaN, 0] });
        AssertRefused("the start has 1 number", Square, new() { Start = [0] });
        AssertRefused("its start 0.5 is not whole", Square, new() { Start = [0, 0.5], Integers = [1] });
        AssertRefused("no whole number lies between the bounds 0.2 and 0.8", new Box(2, 0.2, 0.8), new() { Integers = [1] });
        AssertRefused("the variables are 0 to 1", Square, new() { Integers = [2] });
        AssertRefused("needs a start", Square, new() { StepSize = 1 });
        AssertRefused("step size must be", Square, new() { Start = [0, 0], StepSize = 0 });
        AssertRefused("tolerance must be", Square, new() { EqualityTolerance = -1 });
        AssertRefused("is null", Square, new() { Constraints = [null!] });
        AssertRefused("too far apart to spread a population between. Narrow them, or give a Start.", wide, new());
        AssertRefused("de needs narrower bounds", wide, new() { Optimizer = "de", Start = [0, 0] });
    }

    private static double Bowl(ReadOnlySpan<double> x) => x[0] * x[0] + x[1] * x[1];

    private static double StandingOf(double value, double violation)
    {
        var batch = new Population(1, 1);
        batch.Fitness[0] = value;
        new ConstraintSet(new() { Constraints = [_ => violation] }, 1).Judge(new HostWorkspace(new(1), new(0)), batch);
        return batch.Fitness[0];
    }

    /// <summary>Each batch is a new and larger population, in which every variable runs through the same values.</summary>
    private sealed class Repeating(Box box, SearchOptions options, double[] values) : Optimizer("repeating", box, options)
    {
        public Population? Last { get; private set; }

        protected override Population? NextBatch(int stage)
        {
            if (stage > 0)
            {
                return null;
            }

            Last = new Population(7 * (Generation + 1), Box.Variables);
            for (int i = 0; i < Last.Count; i++)
            {
                Last.SetCandidate(i, [.. Enumerable.Repeat(values[i % values.Length], Box.Variables)]);
            }

            return Last;
        }
    }
}
