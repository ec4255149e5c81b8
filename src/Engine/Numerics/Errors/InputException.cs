namespace CurveSwarm;

/// <summary>A curve, file or option cannot be used. The message names the place and the cause, and is fit to show.</summary>
/// <param name="message">The place and the cause.</param>
/// <param name="cause">The underlying error, if there is one.</param>
public class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether it is about the search and not the curve, so that another degree would not get round it.</summary>
    internal bool IsAboutSearch { get; init; }

    /// <summary>The same error, with the place that the thrower did not know in front of it.</summary>
    internal InputException At(string place) => new($"{place}: {Message}", InnerException);
}
