namespace CurveSwarm.Geometry;

/// <summary>The foot of a point on a curve: where the curve is nearest to it.</summary>
/// <param name="Parameter">The curve's parameter there.</param>
/// <param name="Gap">The point less the curve's.</param>
/// <param name="Velocity">The curve's derivative there.</param>
internal readonly record struct Foot(double Parameter, Disk Gap, Disk Velocity);

/// <summary>Finds the nearest point of a curve, for every job. The distance is Euclidean over all channels.</summary>
/// <remarks>
/// Newton's method looks for a zero of gap · velocity. Its sign tells on which side the foot is, so each point that is tried
/// narrows a bracket, and a step that would leave the bracket halves it instead.
/// </remarks>
internal static class NearestPoint
{
    private const int MostRounds = 16;

    // A gap that is known to this share of its length is good enough, however fine the accuracy that is asked for.
    private const double RelativeAccuracy = 1e-4;

    // In pieces. A longer step could reach another branch of the curve.
    private const double UsualReach = 0.5;

    /// <summary>
    /// The foot that is reached by going downhill from a guess. It is within the range, and no farther than the guess but for the
    /// accuracy. Another part of the curve may be nearer still.
    /// </summary>
    /// <param name="curve">The curve.</param>
    /// <param name="point">The point.</param>
    /// <param name="guess">The parameter to start from.</param>
    /// <param name="range">The parameters that the foot may have. On a periodic curve they may be infinite.</param>
    /// <param name="accuracy">How far the gap may be from the true one at the parameter that is returned.</param>
    /// <param name="reach">The longest step of the parameter.</param>
    [MethodImpl(AggressiveOptimization)]
    public static Foot From<TCurve>(
        TCurve curve, Disk point, double guess, (double Least, double Most) range, double accuracy, double reach = UsualReach)
        where TCurve : ICurve, allows ref struct
    {
        double low = double.NegativeInfinity, high = double.PositiveInfinity, least = double.PositiveInfinity;
        double parameter = Within(guess, range.Least, range.Most);
        Foot best = default;
        for (int round = 0; round < MostRounds; round++)
        {
            // The end of the range belongs to the piece before it.
            double piece = Math.Floor(parameter);
            piece -= piece == range.Most && (piece > 0 || piece > range.Least) ? 1 : 0;
            (Disk reached, Disk velocity, Disk acceleration) = curve.At((int)piece, parameter - piece);
            Disk gap = point - reached;
            double squared = gap.Dot(gap), along = gap.Dot(velocity), squaredSpeed = velocity.Dot(velocity);
            bool isNearer = round == 0 || squared <= least;
            if (isNearer)
            {
                best = new(parameter, gap, velocity);
                least = squared;
            }

            // Towards the centre of curvature the second derivative of the distance vanishes, so it has a floor.
            double step = along / double.MaxNative(squaredSpeed - gap.Dot(acceleration), squaredSpeed / 4);
            double next = Within(parameter + Within(step, -reach, reach), range.Least, range.Most);
            step = next - parameter;
            if (isNearer && !(Math.Abs(step) > 0))
            {
                break;
            }

            // Once the curve is as good as its tangent over a step, the step is taken on its parabola, which spares a round.
            double bend = step * step * (acceleration.Norm / 2 + Math.Abs(step) * Math.Sqrt(squaredSpeed));
            Disk left = gap - step * (velocity + step / 2 * acceleration);
            bool isInPiece = next >= piece && next <= piece + 1;
            if (isNearer && isInPiece && (bend <= accuracy || bend <= RelativeAccuracy * left.Norm))
            {
                return new(next, left, velocity + step * acceleration);
            }

            bool isFootAhead = isNearer ? along > 0 : best.Parameter > parameter;
            (low, high) = isFootAhead ? (parameter, high) : (low, parameter);
            parameter = next > low && next < high ? next : Between(low, high);
            if (!(parameter > low && parameter < high))
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The same on one form.</summary>
    public static Foot From(Bernstein form, Disk point, double guess, (double Least, double Most) range, double accuracy) =>
        From(new FormCurve(new(in form)), point, guess, range, accuracy);

    /// <summary>The nearest foot on all of an open curve, as far as a scan of it can tell.</summary>
    public static Foot Anywhere(Bernstein[] pieces, Disk point)
    {
        // A curve may pass the point more than once, so this many of the lowest dips are followed.
        const int Dips = 4;
        int steps = 2 * pieces.Max(piece => piece.Degree) + 2, last = pieces.Length * steps;
        double Parameter(int i) => (double)Math.Clamp(i, 0, last) / steps;
        double[] squares = new double[last + 1];
        for (int i = 0; i <= last; i++)
        {
            int piece = Math.Min(i / steps, pieces.Length - 1);
            Disk gap = point - pieces[piece].At(Parameter(i) - piece);
            squares[i] = gap.Dot(gap);
        }

        return Enumerable.Range(0, last + 1)
            .Where(i => !(squares[i] > squares[Math.Max(i - 1, 0)] || squares[i] > squares[Math.Min(i + 1, last)]))
            .OrderBy(i => squares[i])
            .Take(Dips)
            .Select(i => From(new FormCurve(pieces), point, Parameter(i), (Parameter(i - 1), Parameter(i + 1)), accuracy: 0))
            .MinBy(foot => foot.Gap.Dot(foot.Gap));
    }

    /// <summary>A parameter in the middle of a bracket. It is a join if there is one, since the foot may be a corner.</summary>
    private static double Between(double low, double high)
    {
        double middle = (low + high) / 2, join = Math.Round(middle);
        return join > low && join < high ? join : middle;
    }

    [MethodImpl(AggressiveInlining)]
    private static double Within(double value, double least, double most) => value < least ? least : value > most ? most : value;
}
