namespace CurveSwarm.Formats;

/// <summary>A part of a formula as it was written.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Token">Its number, name or sign, or else the token that it starts with.</param>
/// <param name="Parts">What it is made of.</param>
internal sealed record Syntax(SyntaxKind Kind, Token Token, params Syntax[] Parts)
{
    /// <summary>The signs between the parts of a chain. A chain is flat, so that a long one is not deep.</summary>
    public Token[] Signs { get; init; } = [];

    public bool IsCondition => Kind is SyntaxKind.Comparisons or SyntaxKind.Logic or SyntaxKind.Not;

    /// <summary>Works out a chain from the left, given the value of each part and what each sign does.</summary>
    public T Fold<T>(Func<Syntax, T> valueOf, Func<T, string, T, T> apply)
    {
        T value = valueOf(Parts[0]);
        for (int k = 0; k < Signs.Length; k++)
        {
            value = apply(value, Signs[k].Text, valueOf(Parts[k + 1]));
        }

        return value;
    }
}

internal enum SyntaxKind
{
    Number,
    Variable,

    /// <summary>The variable of a sum, within that sum.</summary>
    Counter,

    /// <summary>A name, with its index as the only part.</summary>
    Indexed,
    Negation,

    /// <summary>A chain of + and −, or of × and ÷, taken from the left; or one power.</summary>
    Arithmetic,
    Call,

    /// <summary>A condition, and the two values that it chooses between.</summary>
    Select,

    /// <summary>Its token is the counter, and its parts are the first value, the last, and the term.</summary>
    Sum,

    /// <summary>A chain that holds if each of its signs does.</summary>
    Comparisons,

    /// <summary>A chain of 'and', or of 'or'.</summary>
    Logic,
    Not,
}
