namespace CurveSwarm.Tests;

/// <summary>The operations on whole populations, against slow and obvious code. Each workspace has a subclass below.</summary>
public abstract class WorkspaceTests
{
    // What an operation must not write, or must not read, is filled with this.
    private const double Untouched = -77;

    private static readonly FitnessKernel Unused = FitnessKernel.Of(1, x => x[0]);

    private static readonly int[] Lengths = [1, 2, 7, 8, 9, 63, 64, 65, 127, 128, 129, 255, 256, 257, 700];

    // On a device these take more levels of a reduction, and more than one block.
    private static readonly int[] LongLengths = [4096, 4097, 17_000];

    private readonly Random _random = new(1);
    private readonly Backend _backend;
    private readonly int _threads;

    protected WorkspaceTests(Backend backend, int threads = 1)
    {
        // Within Assert.All, a skip would be taken for a failure.
        Optional.Require(backend);
        (_backend, _threads) = (backend, threads);
    }

    [Fact]
    public void The_best_the_worst_and_any_rank_are_those_of_a_stable_sort() => Assert.All([.. Lengths, .. LongLengths], length =>
    {
        const int First = 3;
        Population values = Filled(Segments.Whole(First + length + 1), 0, Awkward), found = Blank(20, 0);
        Range range = First..(First + length);
        int best = Math.Min(length, Workspace.MostRanked);
        int[] sorted = [.. Enumerable.Range(First, length).OrderBy(i => values.Fitness[i])];
        int[] ranks = [0, length - 1, .. Enumerable.Range(0, 8).Select(_ => _random.Next(length))];
        Run([values, found], on =>
        {
            Column into = new(found);
            (on as HostWorkspace)?.ReserveRanks(length);
            on.FindBest(new(values), range, into[0], best);
            on.FindWorst(new(values), range, into[best]);
            Assert.All(ranks, (rank, k) => on.FindRank(new(values), range, rank, into[best + 1 + k]));
        });

        int worst = sorted.First(i => values.Fitness[i] == values.Fitness[sorted[^1]]);
        double[] expected = [.. sorted[..best], worst, .. ranks.Select(rank => sorted[rank]), Untouched];
        Assert.Equal(expected, found.Fitness[..expected.Length]);
    });

