using System.Runtime.Intrinsics;

namespace CurveSwarm.Geometry;

/// <summary>A centre and a radius in one SIMD register, so that curve arithmetic treats all four channels at once.</summary>
internal readonly struct Disk
{
    /// <summary>The radius follows x, y and z, also in the plane.</summary>
    public const int RadiusChannel = 3;

    private readonly Vector256<double> _channels;

    public Disk(double x, double y, double z = 0, double radius = 0) => _channels = Vector256.Create(x, y, z, radius);

    public Disk(Vec3 centre, double radius = 0) => _channels = Vector256.Create(centre.X, centre.Y, centre.Z, radius);

    private Disk(Vector256<double> channels) => _channels = channels;

    public double X => _channels[0];

    public double Y => _channels[1];

    public double Z => _channels[2];

    public double Radius => _channels[RadiusChannel];

    public Vec3 Centre => new(X, Y, Z);

    /// <summary>Read as the difference of two disks: the Hausdorff distance between them.</summary>
    public double Distance => Centre.Length + Math.Abs(Radius);

    /// <summary>Read as a vector: its Euclidean length over all four channels.</summary>
    public double Norm
    {
        [MethodImpl(AggressiveInlining)]
        get => Math.Sqrt(Dot(this));
    }

    /// <summary>The largest absolute value in any channel.</summary>
    public double Magnitude => Math.Max(Math.Max(Math.Abs(X), Math.Abs(Y)), Math.Max(Math.Abs(Z), Math.Abs(Radius)));

    public double Sum => X + Y + (Z + Radius);

    public double this[int channel] => _channels[channel];

    public static Disk operator +(Disk left, Disk right) => new(left._channels + right._channels);

    public static Disk operator -(Disk left, Disk right) => new(left._channels - right._channels);

    public static Disk operator -(Disk disk) => new(-disk._channels);

    public static Disk operator *(double factor, Disk disk) => new(factor * disk._channels);

    public static Disk operator /(Disk disk, double divisor) => new(disk._channels / divisor);

    public static Disk Min(Disk left, Disk right) => new(Vector256.Min(left._channels, right._channels));

    public static Disk Max(Disk left, Disk right) => new(Vector256.Max(left._channels, right._channels));

    /// <summary>Exact at t = 0 and t = 1.</summary>
    public static Disk Lerp(Disk from, Disk to, double t) => (1 - t) * from + t * to;

    /// <summary>Over all four channels, added in an order that no vector width changes.</summary>
    public double Dot(Disk other)
    {
        Vector256<double> product = _channels * other._channels;
        return product[0] + product[1] + (product[2] + product[3]);
    }

    /// <summary>The product in each channel.</summary>
    public Disk Times(Disk other) => new(_channels * other._channels);

    /// <summary>Writes all four channels.</summary>
    public void CopyTo(Span<double> channels) => _channels.CopyTo(channels);

    public Disk With(int channel, double value) => new(_channels.WithElement(channel, value));
}
