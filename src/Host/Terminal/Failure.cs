namespace CurveSwarm.Host;

/// <summary>Turns each failure into one message and an exit status.</summary>
internal static class Failure
{
    private const int BrokenPipe = 32;

    /// <summary>Does some work, and puts a place before any error in its input.</summary>
    public static T At<T>(string place, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw error.At(place);
        }
    }

    /// <summary>Prints an error, and returns its exit status.</summary>
    public static int Report(Exception error, Terminal terminal)
    {
        (int status, string message) = Explain(error);

        // A reader that has had enough, such as head, closes its pipe. That is no news to the user.
        if (error is not IOException { HResult: BrokenPipe })
        {
            terminal.Fail(message);
        }

        return status;
    }

    private static (int Status, string Message) Explain(Exception error) => error switch
    {
        AggregateException { InnerException: { } first } => Explain(first),
        InputException => (ExitStatus.BadInput, error.Message),
        ToleranceException => (ExitStatus.ToleranceNotMet, error.Message),
        OperationCanceledException => (ExitStatus.Interrupted, "interrupted."),
        DeviceException or ClusterException or IOException or UnauthorizedAccessException => (ExitStatus.Failure, error.Message),
        OutOfMemoryException => (ExitStatus.Failure, "out of memory."),
        _ => (ExitStatus.Failure, $"internal error ({error.GetType().Name}): {error.Message} Please report it with the input."),
    };
}