    [Fact]
    public void NumberFlags_counts_the_flags_before_each() => Assert.All([.. Lengths, .. LongLengths], length =>
    {
        Population flags = Filled(Segments.Whole(length + 1), 0, () => _random.Next(2)), numbers = Blank(length, 0);
        Population batch = Blank(length, 0);
        Run([flags, numbers, batch], on =>
        {
            on.NumberFlags(new(flags), length, new(numbers), batch, most: length);
            on.SettleCounts(batch);
        });

        double total = 0;
        Assert.Equal(flags.Fitness[..length].ToArray().Select(flag => (total += flag) - flag).ToArray(), numbers.Fitness);
        Assert.Equal(total, batch.Count);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Rank_is_a_stable_sort_of_each_segment(int count) => Assert.All([.. Lengths, 16, 17, 512, 513, 2100], length =>
    {
        Segments segments = SegmentsOf(count, length);
        Population values = Filled(segments, 0, Awkward), order = Blank(segments.End, 0), places = Blank(segments.End, 0);
        Population scratch = Blank(Ranks.ScratchEach * segments.End, 0);
        Run([values, order, places, scratch], on => on.Rank(new(values), segments, new(new(order), new(places), new(scratch))));

        Population expectedOrder = Blank(segments.End, 0), expectedPlaces = Blank(segments.End, 0);
        for (int first = 0; first < segments.End; first += segments.Pitch)
        {
            foreach ((int rank, int i) in Enumerable.Range(first, length).OrderBy(i => values.Fitness[i]).Index())
            {
                (expectedOrder.Fitness[first + rank], expectedPlaces.Fitness[i]) = (i, rank);
            }
        }

        Assert.Equal(expectedOrder.Fitness, order.Fitness);
        Assert.All(Members(segments), i => Assert.Equal(expectedPlaces.Fitness[i], places.Fitness[i]));
    });

    [Theory]
    [InlineData(1, 1, false, false)]
    [InlineData(3, 5, false, false)]
    [InlineData(3, 9, true, false)]
    [InlineData(1, 2, true, true)]
    [InlineData(2, 9, true, true)]
    public void Sum_adds_in_the_documented_order(int count, int variables, bool isSquared, bool hasProducts) =>
        Assert.All(Lengths, length => AssertSum(SegmentsOf(count, length), variables, isSquared, hasProducts));

    /// <summary>So many products leave room for only three parts, of which the last is short.</summary>
    [Fact]
    public void Sum_joins_parts_of_several_blocks() =>
        Assert.Equal(2 * WeightedSum.Block, AssertSum(SegmentsOf(8, 523), 101, isSquared: true, hasProducts: true).PartLength);

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    [InlineData(7, 1)]
    [InlineData(8, 2)]
    [InlineData(9, 3)]
    [InlineData(33, 2)]
    public void Factorise_gives_a_lower_triangle_whose_square_is_the_matrix(int size, int count)
    {
        Covariances matrices = Matrices(size, count + 1, samples: 1);
        double[][][] shapes = [.. Enumerable.Range(0, count).Select(_ => Vectors(size, size + 3))];
        double Entry(int r, int j, int k) => shapes[r][j].Zip(shapes[r][k], (a, b) => a * b).Sum() * Math.Pow(2, j - size + k);
        Factorise(matrices, count, Entry);
        foreach ((int r, int j, int k) in Cells(count, size))
        {
            double Root(int row, int column) => matrices.Roots[r * matrices.Pitch + row, column];
            double square = Enumerable.Range(0, size).Sum(m => Root(j, m) * Root(k, m));
            Assert.Equal(Entry(r, j, k), square, 1e-13 * Math.Sqrt(Entry(r, j, j) * Entry(r, k, k)));
            Assert.True(j < k ? Root(j, k) == 0 : j > k || Root(j, k) > 0);
        }

        Assert.Equal(0, matrices.Roots[count * matrices.Pitch, 0]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-0.9)]
    [InlineData(1e200)]
    public void Factorise_keeps_the_factor_of_a_singular_or_indefinite_matrix_within_the_deviations(double correlation)
    {
        const int Size = 40;
        Covariances matrices = Matrices(Size, 1, samples: 1);
        Factorise(matrices, 1, (_, j, k) => (j + 1) * (k + 1) * (j == k ? 1 : correlation));
        foreach ((_, int j, int k) in Cells(1, Size))
        {
            double most = j < k ? 0 : (j + 1) * (1 + 1e-14);
            Assert.InRange(matrices.Roots[j, k], j == k ? double.Epsilon : -most, most);
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 3)]
    [InlineData(7, 1)]
    [InlineData(8, 3)]
    [InlineData(9, 2)]
    public void Correlate_multiplies_a_sample_by_the_factor_of_its_segment(int size, int count) => Assert.All(Lengths, length =>
    {
        Segments segments = SegmentsOf(count, length);
        Covariances matrices = Matrices(size, count, segments.End);
        foreach ((int r, int j, int k) in Cells(count, size))
        {
            matrices.Roots[r * matrices.Pitch + j, k] = j < k ? 0 : Ordinary();
        }

        Filled(segments, size, Ordinary).Everything.CopyTo(matrices.Normals.Everything);
        Run(PartsOf(matrices), on => on.Correlate(matrices, segments));
        foreach ((int i, int j) in Members(segments).SelectMany(_ => Enumerable.Range(0, size), (i, j) => (i, j)))
        {
            int row = i / segments.Pitch * matrices.Pitch + j;
            double product = Enumerable.Range(0, j + 1).Sum(k => matrices.Roots[row, k] * matrices.Normals[i, k]);
            Assert.Equal(product, matrices.Steps[i, j], 1e-14);
        }
    });

    [Fact]
    public void Scatter_copies_those_that_have_targets_and_nothing_else() => Assert.All([.. Lengths, 20_000], count =>
    {
        Population population = Filled(Segments.Whole(3 * count), 3, Awkward), targets = Blank(count + 1, 0);
        int[] places = [.. Enumerable.Range(count, 2 * count)];
        _random.Shuffle(places);
        long[][] expected = RowsOf(population);
        for (int i = 0; i < count; i++)
        {
            bool moves = i == count - 1 || _random.Next(3) > 0;
            targets.Fitness[i] = moves ? places[i] : -1;
            expected[places[i]] = expected[moves ? i : places[i]];
        }

        // This one is past the count.
        targets.Fitness[count] = places[count];
        Run([population, targets], on => on.Scatter(population, new(targets), count));
        Assert.Equal(expected.SelectMany(row => row).ToArray(), RowsOf(population).SelectMany(row => row).ToArray());
    });

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.5)]
    [InlineData(0.99)]
    public void DropWorst_moves_the_best_to_the_front_in_a_true_order(double share) => Assert.All(Lengths[1..], count =>
    {
        int kept = Math.Max(1, (int)(share * count));
        Population population = Filled(Segments.Whole(count + 3), 2, Awkward);
        for (int i = 0; i < population.Count; i++)
        {
            population[i, 0] = i;
        }

        Population order = Blank(count, 0), places = Blank(count, 0), scratch = Blank(Ranks.ScratchEach * count, 0);
        var ranks = new Ranks(new(order), new(places), new(scratch));
        int[] sorted = [.. Enumerable.Range(0, count).OrderBy(i => population.Fitness[i])];
        long[][] before = RowsOf(population);
        Run([population, order, places, scratch], on =>
        {
            on.Rank(Column.FitnessOf(population), Segments.Whole(count), ranks);
            on.DropWorst(population, ranks, count, kept);
        });

        int Home(int i) => i < kept ? i : Home(sorted[i]);
        long[][] after = RowsOf(population);
        Assert.Equal(sorted[..kept].Select(i => (double)Home(i)), order.Fitness[..kept].ToArray());
        Assert.Equal(sorted[..kept].Select(i => before[i]), sorted[..kept].Select(i => after[Home(i)]));
        Assert.Equal(before[kept..], after[kept..]);
    });

