using System.CommandLine;
using System.Text;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>The option that writes out a kernel's device code.</summary>
internal sealed class KernelDump(ToolCommand command)
{
    private readonly Option<string> _folder = command.AddValue(
        Topic.Diagnostics, "--dump-kernels", "FOLDER",
        "Write there the GPU code that scores candidates, as PTX and OpenCL. No GPU is needed.");

    /// <summary>Writes NAME.ptx and NAME.cl, if the option was given.</summary>
    public void Write(ParseResult parsed, string name, Func<FitnessKernel> kernel, Precision precision)
    {
        if (parsed.GetValue(_folder) is { } folder)
        {
            Directory.CreateDirectory(folder);
            Write(Path.Combine(folder, name + ".ptx"), KernelSource.Ptx(kernel(), precision));
            Write(Path.Combine(folder, name + ".cl"), KernelSource.OpenCl(kernel(), precision));
        }
    }

    private static void Write(string path, string source) =>
        AtomicFile.Write(path, file => file.Write(Encoding.UTF8.GetBytes(source)));
}
