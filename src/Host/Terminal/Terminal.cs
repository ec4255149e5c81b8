using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace CurveSwarm.Host;

/// <summary>
/// The three standard streams and the interrupt signal. Commands use nothing else, so tests can run them in process.
/// </summary>
internal sealed class Terminal(Func<Stream> input, Stream output, Stream error) : IDisposable
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    private readonly CancellationTokenSource _interrupt = new();
    private readonly List<PosixSignalRegistration> _signals = [];
    private bool _isProcess;
    private long _firstSignal;

    /// <summary>Standard output, for a result in a file format.</summary>
    public Stream OutputStream => output;

    /// <summary>Standard output, for a summary.</summary>
    public TextWriter Output { get; } = new StreamWriter(output, Utf8) { AutoFlush = true };

    /// <summary>Standard error, for progress.</summary>
    public TextWriter Error { get; } = TextWriter.Synchronized(new StreamWriter(error, Utf8) { AutoFlush = true });

    /// <summary>Whether a person is watching standard error.</summary>
    public bool IsInteractive => _isProcess && !Console.IsErrorRedirected;

    /// <summary>The width for prose: that of the window, as far as it stays readable, or 80 in a pipe or a file.</summary>
    public int Columns
    {
        get => field > 0 ? field
            : _isProcess && !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Math.Clamp(Console.WindowWidth, 60, 120)
            : 80;
        init;
    }

    public static Terminal OfProcess() =>
        new(Console.OpenStandardInput, Direct(1) ?? Console.OpenStandardOutput(), Direct(2) ?? Console.OpenStandardError())
        {
            _isProcess = true,
        };

    /// <summary>A terminal that shows nothing and has no input, but still hears signals.</summary>
    public Terminal Silenced() => new(() => Stream.Null, Stream.Null, Stream.Null) { _isProcess = _isProcess };

    public Stream OpenInput() => input();

    /// <summary>From now on, Ctrl+C and SIGTERM cancel the returned token. Another, a second later, ends the process.</summary>
    public CancellationToken CatchInterrupts()
    {
        if (_isProcess && _signals.Count == 0)
        {
            _signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal));
            _signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal));
        }

        return _interrupt.Token;
    }

    public void Warn(string message) => Status($"warning: {message}{Environment.NewLine}");

    public void Warn(IEnumerable<string> messages)
    {
        foreach (string message in messages)
        {
            Warn(message);
        }
    }

    /// <summary>Says that the result of an interrupted search is not final, and returns the exit status.</summary>
    public int EndSearch(bool wasInterrupted, bool canResume = false)
    {
        if (wasInterrupted)
        {
            Warn($"interrupted; this is the best result so far.{(canResume ? " Run the same command to resume." : "")}");
        }

        return wasInterrupted ? ExitStatus.Interrupted : ExitStatus.Done;
    }

    public void Fail(string message) => Status($"error: {message}{Environment.NewLine}");

    public void Dispose()
    {
        _signals.ForEach(signal => signal.Dispose());
        _interrupt.Dispose();
    }

    /// <summary>Writes to standard error, and never fails.</summary>
    public void Status(string text)
    {
        try
        {
            Error.Write(text);
        }
        catch (IOException)
        {
            // With standard error full or closed, the exit status is all that is left to say it with.
        }
    }

    /// <summary>
    /// A pipe or a terminal, written to directly. The console's own streams hide a closed pipe, and send escape codes to a
    /// terminal, and Open MPI gives each rank one. Files stay with the console, which keeps their shared position.
    /// </summary>
    private static FileStream? Direct(int descriptor)
    {
        try
        {
            FileStream? stream = OperatingSystem.IsWindows()
                ? null
                : new(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            return stream is { CanSeek: false } ? stream : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    private void OnSignal(PosixSignalContext signal)
    {
        // Some senders, such as timeout, signal both the process and its group, so one request can arrive twice.
        Interlocked.CompareExchange(ref _firstSignal, Stopwatch.GetTimestamp(), 0);
        signal.Cancel = Stopwatch.GetElapsedTime(_firstSignal) < TimeSpan.FromSeconds(1);
        _interrupt.Cancel();
    }
}
