using CurveSwarm.Kernels;
using ILGPU;
using ILGPU.Runtime;

namespace Example;

/// <summary>
/// One thread scores one candidate. The population goes over in one copy, and its columns make the reads coalesce.
/// </summary>
internal sealed class DeviceRosenbrock(Accelerator accelerator) : IBatchObjective, IDisposable
{
    private readonly Action<Index1D, ArrayView<double>, int, int, ArrayView<double>> _kernel =
        accelerator.LoadAutoGroupedStreamKernel<Index1D, ArrayView<double>, int, int, ArrayView<double>>(Score);

    private MemoryBuffer1D<double, Stride1D.Dense>? _buffer;

    public void Evaluate(Population population)
    {
        int length = population.Values.Length;
        if (_buffer is null || _buffer.Length < length + population.Count)
        {
            _buffer?.Dispose();
            _buffer = accelerator.Allocate1D<double>(length + population.Capacity);
        }

        ArrayView<double> whole = _buffer.View, columns = whole.SubView(0, length);
        ArrayView<double> fitness = whole.SubView(length, population.Count);
        columns.CopyFromCPU((ReadOnlySpan<double>)population.Values);
        _kernel(population.Count, columns, population.Stride, population.Variables, fitness);
        fitness.CopyToCPU(population.Fitness);
    }

    public void Dispose() => _buffer?.Dispose();

    private static void Score(Index1D i, ArrayView<double> columns, int stride, int variables, ArrayView<double> fitness)
    {
        double sum = 0;
        for (int j = 0; j + 1 < variables; j++)
        {
            double x = columns[j * stride + i], valley = columns[(j + 1) * stride + i] - x * x;
            sum += 100 * valley * valley + (1 - x) * (1 - x);
        }

        fitness[i] = sum;
    }
}
