using System.ComponentModel;
using System.Diagnostics;

namespace CurveSwarm.Tests;

public class PythonTests
{
    /// <summary>With the Python that CURVESWARM_PYTHON names, or else python3, on the checkout's last Release build.</summary>
    [Fact]
    public async Task The_Python_package_passes_its_tests()
    {
        (int status, _) = await Python("-c", "import sys, numpy, pytest, scipy; sys.exit(sys.version_info < (3, 11))");
        Optional.Require("python", status == 0, "Python 3.11 with NumPy, SciPy and pytest");
        Assert.SkipUnless(Directory.Exists(Repository.File("src/Python/Bridge/bin/Release")), "This needs a Release build.");

        (status, string output) = await Python("-m", "pytest", "-q", Repository.File("tests/Python"));
        Assert.True(status == 0, output);
    }

    private static async Task<(int Status, string Output)> Python(params string[] arguments)
    {
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("CURVESWARM_PYTHON") ?? "python3", arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["PYTHONPATH"] = Repository.File("src/Python") },
        };
        try
        {
            using Process process = Process.Start(start)!;
            string[] output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync();
            return (process.ExitCode, string.Concat(output));
        }
        catch (Win32Exception error)
        {
            return (-1, error.Message);
        }
    }
}
