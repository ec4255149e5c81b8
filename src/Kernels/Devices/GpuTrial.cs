using System.Diagnostics;

namespace CurveSwarm.Kernels;

/// <summary>
/// What <see cref="Backend.Auto"/> may try, and what it asks of it. Tests put other devices and demands in its place.
/// </summary>
/// <param name="Gpus">The devices, the likeliest first.</param>
/// <param name="LeastSeconds">Starting ILGPU and compiling take a second or two, so a shorter job is left on the CPU.</param>
/// <param name="LeastGain">How many times as quick a GPU must prove, so that noise does not decide.</param>
internal sealed record TrialRules(Func<IEnumerable<DeviceInfo>> Gpus, double LeastSeconds = 5, double LeastGain = 1.1)
{
    // A lambda, so that nothing loads ILGPU until it is called.
    public static TrialRules Standard { get; } = new(() => Devices.Gpus());
}

/// <summary>
/// Decides where <see cref="Backend.Auto"/> works. Its owner works in rounds, wherever <see cref="Gpu"/> says, and records how
/// long each took. The first are on the CPU. If much work remains, a few are on a GPU, which is kept only if it is quicker.
/// </summary>
/// <remarks>
/// <para>No constant could decide, since that depends on the card, the link and the cores. In double precision the choice changes
/// no result. A search's rounds are its own generations, and a lone evaluator's are a sample, with its packing and copies.</para>
/// <para>A job that is too short for the <see cref="TrialRules"/> never starts ILGPU. A GPU that cannot be opened is passed over
/// for the next, and one that fails later for the CPU.</para>
/// </remarks>
internal sealed class GpuTrial(SimdEvaluator cpu, EvaluatorOptions options) : IBatchObjective
{
    // The CPU is timed for this share of the least job that is worth a trial, by when its code is compiled.
    private const double TimedShare = 0.04;

    // The first rounds on a GPU wait for its compiler.
    private const int MostGpuRounds = 4;

    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly TrialRules _rules = options.Trial;

    // Evaluators side by side have their own cores, but would share the GPU.
    private readonly int _sharing = Math.Max(1, Math.Min(options.SideBySide, Environment.ProcessorCount / cpu.Team.Threads));
    private double _cpuSeconds = double.PositiveInfinity;
    private int _gpuRounds;

    /// <summary>The GPU that has been tried, which the owner disposes.</summary>
    public BatchEvaluator? Opened { get; private set; }

    /// <summary>Where the next round is to run, or null for the CPU.</summary>
    public BatchEvaluator? Gpu { get; private set; }

    public bool IsOver { get; private set; }

    /// <summary>Whether work that would take so long on the CPU can repay the start of a GPU.</summary>
    public bool IsWorthwhile(double seconds) => seconds * options.SideBySide / _sharing >= _rules.LeastSeconds;

    /// <summary>Takes the time of a candidate in the round that has just ended, and how many are still to come.</summary>
    public void Record(double secondsEach, double candidatesLeft)
    {
        if (IsOver)
        {
            return;
        }

        if (Gpu is not null)
        {
            _gpuRounds++;
            IsOver = secondsEach * _sharing * _rules.LeastGain < _cpuSeconds;
            if (!IsOver && _gpuRounds == MostGpuRounds)
            {
                GiveUp();
            }

            return;
        }

        _cpuSeconds = Math.Min(_cpuSeconds, secondsEach);
        if (Stopwatch.GetElapsedTime(_start).TotalSeconds >= TimedShare * _rules.LeastSeconds)
        {
            Opened = IsWorthwhile(_cpuSeconds * candidatesLeft) ? Open() : null;
            Gpu = Opened;
            IsOver = Gpu is null;
        }
    }

    /// <summary>Scores a batch from the host, wherever this round runs.</summary>
    public void Evaluate(Population population)
    {
        try
        {
            (Gpu ?? cpu).Evaluate(population);
        }
        catch (DeviceException)
        {
            // Nobody asked for this GPU, so one that is busy or broken must not fail the run.
            GiveUp();
            cpu.Evaluate(population);
        }
    }

    private void GiveUp()
    {
        Gpu = null;
        IsOver = true;
    }

    /// <summary>An evaluator on this process's own GPU, or else on the next that can be used, or null.</summary>
    public BatchEvaluator? Open()
    {
        DeviceInfo[] able = OrNull<DeviceInfo[]>(
            () => [.. _rules.Gpus().Where(gpu => gpu.HasDoublePrecision || options.Precision == Precision.Single)]) ?? [];

        // One GPU may appear under several back ends.
        DeviceInfo[] own = [.. able.Where(gpu => gpu.Backend == able[0].Backend)];
        int first = own.Length == 0 ? 0 : Math.Abs((options.Device ?? 0) % own.Length);
        return own[first..].Concat(own[..first])
            .Select(gpu => options with { Backend = gpu.Backend, Device = gpu.Index })
            .Select(onGpu => OrNull(() => DeviceEvaluator.Open(cpu.Kernel, onGpu)))
            .FirstOrDefault(evaluator => evaluator is not null);
    }

    private static T? OrNull<T>(Func<T> ask)
        where T : class
    {
        try
        {
            return ask();
        }
        catch (DeviceException)
        {
            return null;
        }
    }
}
