namespace CurveSwarm.Host;

/// <summary>The profiles of all a command's searches as one. The names are the keys of <c>--profile-json</c>.</summary>
internal sealed class ProfileReport(IEnumerable<SearchResult> searches)
{
    private readonly SearchResult[] _runs = [.. searches.Where(run => run.Profile is not null)];

    public int Searches => _runs.Length;

    public int ResidentSearches => _runs.Count(run => run.Profile!.IsResident);

    public double RandomSeconds => Total(profile => profile.Random);

    public double UpdateSeconds => Total(profile => profile.Update);

    public double TransferSeconds => Total(profile => profile.Transfer);

    public double KernelSeconds => Total(profile => profile.Kernel);

    public double BytesPerGeneration => Mean(profile => profile.BytesPerGeneration);

    public double LaunchesPerGeneration => Mean(profile => profile.LaunchesPerGeneration);

    /// <summary>By the devices' own events, longest first.</summary>
    public IReadOnlyList<Job> DeviceTimes =>
    [
        .. _runs.SelectMany(run => run.Profile!.DeviceTimes).GroupBy(job => job.Name)
            .Select(same => new Job(same.Key, same.Sum(job => job.Calls), same.Sum(job => job.Time.TotalSeconds)))
            .OrderByDescending(job => job.Seconds),
    ];

    public void WriteJson(Stream output) => JsonOutput.Write(output, this);

    public void WriteText(TextWriter output)
    {
        (string Name, double Seconds)[] phases =
        [
            ("random numbers", RandomSeconds),
            ("update", UpdateSeconds),
            ("transfer", TransferSeconds),
            ("kernel", KernelSeconds),
        ];
        double whole = Math.Max(phases.Sum(phase => phase.Seconds), double.Epsilon);
        var table = new TextTable("phase", "ms", "share");
        foreach ((string name, double seconds) in phases)
        {
            table.Add(name, $"{1000 * seconds:F1}", $"{100 * seconds / whole:F0}%");
        }

        table.Write(output);
        string resident = ResidentSearches == 0 ? "no"
            : ResidentSearches == Searches ? "yes"
            : $"in {ResidentSearches} of {Searches} searches";
        output.WriteLine($"resident on a device: {resident}");
        output.WriteLine($"a generation: {BytesPerGeneration:F0} bytes over the link, {LaunchesPerGeneration:F1} launches");
        WriteDeviceTimes(output);
    }

    private void WriteDeviceTimes(TextWriter output)
    {
        IReadOnlyList<Job> jobs = DeviceTimes;
        if (jobs.Count == 0)
        {
            return;
        }

        double whole = Math.Max(jobs.Sum(job => job.Seconds), double.Epsilon);
        var table = new TextTable("on the device", "calls", "ms", "us each", "share");
        foreach ((string name, long calls, double seconds) in jobs)
        {
            table.Add(name, $"{calls}", $"{1e3 * seconds:F2}", $"{1e6 * seconds / calls:F1}", $"{100 * seconds / whole:F0}%");
        }

        output.WriteLine();
        table.Write(output);
    }

    private double Total(Func<SearchProfile, TimeSpan> phase) => _runs.Sum(run => phase(run.Profile!).TotalSeconds);

    /// <summary>Each search weighs as much as it has generations, counting the initial one.</summary>
    private double Mean(Func<SearchProfile, double> traffic) =>
        _runs.Sum(run => traffic(run.Profile!) * (run.Generations + 1.0)) / Math.Max(1, _runs.Sum(run => run.Generations + 1.0));

    public sealed record Job(string Name, long Calls, double Seconds);
}
