using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary>The options that say where candidates are scored.</summary>
/// <param name="command">Their command.</param>
/// <param name="inDouble">For the help: what stays in double precision whatever is chosen.</param>
internal sealed class BackendFlags(ToolCommand command, string inDouble = "Reports on curves are always in double.")
{
    private readonly Option<string> _backend = command.AddValue(
        Topic.Hardware, "--backend", "NAME",
        "Where candidates are scored: simd (the CPU), cuda, opencl, ilgpu-cpu (a slow emulator), or auto, which for a long "
        + "job times a GPU and uses it if it is quicker. Default: auto.");
    private readonly Option<string> _device = command.AddValue(
        Topic.Hardware, "--device", "N",
        "Which device of that back end, as 'devices' numbers them. Default: 0, with any islands spread over the GPUs that "
        + "are like it.");
    private readonly Option<string> _precision = command.AddValue(
        Topic.Hardware, "--precision", "NAME",
        $"The arithmetic of scoring: double or single. {inDouble} Default: double.");
    private readonly ThreadsFlag _threads = new(command);

    public EvaluatorOptions Read(ParseResult parsed)
    {
        var options = new EvaluatorOptions
        {
            Backend = parsed.Has(_backend) ? parsed.Choice<Backend>(_backend)!.Value : Backend.Auto,
            Device = parsed.Integer(_device),
            Precision = parsed.Has(_precision) ? parsed.Choice<Precision>(_precision)!.Value : Precision.Double,
            Threads = _threads.Read(parsed),
        };
        return options is { Device: > 0, Backend: Backend.Auto or Backend.Simd }
            ? throw new InputException($"--device {options.Device} needs --backend cuda or --backend opencl.")
            : options;
    }
}
