namespace CurveSwarm.Python;

/// <summary>Which of Python's exceptions stands for each of ours.</summary>
internal static class Errors
{
    /// <summary>The name of the class, from the builtins or else from <c>_errors.py</c>, and the message.</summary>
    public static (string Class, string Message) ForPython(Exception error) => error switch
    {
        AggregateException { InnerException: { } first } => ForPython(first),
        InputException { InnerException: IOException or UnauthorizedAccessException } =>
            (ForPython(error.InnerException).Class, error.Message),
        InputException or FormatException => ("ValueError", error.Message),
        ArgumentException argument => ("ValueError", error.Message.Replace($" (Parameter '{argument.ParamName}')", "")),
        InvalidCastException => ("TypeError", error.Message),
        ToleranceException => ("ToleranceError", error.Message),
        DeviceException => ("DeviceError", error.Message),
        ClusterException => ("RuntimeError", error.Message),
        FileNotFoundException or DirectoryNotFoundException => ("FileNotFoundError", error.Message),
        UnauthorizedAccessException => ("PermissionError", error.Message),
        IOException => ("OSError", error.Message),
        OutOfMemoryException => ("MemoryError", "there is not enough memory for this."),
        _ => ("RuntimeError", $"this is a fault in CurveSwarm. Please report it: {error}"),
    };
}
