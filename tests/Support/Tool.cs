using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using CurveSwarm.Host;

namespace CurveSwarm.Tests;

internal sealed record ToolResult(int Status, string Output, string Error);

/// <summary>Runs the command line as a user would.</summary>
internal static class Tool
{
    public static string Assembly { get; } = typeof(Cli).Assembly.Location;

    /// <summary>Runs it in this process, which is much quicker than starting one.</summary>
    public static ToolResult Run(params string[] args) => RunWithInput("", args);

    public static ToolResult RunWithInput(string input, params string[] args)
    {
        using MemoryStream output = new(), error = new();
        using var terminal = new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error);
        int status = Cli.Run(args, terminal);

        // Whether there are lines of progress depends on how busy the machine is.
        string told = Regex.Replace(Encoding.UTF8.GetString(error.ToArray()), @"(?m)^[a-z]+: +\d+(%| s)(, .*)?\r?\n", "");
        return new(status, Encoding.UTF8.GetString(output.ToArray()), told);
    }

    /// <summary>Starts it as a process of its own, for signals and environment variables.</summary>
    public static Process Start(IEnumerable<string> args, params (string Name, string Value)[] environment) =>
        StartProgram("dotnet", [Assembly, .. args], environment);

    public static Process StartProgram(string program, IEnumerable<string> args, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    /// <summary>Waits for a process whose output is redirected, and disposes it.</summary>
    public static ToolResult Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(2)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail("The process hung.");
            }

            return new(process.ExitCode, output.Result, error.Result);
        }
    }
}
