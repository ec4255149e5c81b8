namespace CurveSwarm.Python;

/// <summary>What this machine has to run on.</summary>
internal static class Machine
{
    public static object ListDevices(Job job, Value arguments) => Devices.List().Select(device => new Reply
    {
        ["backend"] = device.Backend,
        ["index"] = device.Index,
        ["name"] = device.Name,
        ["is_gpu"] = device.IsGpu,
        ["has_double_precision"] = device.HasDoublePrecision,
        ["memory_bytes"] = device.MemoryBytes,
    });

    /// <summary>From the arguments backend, device, precision and threads.</summary>
    public static EvaluatorOptions Evaluator(Value arguments) => new()
    {
        Backend = arguments["backend"].OrNull?.Choice<Backend>() ?? Backend.Auto,
        Device = arguments["device"].OrNull?.Int(),
        Precision = arguments["precision"].OrNull?.Choice<Precision>() ?? Precision.Double,
        Threads = arguments["threads"].OrNull?.Int() is var threads and not < 1
            ? threads
            : throw new ArgumentException("threads must be 1 or more."),
    };
}
