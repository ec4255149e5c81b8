using System.Diagnostics;

namespace CurveSwarm.Perf;

/// <summary>Sums over pairs on an OpenCL device once they are compiled, beside <c>simd</c> on all threads.</summary>
internal static class PairRatios
{
    private const int Points = 40, Scored = 10_000;

    public static void Print()
    {
        if (!Devices.List().Any(device => device.Backend == Backend.Opencl))
        {
            Console.WriteLine("| Sums over pairs on `opencl` | There is no OpenCL device | | |");
            return;
        }

        Print($"Lennard-Jones {Points} as nested sums", Landscapes.LennardJones(Points));
        Print($"Lennard-Jones {Points} as one running total", Landscapes.LennardJonesAsChain(Points));
    }

    private static void Print(string work, FitnessKernel kernel)
    {
        var population = new Population(Scored, kernel.Variables);
        var random = new Random(1);
        foreach (ref double value in population.Values)
        {
            value = 4 * random.NextDouble();
        }

        using var cpu = BatchEvaluator.Create(kernel, new() { Backend = Backend.Simd });
        using var device = BatchEvaluator.Create(kernel, new() { Backend = Backend.Opencl });
        Func<double> Rate(BatchEvaluator evaluator) => () => Scored / Timing.Seconds(() => evaluator.Evaluate(population), 1);

        // A recording waits for a kernel that is being compiled, and then shows it.
        var clock = Stopwatch.StartNew();
        using (var recording = new KernelRecording())
        {
            while (!recording.Kernels.Any(launched => launched.Name == "Fitness"))
            {
                device.Evaluate(population);
            }
        }

        RatioTable.Faster(
            $"{work} on `opencl`, compiled after {RatioTable.Time(clock.Elapsed.TotalSeconds)}", Rate(device),
            $"`simd` on {Environment.ProcessorCount} threads", Rate(cpu));
    }
}
