using CurveSwarm.Geometry;

namespace CurveSwarm.Simplification;

/// <summary>
/// Bézier pieces of one degree. The seeds are the inner controls, and for each joint its share of the way between the two
/// controls beside it, which makes it G1. In a polyline the seeds are the joints themselves.
/// </summary>
internal sealed class BezierChain(Goal goal, int pieces, Joint start, Joint end, bool isLoop)
    : Chain(goal, pieces, goal.Degree, start, end, isLoop)
{
    // Handles keep a length, so that they keep a direction: as a share of the two at a joint, and of the piece at an end.
    private const double LeastShare = 0.01;
    private const double LeastHandle = 0.01;

    public override bool Decode(Disk[] seeds, Disk[] controls)
    {
        for (int slot = 0; slot < seeds.Length; slot++)
        {
            controls[slot] = WithValidRadius(seeds[slot]);
        }

        if (Stride > 1 && !IsLoop && !MeetTangents(controls))
        {
            return false;
        }

        for (int slot = IsLoop ? 0 : Stride; Stride > 1 && slot < seeds.Length - 1; slot += Stride)
        {
            Disk before = controls[slot == 0 ? ^2 : slot - 1];
            controls[slot] = before
                + Math.Clamp(seeds[slot].X / Scale, LeastShare, 1 - LeastShare) * (controls[slot + 1] - before);
        }

        controls[^1] = controls[IsLoop ? 0 : ^1];
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    public override CurvePoint Evaluate(ReadOnlySpan<Disk> piece, double t) => CurvePoint.OfBezier(piece, t);

    [MethodImpl(AggressiveOptimization)]
    public override void Differentiate(ReadOnlySpan<Disk> piece, double t, Disk axis, Span<Disk> gradient)
    {
        gradient[0] = axis;
        for (int degree = 1; degree < gradient.Length; degree++)
        {
            gradient[degree] = t * gradient[degree - 1];
            for (int i = degree - 1; i > 0; i--)
            {
                gradient[i] = Disk.Lerp(gradient[i], gradient[i - 1], t);
            }

            gradient[0] = (1 - t) * gradient[0];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override bool IsRegular(ReadOnlySpan<Disk> piece)
    {
        // The tangent may turn by 60° in each step.
        int steps = 3 * Stride;
        Disk before = piece[1] - piece[0];
        for (int step = 1; step <= steps && Stride > 1; step++)
        {
            Disk velocity = CurvePoint.OfBezier(piece, (double)step / steps).Velocity;
            double along = before.Dot(velocity);
            if (!(along > 0.5 * before.Norm * velocity.Norm))
            {
                return false;
            }

            before = velocity;
        }

        return true;
    }

    protected override void Guess(Trace trace, double[] parameters, double[] lengths)
    {
        for (int piece = 0; piece < Pieces && Stride > 1; piece++)
        {
            int first = piece * Stride, last = first + Stride;
            double length = lengths[piece + 1] - lengths[piece];
            if (Stride == 2)
            {
                Seeds[first + 1] = 2 * Seeds[first + 1] - (Seeds[first] + Seeds[last]) / 2;
            }
            else
            {
                Seeds[first + 1] = Seeds[first] + new Disk(length / Stride * trace.DirectionAt(parameters[piece], length));
                Seeds[last - 1] = Seeds[last] - new Disk(length / Stride * trace.DirectionAt(parameters[piece + 1], length));
            }
        }

        for (int slot = IsLoop ? 0 : 1; slot < Seeds.Length - 1; slot++)
        {
            if (HoldsPoint(slot))
            {
                Free(slot);
                continue;
            }

            int piece = slot / Stride;
            double before = piece == 0 ? lengths[^1] - lengths[^2] : lengths[piece] - lengths[piece - 1];
            double after = lengths[piece + 1] - lengths[piece];
            Seeds[slot] = new Disk(Scale * (before + after > 0 ? before / (before + after) : 0.5), 0);
            Variables.Add((slot, new Disk(1, 0)));
        }
    }

    protected override bool HoldsPoint(int slot) => Stride == 1 || slot % Stride != 0;

    protected override Segment[] Segments(Disk[] controls, int decimals)
    {
        // Controls that follow from others get the fewest digits that leave the joins smooth.
        for (int slot = IsLoop ? 0 : 1; slot < controls.Length - 1 && Stride > 1; slot++)
        {
            Disk exact = controls[slot];
            for (int digits = decimals; digits < decimals + 9; digits++)
            {
                controls[slot] = Rounded(exact, digits);
                if ((controls[slot] - exact).Distance == 0 || IsSmoothAround(controls, slot))
                {
                    break;
                }

                controls[slot] = exact;
            }
        }

        controls[^1] = controls[IsLoop ? 0 : ^1];
        return [.. Enumerable.Range(0, Pieces).Select(piece => Goal.Bezier([.. PieceOf(controls, piece)]))];
    }

    private bool IsSmoothAround(Disk[] controls, int slot)
    {
        int last = controls.Length - 1;
        for (int joint = slot - 1; joint <= slot + 1; joint++)
        {
            if (joint < 0 || joint % Stride != 0)
            {
                continue;
            }

            int at = IsLoop ? joint % last : joint;
            Vec3 arriving = at > 0 || IsLoop ? (controls[at] - controls[at > 0 ? at - 1 : last - 1]).Centre : Start.Direction;
            Vec3 leaving = at < last ? (controls[at + 1] - controls[at]).Centre : End.Direction;
            bool isFreeEnd = !IsLoop && (at == 0 ? Start : End).Direction == default && at % last == 0;
            if (!isFreeEnd
                && (arriving == default || leaving == default || Directions.Angle(arriving, leaving) > Goal.SmoothAngle / 2))
            {
                return false;
            }
        }

        return true;
    }

    private bool MeetTangents(Disk[] controls)
    {
        Vec3 leaving = Start.Direction, arriving = End.Direction;
        if (controls.Length == 3 && leaving != default && arriving != default)
        {
            // A lone quadratic has its control where the tangents cross, if they do.
            Vec3 chord = (controls[2] - controls[0]).Centre, normal = leaving.Cross(arriving);
            Vec3 handle = chord.Cross(arriving).Dot(normal) / normal.Dot(normal) * leaving;
            controls[1] = new Disk(controls[0].Centre + handle, controls[1].Radius);
            return handle.Dot(leaving) > 0 && (chord - handle).Length > 0
                && Directions.Angle(chord - handle, arriving) < Goal.SmoothAngle;
        }

        controls[1] = OnRay(controls[1], controls[0], leaving);
        controls[^2] = OnRay(controls[^2], controls[^1], -arriving);
        return true;
    }

    private Disk OnRay(Disk control, Disk end, Vec3 direction) => direction == default
        ? control
        : new Disk(
            end.Centre
                + Math.Max((control - end).Centre.Dot(direction), LeastHandle * Scale / Stride) * direction, control.Radius);
}
