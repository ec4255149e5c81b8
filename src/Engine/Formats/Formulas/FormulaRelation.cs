namespace CurveSwarm.Formats;

internal enum RelationSign { AtMost, Equal, AtLeast }

/// <summary>An equation or an inequality, from <see cref="TextFormula.ParseRelations"/>.</summary>
internal sealed record FormulaRelation(TextFormula Left, RelationSign Sign, TextFormula Right);
