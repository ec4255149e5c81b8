using System.Buffers;
using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>Scores a batch with a plain function: on the calling thread, unless the options say that it is safe on all.</summary>
internal sealed class DelegateObjective(Objective objective, int variables, SearchOptions options) : IBatchObjective
{
    private readonly double[] _candidate = new double[variables];

    private readonly int _threads =
        options.ThreadSafe ? options.Threads ?? options.Cluster?.Threads ?? Environment.ProcessorCount : 1;

    public void Evaluate(Population population)
    {
        if (_threads > 1)
        {
            EvaluateOnThreads(population);
            return;
        }

        Span<double> fitness = population.Fitness;
        for (int i = 0; i < fitness.Length; i++)
        {
            population.GetCandidate(i, _candidate);
            fitness[i] = objective(_candidate);
        }
    }

    private void EvaluateOnThreads(Population population) => ParallelLoop.For(population.Count, _threads, i =>
    {
        double[] rented = ArrayPool<double>.Shared.Rent(variables);
        Span<double> candidate = rented.AsSpan(0, variables);
        population.GetCandidate(i, candidate);
        population.Fitness[i] = objective(candidate);
        ArrayPool<double>.Shared.Return(rented);
    });
}
