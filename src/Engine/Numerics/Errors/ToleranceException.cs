namespace CurveSwarm;

/// <summary>No result could be proven to lie within the tolerance. The message says why.</summary>
/// <param name="message">The place and the cause.</param>
public sealed class ToleranceException(string message) : Exception(message)
{
    /// <summary>The same error, with the place that the thrower did not know in front of it.</summary>
    internal ToleranceException At(string place) => new($"{place}: {Message}");
}
