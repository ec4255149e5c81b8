using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace CurveSwarm.Tests;

/// <summary>
/// A team has no more threads than there are cores. So on a small machine, each test runs in a process that is told of more.
/// </summary>
public sealed class ManyThreadTests
{
    private const int Cores = 8, Variables = 24;

    // Enough for a single sweep to be shared among all the threads, and not a whole number of granules.
    private const int Count = 32_011;

    private static readonly int[] Teams = [1, 3, Cores];

    private static readonly FitnessKernel Bowl = FitnessKernel.Of(Variables, x => Term.Sum(x.Count, j => x[j] * x[j]));

    [Fact]
    public void Every_member_of_a_team_works_at_once() => WithManyCores(() =>
    {
        using var everyone = new Barrier(Cores);
        var members = new ConcurrentBag<int>();
        void Meet(int thread, int start, int end)
        {
            members.Add(thread);
            Assert.True(everyone.SignalAndWait(TimeSpan.FromMinutes(1)), "A thread never came.");
        }

        new WorkerTeam(Cores).Run(Count, 1e6, Meet, mostSharesEach: 1);
        Assert.Equal(Enumerable.Range(0, Cores), members.Order());
    });

    [Fact]
    public void A_team_does_each_share_once_and_never_lends_a_member_twice() => WithManyCores(() =>
    {
        var random = new Random(1);
        int[] busy = new int[Cores];
        for (int round = 0; round < 1000; round++)
        {
            (int threads, int count) = (random.Next(2, Cores + 1), random.Next(Cores * Population.Granule, 5000));
            int[] visits = new int[count];
            void Visit(int thread, int start, int end)
            {
                Assert.Equal(1, Interlocked.Increment(ref busy[thread]));
                Assert.True(start % Population.Granule == 0 || start == end);
                for (int i = start; i < end; i++)
                {
                    Interlocked.Increment(ref visits[i]);
                }

                // Gives the others a turn, if they share one core.
                Thread.Yield();
                Interlocked.Decrement(ref busy[thread]);
            }

            Assert.Equal(threads, new WorkerTeam(threads).Run(count, 1e6, Visit, mostSharesEach: random.Next(1, 9)));
            Assert.Equal(-1, visits.AsSpan().IndexOfAnyExcept(1));
        }
    });

    [Fact]
    public void Scoring_gives_the_same_bytes_on_any_number_of_threads() => WithManyCores(() =>
    {
        var problem = KernelCase.Named("free-split Max 3d-disks");
        double[] rows = problem.Rows(Count);
        Population population = problem.Population(Count);
        long[] Bits(Precision precision, int threads)
        {
            var options = new EvaluatorOptions { Precision = precision, Threads = threads };
            using var evaluator = SimdEvaluator.Open(problem.Objective.Kernel, options);
            Assert.Equal(threads, evaluator.Team.Threads);
            population.Fitness.Clear();
            evaluator.Evaluate(population);
            return Evaluators.Bits([.. population.Fitness, .. evaluator.Score(rows)]);
        }

        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            long[] alone = Bits(precision, 1);
            Assert.All(Teams[1..], threads => Assert.Equal(alone, Bits(precision, threads)));
        }
    });

    [Fact]
    public void A_search_ends_in_the_same_state_on_any_number_of_threads() => WithManyCores(() =>
        Assert.All(Optimizer.Names, name => Assert.Single(Teams.Select(threads => FinalState(name, threads)).Distinct())));

    private static string FinalState(string name, int threads)
    {
        var options = new SearchOptions { Optimizer = name, Population = Count, Generations = 3, Threads = threads };
        var optimizer = Optimizer.Create(new Box(Variables, -1, 2), options);
        using var evaluator = BatchEvaluator.Create(Bowl, new() { Backend = Backend.Simd, Threads = threads });
        Assert.Equal(threads, optimizer.Team.Threads);
        Minimizer.Minimize(evaluator, _ => optimizer, options);

        using var state = new MemoryStream();
        optimizer.Save(new BinaryWriter(state));
        return Convert.ToHexString(SHA256.HashData(state.GetBuffer().AsSpan(0, (int)state.Length)));
    }

    private static void WithManyCores(Action test, [CallerMemberName] string name = "")
    {
        const string Setting = "DOTNET_PROCESSOR_COUNT";
        if (Environment.ProcessorCount >= Cores)
        {
            test();
            return;
        }

        Assert.NotEqual($"{Cores}", Environment.GetEnvironmentVariable(Setting));
        string[] args = [typeof(ManyThreadTests).Assembly.Location, "-noColor", "-method", $"{typeof(ManyThreadTests)}.{name}"];
        ToolResult child = Tool.Finish(Tool.StartProgram("dotnet", args, (Setting, $"{Cores}")));
        Assert.True(child.Status == 0, child.Output + child.Error);
        Assert.Contains("Total: 1, Errors: 0, Failed: 0, Skipped: 0", child.Output);
    }
}
