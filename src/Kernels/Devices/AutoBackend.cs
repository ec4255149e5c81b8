namespace CurveSwarm.Kernels;

/// <summary>
/// Opens the evaluator for <see cref="Backend.Auto"/>. Its back end cannot change afterwards, so if the options expect much work,
/// a <see cref="GpuTrial"/> is held at once, on made-up candidates. A search needs no forecast: it holds the trial as it runs.
/// </summary>
internal static class AutoBackend
{
    // Enough candidates to fill a GPU, and few enough to be quick.
    private const int MostSampled = 1 << 18, MostSampledNumbers = 1 << 23;

    private const double RoundSeconds = 0.05;

    public static BatchEvaluator Choose(FitnessKernel kernel, EvaluatorOptions options)
    {
        var cpu = SimdEvaluator.Open(kernel, options);
        var trial = new GpuTrial(cpu, options);
        double candidates = (double)options.ExpectedPopulation * options.ExpectedBatches;
        if (!trial.IsWorthwhile(1e-9 * candidates * cpu.NanosecondsEach / cpu.Team.Threads))
        {
            return cpu;
        }

        Population sample = Sample(kernel, options.ExpectedPopulation, cpu.NanosecondsEach);
        while (!trial.IsOver)
        {
            trial.Record(Timing.Seconds(() => trial.Evaluate(sample), RoundSeconds) / sample.Count, candidates);
        }

        if (trial.Gpu is null)
        {
            trial.Opened?.Dispose();
        }

        return trial.Gpu ?? cpu;
    }

    /// <summary>A kernel has no branches, so any ordinary numbers take as long as real candidates.</summary>
    private static Population Sample(FitnessKernel kernel, int population, double nanosecondsEach)
    {
        double most = Math.Min(Math.Min(MostSampled, MostSampledNumbers / (kernel.Variables + 1)), 1e9 / nanosecondsEach);
        var sample = new Population((int)Math.Max(1, Math.Min(population, most)), kernel.Variables);
        sample.Values.Fill(0.5);
        return sample;
    }
}
