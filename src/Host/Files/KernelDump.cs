using System.CommandLine;
using System.Text;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The option that writes out device code, as NAME.ptx and NAME.cl.</summary>
/// <param name="command">Its command.</param>
/// <param name="which">For the help: which code that is.</param>
internal sealed class KernelDump(ToolCommand command, string which = "of this job")
{
    private readonly Option<string> _folder = command.AddValue(
        Topic.Diagnostics, "--dump-kernels", "FOLDER",
        $"Write there the GPU code {which}, as PTX and OpenCL. No GPU is needed. With ptxas on the path, show each kernel's "
        + "registers, spills and occupancy.");

    /// <summary>If the option was given, notes every kernel that searches launch from now on, or would on a device.</summary>
    public KernelRecording? Record(ParseResult parsed)
    {
        if (parsed.GetValue(_folder) is not { } folder)
        {
            return null;
        }

        Directory.CreateDirectory(folder);
        var recording = new KernelRecording();
        recording.Reserve(command.Name);
        return recording;
    }

    /// <summary>Writes what was recorded, and any kernel that scores candidates under the command's name.</summary>
    public void Write(
        ParseResult parsed, Terminal terminal, KernelRecording? recording, Func<FitnessKernel>? scoring = null,
        Precision precision = Precision.Double)
    {
        if (recording is not null)
        {
            RecordedKernel[] named = scoring is null ? [] : [KernelSource.Scoring(command.Name, scoring(), precision)];
            Write(parsed.GetValue(_folder)!, terminal, [.. named, .. recording.Kernels]);
        }
    }

    /// <summary>Writes only the kernels that score candidates, if the option was given.</summary>
    public void Write(
        ParseResult parsed, Terminal terminal, string[] names, Func<string, FitnessKernel> scoring, Precision precision)
    {
        if (parsed.GetValue(_folder) is { } folder)
        {
            Directory.CreateDirectory(folder);
            Write(folder, terminal, [.. names.Select(name => KernelSource.Scoring(name, scoring(name), precision))]);
        }
    }

    private static void Write(string folder, Terminal terminal, RecordedKernel[] kernels)
    {
        string PathOf(RecordedKernel kernel, string extension) => Path.Combine(folder, kernel.Name + extension);
        foreach (RecordedKernel kernel in kernels)
        {
            Write(PathOf(kernel, ".ptx"), KernelSource.Ptx(kernel));
            Write(PathOf(kernel, ".cl"), KernelSource.OpenCl(kernel));
        }

        AssemblerReport.Write(terminal, kernels.Select(kernel => (kernel, PathOf(kernel, ".ptx"))));
    }

    private static void Write(string path, string source) =>
        AtomicFile.Write(path, file => file.Write(Encoding.UTF8.GetBytes(source)));
}
