namespace CurveSwarm;

/// <summary>A mistake in the text of a formula. The message gives its column and its cause.</summary>
public sealed class FormulaException : InputException
{
    internal FormulaException(string text, int column, string cause)
        : base(FormattableString.Invariant($"column {column}: {cause}")) => (Text, Column) = (text, column);

    /// <summary>The place of the mistake in the text, from 1. It may be just past the end.</summary>
    public int Column { get; }

    internal string Text { get; }
}