    private static Segments SegmentsOf(int count, int length) =>
        count == 1 ? Segments.Whole(length) : new(count, length, (length + 15) / 16 * Covariances.Multiple);

    private static IEnumerable<int> Members(Segments segments) =>
        Enumerable.Range(0, segments.End).Where(i => i % segments.Pitch < segments.Length);

    private static IEnumerable<(int Matrix, int Row, int Column)> Cells(int count, int size) =>
        Enumerable.Range(0, count * size * size).Select(at => (at / size / size, at / size % size, at % size));

    private static long[][] RowsOf(Population population) => [.. Enumerable.Range(0, population.Count).Select(
        i => Evaluators.Bits(Enumerable.Range(0, population.Variables + 1).Select(j => population.PaddedColumn(j)[i])))];

    private static Population Blank(int count, int variables)
    {
        var population = new Population(count, variables);
        population.Everything.Fill(Untouched);
        return population;
    }

    private static Covariances Matrices(int size, int count, int samples)
    {
        int rows = count * Segments.PitchOf(size);
        return new(new(Blank(rows, 0)), Blank(rows, size), new(rows, size), Blank(samples, size), Blank(samples, size));
    }

    private static Population[] PartsOf(Covariances matrices) =>
        [matrices.Deviations.Owner, matrices.Entries, matrices.Roots, matrices.Normals, matrices.Steps];

    /// <summary>The order of additions that <see cref="WeightedSum"/> gives.</summary>
    private static double AddUp(int length, int partLength, Func<int, (double, double)> factors)
    {
        double OfBlock(int[] block)
        {
            double[] s = new double[8];
            foreach (int i in block)
            {
                (double one, double other) = factors(i);
                s[i % 8] = double.MultiplyAddEstimate(one, other, s[i % 8]);
            }

            return s[0] + s[4] + (s[1] + s[5]) + (s[2] + s[6] + (s[3] + s[7]));
        }

        return Enumerable.Range(0, length).Chunk(partLength).Sum(part => part.Chunk(WeightedSum.Block).Sum(OfBlock));
    }

