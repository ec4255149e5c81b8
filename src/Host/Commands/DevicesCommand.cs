using System.CommandLine;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

internal sealed class DevicesCommand : ToolCommand
{
    private const string DefaultReport = "device-check.json";

    private readonly Option<bool> _json, _check;
    private readonly Option<string> _backend, _device, _population, _seconds, _output;

    public DevicesCommand()
        : base(
            Topic.Swarms,
            "devices",
            "List the CPUs and GPUs that can score candidates here, or check the GPUs.",
            "curveswarm devices")
    {
        _json = AddFlag(Topic.Common, "--json", "Print the list, or the check's report, as JSON.");
        _check = AddFlag(
            Topic.Common, "--check",
            "Compare each model of GPU with the CPU, bit for bit in double precision, time both, and write a report. Fails if "
            + "their results differ.");
        _output = AddFile(
            Topic.Diagnostics, "--output", "FILE", FileUse.Writes, $"Where the check's report goes. Default: {DefaultReport}.",
            "-o");
        _backend = AddValue(
            Topic.Diagnostics, "--backend", "NAME", "Check the devices of cuda or opencl, whether they are GPUs or not.");
        _device = AddValue(Topic.Diagnostics, "--device", "N", "Check only this device of that back end.");
        _population = AddValue(
            Topic.Diagnostics, "--population", "N",
            "The size of the work that the check times. Default: enough to fill the device.");
        _seconds = AddValue(
            Topic.Diagnostics, "--seconds", "S", "How long the check times each workload, or 0 for no times. Default: 1.");
    }

    public override int Run(ParseResult parsed, Terminal terminal)
    {
        if (parsed.Has(_check))
        {
            return Check(parsed, terminal);
        }

        return Array.Find([_output, _backend, _device, _population, _seconds], option => parsed.Has(option)) is { } idle
            ? throw new InputException($"{idle.Name} needs --check.")
            : List(parsed, terminal);
    }

    private static DeviceException NoGpu() => new(
        $"there is no GPU to check. For cuda: {Drivers.Advice(Backend.Cuda)} For opencl: {Drivers.Advice(Backend.Opencl)}");

    private int Check(ParseResult parsed, Terminal terminal)
    {
        string file = parsed.GetValue(_output) ?? DefaultReport;
        int? population = parsed.Integer(_population, least: 16);
        double seconds = parsed.Number(_seconds) == 0 ? 0 : parsed.Positive(_seconds) ?? 1;
        DeviceInfo[] devices = ToCheck(parsed);
        AtomicFile.CheckWritable(file);

        Terminal progress = parsed.Has(_json) ? terminal.Silenced() : terminal;
        var report = new CheckReport([.. devices.Select(device => new DeviceCheck(device, population, seconds, progress).Run())]);
        AtomicFile.Write(file, stream => JsonOutput.Write(stream, report));
        if (parsed.Has(_json))
        {
            JsonOutput.Write(terminal.OutputStream, report);
        }

        progress.Output.WriteLine($"Wrote {file}, which describes only this machine's hardware and software.");
        return report.Devices.Where(device => !device.Passed).Select(device => device.Name).ToArray() is [_, ..] failed
            ? throw new DeviceException($"{string.Join(" and ", failed)} failed the check. Please send us {file}.")
            : ExitStatus.Done;
    }

    /// <summary>Of several cards of one model, the first stands for all.</summary>
    private DeviceInfo[] ToCheck(ParseResult parsed)
    {
        (Backend? backend, int? index) = (parsed.Choice<Backend>(_backend), parsed.Integer(_device));
        if (backend is Backend.Auto or Backend.Simd || (backend is null && index is not null))
        {
            throw new InputException("the check compares a device with the CPU: give --backend cuda or --backend opencl.");
        }

        IEnumerable<DeviceInfo> listed = backend is { } named ? Devices.Named(named, index) : Devices.Gpus();
        return listed.DistinctBy(device => (device.Backend, device.Name)).ToArray() is [_, ..] devices ? devices : throw NoGpu();
    }

    private int List(ParseResult parsed, Terminal terminal)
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
