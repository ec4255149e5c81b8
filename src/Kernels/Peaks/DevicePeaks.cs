using System.Numerics;
using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Kernels;

/// <summary>Measures the roofs of a device's roofline, and an evaluator's speed with the copies left out.</summary>
internal static class DevicePeaks
{
    private const double Budget = 0.3;

    /// <summary>Floating-point operations a second, and bytes a second read and written in the device's memory.</summary>
    public static (double Flops, double Bandwidth) Measure(Accelerator accelerator, Precision precision) => Drivers.Guard(
        accelerator,
        $"measure {accelerator.Name}",
        () => precision == Precision.Double ? Measure<double>(accelerator) : Measure<float>(accelerator));

    /// <summary>The seconds to score a population that is already on the device.</summary>
    public static double ResidentSeconds(DeviceEvaluator evaluator, Population population, Precision precision, double budget) =>
        Drivers.Guard(
            evaluator.Accelerator,
            $"keep the population on {evaluator.Accelerator.Name}",
            () => precision == Precision.Double
                ? ResidentSeconds<double>(evaluator, population, budget)
                : ResidentSeconds<float>(evaluator, population, budget));

    // The count seems to vary by thread. PoCL would run a uniform loop in step across a group, through memory and ten times
    // slower.
    internal static void Spin<T>(ArrayView<T> values, T half, int rounds)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        values[Grid.GlobalIndex.X] = FmaChains.Run<T, Fused<T>>(half, rounds + (Grid.GlobalIndex.X >> 30));

    internal static void Touch<T>(ArrayView<T> values, T half)
        where T : unmanaged, IFloatingPointIeee754<T> => values[Grid.GlobalIndex.X] += half;

    private static (double Flops, double Bandwidth) Measure<T>(Accelerator accelerator)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Rounds = 2000;
        int length = accelerator.AcceleratorType == AcceleratorType.CPU ? 1 << 16 : 1 << 25;
        int threads = Math.Min(length, 4 * accelerator.MaxNumThreads);
        using MemoryBuffer1D<T, Stride1D.Dense> values = accelerator.Allocate1D<T>(length);
        values.MemSetToZero();
        T half = T.CreateTruncating(0.5);
        var spin = DeviceKernel.Of(accelerator, ((Action<ArrayView<T>, T, int>)Spin).Method);
        var touch = DeviceKernel.Of(accelerator, ((Action<ArrayView<T>, T>)Touch).Method);
        AcceleratorStream stream = accelerator.DefaultStream;
        double spinning = Seconds(
            accelerator, () => spin.Launch(stream, new(threads, 1), (values.View.BaseView, half, Rounds)), Budget);
        double touching = Seconds(accelerator, () => touch.Launch(stream, new(length, 1), (values.View.BaseView, half)), Budget);
        return ((double)threads * Rounds * FmaChains.FlopsPerRound / spinning, 2.0 * values.LengthInBytes / touching);
    }

    private static double ResidentSeconds<T>(DeviceEvaluator evaluator, Population population, double budget)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Accelerator accelerator = evaluator.Accelerator;
        using MemoryBuffer1D<T, Stride1D.Dense> columns =
            DeviceScope.Upload(accelerator, Array.ConvertAll(population.Values.ToArray(), T.CreateTruncating));
        using MemoryBuffer1D<T, Stride1D.Dense> fitness = accelerator.Allocate1D<T>(population.Count);
        return Seconds(
            accelerator,
            () => evaluator.Evaluate<T>(accelerator.DefaultStream, columns.View, population.Stride, fitness.View),
            budget);
    }

    private static double Seconds(Accelerator accelerator, Action launch, double budget) => Timing.Seconds(
        () =>
        {
            launch();
            accelerator.DefaultStream.Synchronize();
        },
        budget);

    private readonly struct Fused<T> : FmaChains.IMulAdd<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public static T MulAdd(T a, T b, T c) => Scalar.Apply(Operation.MulAdd, a, b, c, c);
    }
}
