using System.Runtime.InteropServices;
using CurveSwarm.Numerics;
using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Perf.RatioTable;

namespace CurveSwarm.Perf;

/// <summary>How long regression takes: many fits beside Ceres, and one fit beside MathNet on NIST's problems.</summary>
internal static class FitRatios
{
    private const int Fits = 8192, Readings = 48;

    private static readonly RegressionOptions Guess = new() { Start = [8, 23.5, 5, 0.5], Backend = Backend.Simd, Threads = 1 };

    private static readonly RegressionModel Peak = RegressionModel.Of(4, (b, x) =>
    {
        Term widths = (x[0] - b[1]) / b[2];
        return b[0] * Exp(-0.5 * widths * widths) + b[3];
    });

    public static void Print(Peers peers)
    {
        double[,] readings = Peaks(Fits, Readings), more = Peaks(10 * Fits, Readings);
        double mean = Regression.FitMany(Peak, Times(Readings), readings, Guess).Average(fit => fit.SumOfSquares);
        byte[] bytes = MemoryMarshal.AsBytes<double>(readings.Cast<double>().ToArray()).ToArray();
        string work = $"`FitMany`, {Fits:N0} peaks of {Readings} readings";
        Faster(work, () => Fits * Rate(readings), "Ceres' TinySolver", () => peers.CeresPeaks(bytes, Guess.Start!, mean));
        Speedup($"{work}, 2 threads", () => Rate(readings, threads: 2), "1 thread", () => Rate(readings));
        Cost("`FitMany`, ten times the fits", () => Rate(more), $"{Fits:N0}", () => Rate(readings));
        foreach (int rows in (int[])[100, 1000, 10_000, 100_000])
        {
            Cost($"`Fit`, {10 * rows:N0} readings", () => RateOfOne(10 * rows), $"{rows:N0}", () => RateOfOne(rows));
        }

        if (Environment.GetEnvironmentVariable("NIST") is { } path)
        {
            PrintCertified(NistProblem.Read(path));
        }
    }

    /// <summary>They cover the same range, however many they are.</summary>
    private static double[] Times(int count) => [.. Enumerable.Range(0, count).Select(k => k * (double)Readings / count)];

    /// <summary>Peaks of many heights, centres and widths, with uniform noise.</summary>
    private static double[,] Peaks(int fits, int count)
    {
        var random = new Random(1);
        double[] times = Times(count);
        double[,] readings = new double[fits, count];
        for (int fit = 0; fit < fits; fit++)
        {
            double height = 5 + 10 * random.NextDouble(), centre = 20 + 7 * random.NextDouble();
            double width = 3 + 3.6 * random.NextDouble();
            for (int k = 0; k < count; k++)
            {
                readings[fit, k] = height * Math.Exp(-0.5 * Math.Pow((times[k] - centre) / width, 2)) + 0.5 + random.NextDouble();
            }
        }

        return readings;
    }

    private static double CallsASecond(Action call, double seconds = 0.5)
    {
        Jobs.WarmUntilCompiled(call);
        return 1 / Timing.Seconds(call, seconds);
    }

    private static double Rate(double[,] readings, int threads = 1) =>
        CallsASecond(() => Regression.FitMany(Peak, Times(Readings), readings, Guess with { Threads = threads }));

    private static double RateOfOne(int count)
    {
        double[] times = Times(count), readings = [.. Peaks(1, count).Cast<double>()];
        return CallsASecond(() => Regression.Fit(Peak, times, readings, Guess), seconds: 0.2);
    }

    private static void PrintCertified(NistProblem[] problems)
    {
        List<(double Ours, double Theirs)> times = [];
        int ourRight = 0, theirRight = 0, fromBox = 0;
        foreach (NistProblem problem in problems)
        {
            Func<double[], double[]> mathNet = MathNetFit.Of(problem);
            foreach (double[] start in problem.Starts)
            {
                RegressionResult Fit() => problem.Fit(Guess with { Start = start });
                ourRight += problem.IsCertified(Fit().Parameters) ? 1 : 0;
                theirRight += problem.IsCertified(mathNet(start)) ? 1 : 0;
                times.Add((1 / CallsASecond(() => Fit(), 0.05), Timing.Seconds(() => mathNet(start), 0.1)));
            }

            fromBox += problem.IsLeast(problem.Fit(new() { Box = problem.Box }).SumOfSquares) ? 1 : 0;
        }

        double Median(Func<(double Ours, double Theirs), double> of) => times.Select(of).Order().ElementAt(times.Count / 2);
        Row(
            $"`Fit` from NIST's {Words.Count(times.Count, "start")}, medians of the times and of their ratios",
            $"{Time(Median(each => each.Ours))}; {ourRight} right to 6 digits, and {fromBox} of {problems.Length} from a box",
            $"MathNet with exact derivatives, {Time(Median(each => each.Theirs))}; {theirRight} right",
            Median(each => each.Theirs / each.Ours));
    }
}
