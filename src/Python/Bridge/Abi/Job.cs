using System.Collections.Concurrent;
using System.Reflection;

namespace CurveSwarm.Python;

/// <summary>
/// One call from Python. <c>call("Machine.ListDevices", …)</c> runs the public static method <c>ListDevices</c> of the class
/// <c>Machine</c>, which takes the job and its arguments, and returns anything that a <see cref="Message"/> can hold.
/// </summary>
internal sealed class Job(byte[] request) : IDisposable
{
    private const int PollMilliseconds = 50, ProgressMilliseconds = 100;

    private static readonly ConcurrentDictionary<string, Func<Job, Value, object?>> s_calls = [];

    private readonly CancellationTokenSource _cancellation = new();
    private readonly SemaphoreSlim _sent = new(0), _answered = new(0);
    private readonly Lock _asking = new();
    private readonly List<string> _warnings = [];
    private readonly Message _message = new();
    private double[] _answer = [];
    private long _progressDue;
    private volatile bool _hasEnded;

    /// <summary>Is cancelled by Ctrl+C, or by an exception in one of the user's functions.</summary>
    public CancellationToken Cancellation => _cancellation.Token;

    /// <summary>These become Python's warnings when the call returns.</summary>
    public void Warn(params IEnumerable<string> warnings) => _warnings.AddRange(warnings);

    /// <summary>Calls a Python function, from any thread. Returns its numbers, or null once the job is cancelled.</summary>
    public double[]? Ask(Value function, params object?[] arguments)
    {
        lock (_asking)
        {
            if (Cancellation.IsCancellationRequested)
            {
                return null;
            }

            _message.Set("ask", function.Int(), arguments);
            _sent.Release();
            _answered.Wait(CancellationToken.None);
            return Cancellation.IsCancellationRequested ? null : _answer;
        }
    }

    /// <summary>Tells a function from <c>_progress.reporter</c>, if there is one, at most ten times a second.</summary>
    /// <param name="listener">The function, or None.</param>
    /// <param name="share">How much of the work is done, or NaN if that is not known.</param>
    /// <param name="text">Gives the words for a person.</param>
    public void Report(Value listener, double share, Func<string> text)
    {
        if (!listener.IsNone && (share == 1 || Environment.TickCount64 >= _progressDue))
        {
            _progressDue = Environment.TickCount64 + ProgressMilliseconds;
            Ask(listener, share, text());
        }
    }

    public void Run(Action beforeEnding)
    {
        try
        {
            (string name, Value arguments) = Value.DecodeCall(request);
            object? result = s_calls.GetOrAdd(name, Find)(this, arguments);
            _message.Set("result", result, _warnings);
        }
        catch (Exception error)
        {
            (string name, string message) = Errors.ForPython(error);
            _message.Set("error", name, message);
        }

        beforeEnding();
        _hasEnded = true;
        _sent.Release();
    }

    public void Answer(ReadOnlySpan<double> numbers)
    {
        _answer = [.. numbers];
        _answered.Release();
    }

    public unsafe long Receive(byte** address)
    {
        if (!_sent.Wait(PollMilliseconds, CancellationToken.None))
        {
            return 0;
        }

        *address = _message.Address;
        return _message.Length;
    }

    /// <summary>Returns whether it has ended.</summary>
    public bool Stop()
    {
        if (!_hasEnded)
        {
            _cancellation.Cancel();
            _answered.Release();
            _sent.Wait(PollMilliseconds, CancellationToken.None);
        }

        return _hasEnded;
    }

    // The worker may not yet have left its last Release. The semaphores hold no handle, so they are left to the collector.
    public void Dispose()
    {
        _message.Dispose();
        _cancellation.Dispose();
    }

    private static Func<Job, Value, object?> Find(string name)
    {
        string[] parts = name.Split('.');
        Type owner = typeof(Job).Assembly.GetType($"{typeof(Job).Namespace}.{parts[0]}", throwOnError: true)!;
        MethodInfo method = owner.GetMethod(parts[1]) ?? throw new MissingMethodException(parts[0], parts[1]);
        return method.CreateDelegate<Func<Job, Value, object?>>();
    }
}