    private WeightedSum AssertSum(Segments segments, int variables, bool isSquared, bool hasProducts)
    {
        // The first variable is not summed.
        Population values = Filled(segments, 1 + variables, Ordinary), weights = Filled(segments, 0, Ordinary);
        int pitch = Segments.PitchOf(variables);
        Population sums = Blank(segments.Count * pitch, 0), products = Blank(segments.Count * pitch, variables);
        int entries = hasProducts ? variables * variables : variables;
        Population scratch = Blank((int)WeightedSum.Room(segments.End, segments.Count, entries), 0);
        var sum = new WeightedSum(new(weights), new(values, 1), variables, segments, new(sums), new(scratch))
        {
            IsSquared = isSquared,
            Products = hasProducts ? products : null,
        };
        Run([values, weights, sums, products, scratch], on => on.Sum(sum));

        double[] w = weights.Fitness.ToArray();
        double[][] v = [.. Enumerable.Range(1, variables).Select(j => values.Column(j).ToArray())];
        foreach ((int r, int j, int k) in Cells(segments.Count, variables))
        {
            int first = r * segments.Pitch;
            double Expected() => AddUp(
                segments.Length, sum.PartLength, i => (w[first + i] * (isSquared ? v[k][first + i] : 1), v[j][first + i]));
            if (j == k)
            {
                Assert.Equal(Expected(), sums.Fitness[r * pitch + j]);
            }
            else if (hasProducts && j > k)
            {
                Assert.Equal(Expected(), products[r * pitch + j, k]);
            }
        }

        return sum;
    }

    private void Factorise(Covariances matrices, int count, Func<int, int, int, double> entry)
    {
        foreach ((int r, int j, int k) in Cells(count, matrices.Variables))
        {
            matrices.Deviations.Span[r * matrices.Pitch + j] = Math.Sqrt(entry(r, j, j));
            matrices.Entries[r * matrices.Pitch + j, k] = k < j ? entry(r, j, k) : Untouched;
        }

        Run(PartsOf(matrices), on => on.Factorise(matrices, count));
    }

    private double Ordinary() => 2 * _random.NextDouble() - 1;

    /// <summary>Half of them tie with many others.</summary>
    private double Awkward() => _random.Next(2) == 0
        ? Math.ScaleB(Ordinary(), _random.Next(-40, 40))
        : _random.GetItems([double.NegativeInfinity, -1, -0.0, 0, 1, Math.BitIncrement(1.0), double.PositiveInfinity], 1)[0];

    private double[][] Vectors(int count, int length) =>
        [.. Enumerable.Range(0, count).Select(_ => Enumerable.Range(0, length).Select(_ => Ordinary()).ToArray())];

    private static Population Filled(Segments segments, int variables, Func<double> next)
    {
        Population population = Blank(segments.End, variables);
        foreach (int i in Members(segments))
        {
            for (int j = 0; j <= variables; j++)
            {
                population.PaddedColumn(j)[i] = next();
            }
        }

        return population;
    }

    private void Run(Population[] populations, Action<Workspace> operate)
    {
        using var evaluator = BatchEvaluator.Create(Unused, new() { Backend = _backend });
        using DeviceWorkspace? device = (evaluator as DeviceEvaluator)?.OpenWorkspace(new Frame([0], [1]), populations);
        Workspace workspace = device ?? (Workspace)new HostWorkspace(new WorkerTeam(_threads), new Philox(0));
        Array.ForEach(populations, workspace.Send);
        operate(workspace);
        Array.ForEach(populations, workspace.Fetch);
    }
}

public sealed class HostWorkspaceTests() : WorkspaceTests(Backend.Simd);

public sealed class ThreadedWorkspaceTests() : WorkspaceTests(Backend.Simd, threads: 3);

public sealed class OpenClWorkspaceTests() : WorkspaceTests(Backend.Opencl);

public sealed class CudaWorkspaceTests() : WorkspaceTests(Backend.Cuda);

public sealed class IlgpuCpuWorkspaceTests() : WorkspaceTests(Backend.IlgpuCpu);
