using System.Globalization;

namespace CurveSwarm;

/// <summary>A point or a direction. In the plane, <paramref name="Z"/> is 0.</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
/// <param name="Z">The third coordinate.</param>
public readonly record struct Vec3(double X, double Y, double Z = 0)
{
    /// <summary>The Euclidean length.</summary>
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>The sum.</summary>
    public static Vec3 operator +(Vec3 left, Vec3 right) => new(left.X + right.X, left.Y + right.Y, left.Z + right.Z);

    /// <summary>The difference.</summary>
    public static Vec3 operator -(Vec3 left, Vec3 right) => new(left.X - right.X, left.Y - right.Y, left.Z - right.Z);

    /// <summary>The opposite.</summary>
    public static Vec3 operator -(Vec3 vector) => new(-vector.X, -vector.Y, -vector.Z);

    /// <summary>The multiple.</summary>
    public static Vec3 operator *(double factor, Vec3 vector) => new(factor * vector.X, factor * vector.Y, factor * vector.Z);

    /// <summary>The multiple.</summary>
    public static Vec3 operator *(Vec3 vector, double factor) => factor * vector;

    /// <summary>The quotient.</summary>
    public static Vec3 operator /(Vec3 vector, double divisor) => new(vector.X / divisor, vector.Y / divisor, vector.Z / divisor);

    /// <summary>The dot product.</summary>
    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>The cross product.</summary>
    public Vec3 Cross(Vec3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The unit vector in this direction, or zero for zero.</summary>
    public Vec3 Normalized() => Length is > 0 and double length ? this / length : default;

    /// <summary>Its coordinates, as (x, y, z).</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"({X}, {Y}, {Z})");
}
