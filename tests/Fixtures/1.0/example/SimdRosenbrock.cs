using System.Numerics.Tensors;
using CurveSwarm.Kernels;

namespace Example;

/// <summary>Each variable is a contiguous column, so span arithmetic scores every candidate at once.</summary>
internal sealed class SimdRosenbrock : IBatchObjective
{
    private double[] _scratch = [];

    public void Evaluate(Population population)
    {
        _scratch = _scratch.Length >= population.Count ? _scratch : new double[population.Count];
        Span<double> fitness = population.Fitness, term = _scratch.AsSpan(0, population.Count);
        fitness.Clear();
        for (int j = 0; j + 1 < population.Variables; j++)
        {
            ReadOnlySpan<double> x = population.Column(j), next = population.Column(j + 1);
            TensorPrimitives.Multiply(x, x, term);
            TensorPrimitives.Subtract(next, term, term);
            TensorPrimitives.Multiply(term, 10.0, term);
            TensorPrimitives.MultiplyAdd(term, term, fitness, fitness);
            TensorPrimitives.Subtract(x, 1.0, term);
            TensorPrimitives.MultiplyAdd(term, term, fitness, fitness);
        }
    }
}
