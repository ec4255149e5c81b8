using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace CurveSwarm.Host;

/// <summary>What one thread of a kernel needs, by NVIDIA's assembler, and the shared memory of its group.</summary>
internal readonly partial record struct KernelResources(int Registers, int SpilledBytes, int SharedBytes)
{
    // One multiprocessor of compute capability 8.0. Each of its four schedulers has a quarter of the registers.
    private const int Warp = 32, MostWarps = 64, MostGroups = 32, Schedulers = 4, RegistersAScheduler = 16_384;
    private const int RegisterUnit = 8, SharedMemory = 164 << 10, SharedReserve = 1 << 10;

    /// <summary>Reads what <c>ptxas --verbose</c> says, or gives null if that names no registers.</summary>
    public static KernelResources? Parse(string log)
    {
        int Most(string what) => Counts().Matches(log).Where(count => count.Groups[2].Value == what)
            .Select(count => int.Parse(count.Groups[1].Value, CultureInfo.InvariantCulture)).DefaultIfEmpty().Max();
        return Most("registers") == 0 ? null : new(Most("registers"), Most("bytes spill stores"), Most("bytes smem"));
    }

    /// <summary>The share of a multiprocessor's threads that can be there at once, in groups of some size.</summary>
    public double Occupancy(int group)
    {
        int warpsAGroup = (group + Warp - 1) / Warp, registers = (Registers + RegisterUnit - 1) / RegisterUnit * RegisterUnit;
        int warps = Math.Min(MostWarps, Schedulers * (RegistersAScheduler / (registers * Warp)));
        int groups = Math.Min(Math.Min(MostGroups, warps / warpsAGroup), SharedMemory / (SharedBytes + SharedReserve));
        return (double)groups * warpsAGroup / MostWarps;
    }

    [GeneratedRegex(@"(\d{1,9}) (registers|bytes spill stores|bytes smem)")]
    private static partial Regex Counts();
}

/// <summary>Gives PTX files to <c>ptxas</c>, if that is on the path, and makes a table of what it says.</summary>
internal static class AssemblerReport
{
    private const string Architecture = "sm_80";

    public static void Write(Terminal terminal, IEnumerable<(RecordedKernel Kernel, string File)> kernels)
    {
        if (FindAssembler() is not { } assembler)
        {
            return;
        }

        var table = new TextTable($"Kernel, for {Architecture}", "Registers", "Spilled bytes", "Shared bytes", "Occupancy");
        foreach ((RecordedKernel kernel, string file) in kernels)
        {
            string log = Assemble(assembler, file);
            if (KernelResources.Parse(log) is not { } needs)
            {
                terminal.Warn($"{assembler} did not assemble {file}: {log.ReplaceLineEndings(" ").Trim()}");
                return;
            }

            table.Add(
                kernel.Name, $"{needs.Registers}", $"{needs.SpilledBytes}", $"{needs.SharedBytes}",
                $"{100 * needs.Occupancy(kernel.Group):F0}%");
        }

        table.Write(terminal.Error);
    }

    /// <summary>Given a bare name, .NET would look in the current folder first.</summary>
    private static string? FindAssembler() => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "ptxas.exe" : "ptxas"))
        .FirstOrDefault(File.Exists);

    private static string Assemble(string assembler, string file)
    {
        string nowhere = OperatingSystem.IsWindows() ? "NUL" : "/dev/null";
        string[] arguments = ["--verbose", "--gpu-name", Architecture, "--output-file", nowhere, Path.GetFullPath(file)];
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(assembler, arguments) { RedirectStandardError = true })!;
            string log = process.StandardError.ReadToEnd();
            process.WaitForExit();
            return log;
        }
        catch (Win32Exception error)
        {
            return error.Message;
        }
    }
}
