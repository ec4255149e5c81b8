using System.Numerics.Tensors;

namespace CurveSwarm.Search;

/// <summary>One lane's part of the <see cref="DescentNews"/>.</summary>
internal enum Told { Proven, Tried, TriedAt, Starts, Agreeing, NearMiss, IsFinishing }

/// <summary>What the host knows of some descents.</summary>
/// <param name="Proven">The least value that one has found to be a smooth minimum.</param>
/// <param name="Tried">The least value that one has begun from or ended at.</param>
/// <param name="TriedAt">The evaluations of the search when that value was first reached.</param>
/// <param name="Starts">How many that began anywhere have ended.</param>
/// <param name="Agreeing">How many of those ended at what was then the best point.</param>
/// <param name="NearMiss">The least value of one that came as near to the constraints as it could tell, and still missed.</param>
/// <param name="IsFinishing">Whether one is under way from the best point.</param>
internal readonly record struct DescentNews(
    double Proven, double Tried, double TriedAt, double Starts, double Agreeing, double NearMiss, bool IsFinishing)
{
    public static DescentNews None =>
        new(double.PositiveInfinity, double.PositiveInfinity, 0, 0, 0, double.PositiveInfinity, IsFinishing: true);

    public static DescentNews Of(Fields<Told> lanes, DescentShape shape)
    {
        Span<double> All(Told field) => lanes[field].Span[..lanes.Numbers.Count];
        double tried = TensorPrimitives.Min<double>(All(Told.Tried)), triedAt = double.PositiveInfinity;
        for (int lane = 0; lane < lanes.Numbers.Count; lane++)
        {
            triedAt = shape.IsAsLow(lanes[Told.Tried, lane], tried) ? Math.Min(triedAt, lanes[Told.TriedAt, lane]) : triedAt;
        }

        return new(
            TensorPrimitives.Min<double>(All(Told.Proven)),
            tried,
            triedAt,
            TensorPrimitives.Sum<double>(All(Told.Starts)),
            TensorPrimitives.Sum<double>(All(Told.Agreeing)),
            TensorPrimitives.Min<double>(All(Told.NearMiss)),
            lanes[Told.IsFinishing, 0] == 1);
    }
}
