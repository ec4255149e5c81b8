namespace CurveSwarm.Modelling;

/// <summary>A vector that depends on the candidate. In the plane its Z is the constant 0, which regrouping folds away.</summary>
internal readonly record struct TermVector(Term X, Term Y, Term Z)
{
    public Term[] Components => [X, Y, Z];

    public static implicit operator TermVector(Vec3 vector) => new(vector.X, vector.Y, vector.Z);

    public static TermVector operator +(TermVector a, TermVector b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static TermVector operator -(TermVector a, TermVector b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static TermVector operator *(Term factor, TermVector a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static TermVector Sum(ReadOnlySpan<double> factors, TermVector[] vectors) => new(
        Term.Combination(factors, [.. vectors.Select(a => a.X)]),
        Term.Combination(factors, [.. vectors.Select(a => a.Y)]),
        Term.Combination(factors, [.. vectors.Select(a => a.Z)]));

    public Term Dot(TermVector other) => X * other.X + Y * other.Y + Z * other.Z;

    public TermVector Cross(TermVector other) =>
        new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}
