using CurveSwarm.Numerics;

namespace CurveSwarm.Regressions;

/// <summary>Shares the fits of a call among threads, a batch at a time.</summary>
internal static class FitRun
{
    // A batch on the CPU stays in its second-level cache.
    private const int MostInABatch = 512, MostReadingsInABatch = 1 << 16, MostReadingsOnADevice = 1 << 25;

    // While some threads prepare their batches, the others' run on the device.
    private const int MostFeedersOfADevice = 8;

    // A lane's factorisation is written out, and past this is too long for a driver to compile.
    private const int MostOnADevice = 40;

    // With more fits than the first number, so many are tried for a start that serves the rest.
    private const int MostWithoutPilot = 16, MostPilots = 8;

    public static FitRecords Of(FitPlan plan)
    {
        var records = new FitRecords(plan);
        int fits = plan.Source.Fits, rows = Math.Max(1, plan.Source.MostRows);
        int cores = new WorkerTeam(plan.Options.Threads).Threads, threads = Math.Clamp(fits, 1, cores);
        EvaluatorOptions? device = DeviceFor(plan);
        threads = device is null ? threads : Math.Min(threads, MostFeedersOfADevice);
        int most = device is null
            ? Math.Min(MostInABatch, MostReadingsInABatch / rows)
            : Math.Min(DeviceEvaluator.ThreadsToFillOf(device), MostReadingsOnADevice / rows) / threads;
        int batch = Math.Max(1, Math.Min(most, (fits + threads - 1) / threads));
        var place = new FitPlace(new() { Backend = Backend.Simd, Threads = cores / threads }, device, batch);

        double[]? common = fits > MostWithoutPilot && plan.LacksCommonStart ? Pilot(plan, new(place.Cpu), records) : null;
        var progress = new ProgressTally(fits, plan.Options.Progress);
        long taken = 0;
        bool Work(Workbench bench)
        {
            using var fitter = new SetFitter(plan, bench, place) { IsThorough = plan.IsSingle, CommonStart = common };
            for (long first; (first = Interlocked.Add(ref taken, batch) - batch) < fits;)
            {
                int count = (int)Math.Min(batch, fits - first);
                fitter.Fit((int)first, count, records);
                progress.Add(count);
            }

            return true;
        }

        if (threads == 1)
        {
            plan.Model.With(Work);
        }
        else
        {
            ParallelLoop.For(threads, threads, _ => plan.Model.With(Work));
        }

        return records;
    }

    /// <summary>The device that was named, or a GPU that has proved quicker on a long job, or null.</summary>
    private static EvaluatorOptions? DeviceFor(FitPlan plan)
    {
        const double LeastReadingsForATrial = 1e8;
        RegressionOptions options = plan.Options;
        var named = new EvaluatorOptions
        {
            Backend = options.Backend,
            Device = options.Device,
            Precision = options.Precision,
            Threads = options.Threads,
        };
        if (plan.Parameters > MostOnADevice)
        {
            return named.NamesDevice
                ? throw new DeviceException($"A device fits up to {MostOnADevice} parameters, not {plan.Parameters}.")
                : null;
        }

        var sample = new DataSet();
        if (options.Backend != Backend.Auto || (double)plan.Source.Fits * plan.Source.MostRows < LeastReadingsForATrial
            || plan.Source.Read(0, sample) is not null || sample.Count == 0)
        {
            return named.NamesDevice ? named with { Threads = 1 } : null;
        }

        var form = new RowForm(plan.Model.Structure.Inputs, IsWeighted: false, Own.Nothing);
        EvaluatorOptions job = named with { ExpectedPopulation = plan.Source.Fits, ExpectedBatches = Leg.First.MostTrials };
        using var chosen = BatchEvaluator.Create(plan.Model.Kernel(form, sample.Count, sample), job);
        return chosen.Backend == Backend.Simd ? null : named with { Backend = chosen.Backend, Threads = 1 };
    }

    /// <summary>
    /// The parameters of the first of some fits, spread over all, that leaves no doubt. Failing that, those of the clearest.
    /// </summary>
    private static double[]? Pilot(FitPlan plan, FitPlace place, FitRecords records) => plan.Model.With(bench =>
    {
        const double ClearEnough = 0.9;
        using var fitter = new SetFitter(plan, bench, place) { IsThorough = true };
        (double[]? best, double clearest) = (null, double.NegativeInfinity);
        for (int k = 0; k < MostPilots && clearest < ClearEnough; k++)
        {
            // The first pixel of an image, or of any of its lines, is apt to be blank.
            int fit = (int)((k + 1) * 0.6180339887 % 1 * records.Count);
            fitter.Fit(fit, 1, records);
            RegressionResult result = records[fit];
            if (result.Converged && !result.StandardErrors.Any(double.IsNaN) && result.RSquared > clearest)
            {
                (best, clearest) = ([.. result.Parameters], result.RSquared);
            }
        }

        return best;
    });
}
