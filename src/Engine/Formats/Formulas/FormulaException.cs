namespace CurveSwarm;

/// <summary>A mistake in the text of a formula. The message gives its column and its cause.</summary>
/// <param name="text">The whole text.</param>
/// <param name="column">Where the mistake is, from 1.</param>
/// <param name="cause">What is wrong there.</param>
public sealed class FormulaException(string text, int column, string cause)
    : InputException(FormattableString.Invariant($"column {column}: {cause}"))
{
    /// <summary>The whole text.</summary>
    public string Text => text;

    /// <summary>The place of the mistake in <see cref="Text"/>, from 1. It may be just past the end.</summary>
    public int Column => column;
}
