using System.CommandLine;

namespace CurveSwarm.Host;

internal sealed class DevicesCommand : ToolCommand
{
    private readonly Option<bool> _json;

    public DevicesCommand()
        : base(Topic.Swarms, "devices", "List the CPUs and GPUs that can score candidates here.", "curveswarm devices") =>
        _json = AddFlag(Topic.Common, "--json", "Print the list as JSON.");

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        IReadOnlyList<DeviceInfo> list = Devices.List();
        if (parsed.Has(_json))
        {
            IEnumerable<object> devices = list.Select(device =>
                new
                {
                    Backend = device.Backend.Name(),
                    device.Index,
                    device.Name,
                    device.IsGpu,
                    device.HasDoublePrecision,
                    device.ComputeUnits,
                    device.MemoryBytes,
                });
            JsonOutput.Write(terminal.OutputStream, new { devices });
            return ExitStatus.Done;
        }

        var table = new TextTable("backend", "device", "kind", "units", "memory", "precision", "name");
        foreach (DeviceInfo device in list)
        {
            table.Add(
                device.Backend.Name(),
                $"{device.Index}",
                device.IsGpu ? "GPU" : "CPU",
                $"{device.ComputeUnits}",
                $"{device.MemoryBytes / (double)(1 << 30):F1} GiB",
                device.HasDoublePrecision ? "double, single" : "single only",
                device.Name);
        }

        table.Write(terminal.Output);
        foreach (Backend missing in new[] { Backend.Cuda, Backend.Opencl }.Except(list.Select(device => device.Backend)))
        {
            terminal.Output.WriteLine($"No {missing.Name()} device was found. {Drivers.Advice(missing)}");
        }

        return ExitStatus.Done;
    }
}
