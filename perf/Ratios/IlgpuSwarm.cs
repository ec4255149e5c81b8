using ILGPU;
using ILGPU.Algorithms.Optimization;
using ILGPU.Algorithms.Optimization.Optimizers;
using ILGPU.Algorithms.Random;
using ILGPU.Algorithms.Vectors;
using ILGPU.Runtime;

namespace CurveSwarm.Perf;

/// <summary>
/// ILGPU.Algorithms' particle swarm, which runs wholly on the device. It gets a round bowl in 22 variables: the hook's error in
/// orthonormal coordinates, without the clipping of the radii, so its fitness is cheaper than ours.
/// </summary>
internal static class IlgpuSwarm
{
    private const int Variables = 22;

    /// <summary>Evaluations a second, or null if its kernels do not compile. In 1.5.3 its reduction has no OpenCL form.</summary>
    public static double? Rate(Backend backend, int population, int generations)
    {
        // A failed compile spoils its context, so the peer gets one of its own.
        using Context context = Drivers.CreateSharedContext().Context;
        using Accelerator accelerator = context.Devices.First(device => Devices.BackendOf(device) == backend)
            .CreateAccelerator(context);
        try
        {
            return Rate(accelerator, population, generations);
        }
        catch (Exception error) when (error is InternalCompilerException or AcceleratorException)
        {
            return null;
        }
    }

    private static double Rate(Accelerator accelerator, int population, int generations)
    {
        using AcceleratorStream stream = accelerator.CreateStream();
        using var swarm = new PSO<Float64x2, double, double, XorShift64Star>(accelerator, population, Variables);
        using IOptimizer<Float64x2, double, double> optimizer = swarm.CreateOptimizer(stream, new Random(0), default(Bowl));
        swarm.LoadBounds(stream, [.. Enumerable.Repeat(-2.0, Variables)], [.. Enumerable.Repeat(2.0, Variables)]);
        swarm.LoadParameters(stream, [.. PSO.DefaultFloatParameters.ToArray().Select(value => (double)value)]);
        double best = double.NaN;
        double seconds = Jobs.WarmSeconds(() =>
        {
            OptimizationResult<double, double> result = optimizer.OptimizeToCPUAsync(
                stream, new double[Variables], double.MaxValue, generations);
            stream.Synchronize();
            best = result.Result;
        });
        return best < 1
            ? population * (generations + 1) / seconds
            : throw new InvalidOperationException($"The swarm did not converge: {best}.");
    }

    public readonly struct Bowl : IOptimizationFunction<Float64x2, double, double>
    {
        public double Evaluate(LongIndex1D index, Index1D dimension, SingleVectorView<Float64x2> positionView)
        {
            double sum = 0;
            for (int j = 0; j < dimension; j++)
            {
                Float64x2 pair = positionView[j];
                sum += (pair.X - 0.5) * (pair.X - 0.5) + (pair.Y + 0.5) * (pair.Y + 0.5);
            }

            return sum;
        }

        public bool CurrentIsBetter(double current, double proposed) => current <= proposed;
    }
}
