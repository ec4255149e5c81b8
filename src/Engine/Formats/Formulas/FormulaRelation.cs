namespace CurveSwarm;

/// <summary>How the two sides of a <see cref="FormulaRelation"/> compare.</summary>
public enum RelationSign
{
    /// <summary><c>&lt;=</c></summary>
    AtMost,

    /// <summary><c>=</c> or <c>==</c></summary>
    Equal,

    /// <summary><c>&gt;=</c></summary>
    AtLeast,
}

/// <summary>An equation or an inequality, from <see cref="TextFormula.ParseRelations"/>. Immutable.</summary>
public sealed class FormulaRelation
{
    internal FormulaRelation(TextFormula left, RelationSign sign, TextFormula right) => (Left, Sign, Right) = (left, sign, right);

    /// <summary>What stands before the sign.</summary>
    public TextFormula Left { get; }

    /// <summary>The sign.</summary>
    public RelationSign Sign { get; }

    /// <summary>What stands after it.</summary>
    public TextFormula Right { get; }
}
