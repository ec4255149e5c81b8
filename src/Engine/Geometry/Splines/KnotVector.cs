using CurveSwarm.Numerics;

namespace CurveSwarm.Geometry;

/// <summary>
/// A B-spline basis: a degree and every knot, with repeats. Span i runs from knot i to knot i + 1, and is shaped by controls
/// i − degree to i. The array is shared and never changed.
/// </summary>
internal sealed class KnotVector(int degree, double[] values)
{
    public int Degree { get; } = degree;

    public double[] Values { get; } = values;

    /// <summary>The number of controls.</summary>
    public int Count => Values.Length - Degree - 1;

    public double Start => Values[Degree];

    public double End => Values[Count];

    /// <summary>The spans that are not empty, in order.</summary>
    public int[] Spans => field ??= [.. Enumerable.Range(Degree, Count - Degree).Where(span => Values[span + 1] > Values[span])];

    /// <summary>The distinct knots from <see cref="Start"/> to <see cref="End"/>.</summary>
    public double[] Breaks => field ??= [.. Spans.Select(span => Values[span]), End];

    /// <summary>Whether a curve starts at its first control.</summary>
    public bool StartsClamped => Values[1] == Start && Spans[0] == Degree;

    /// <summary>Whether a curve ends at its last control.</summary>
    public bool EndsClamped => Values[^2] == End && Spans[^1] == Count - 1;

    /// <summary>Whether the knots beyond each end repeat the spacing inside the other, to within rounding.</summary>
    public bool Wraps
    {
        get
        {
            double allowed = 1e-12 * Math.Max(Math.Abs(Values[0]), Math.Abs(Values[^1]));
            return Enumerable.Range(1, 2 * Degree - 1)
                .All(i => Math.Abs(Values[i + Count - Degree] - Values[i] - (End - Start)) <= allowed);
        }
    }

    /// <summary>The basis of a chain of Bézier pieces over 0, 1, 2, ….</summary>
    public static KnotVector OfBezier(int degree, int pieces = 1) => new(
        degree, [.. Enumerable.Range(0, (pieces + 1) * degree + 2).Select(i => Math.Clamp((i - 1) / degree, 0, pieces))]);

    /// <summary>The basis with these knots from its start to its end. Beyond those it is clamped, or repeats them.</summary>
    public static KnotVector Over(int degree, double[] knots, bool isPeriodic)
    {
        int last = knots.Length - 1;
        double period = knots[last] - knots[0];
        double Knot(int i) => !isPeriodic ? knots[Math.Clamp(i, 0, last)]
            : i < 0 ? Knot(i + last) - period
            : i > last ? Knot(i - last) + period
            : knots[i];
        return new(degree, [.. Enumerable.Range(-degree, last + 2 * degree + 1).Select(Knot)]);
    }

    /// <summary>The basis with even spans over 0, 1, 2, …, for so many controls before any are repeated.</summary>
    public static KnotVector Uniform(int degree, int count, bool isPeriodic)
    {
        int spans = Math.Max(0, isPeriodic ? count : count - degree);
        return Over(degree, [.. Enumerable.Range(0, spans + 1).Select(i => (double)i)], isPeriodic);
    }

    /// <exception cref="InputException">The counts do not fit together, or the knots do not rise.</exception>
    public static KnotVector Checked(int degree, IReadOnlyList<double> knots, int count)
    {
        Family.Bezier.CheckDegree(degree);
        if (count <= degree)
        {
            throw new InputException($"degree {degree} needs at least {degree + 1} control points, not {count}.");
        }

        if (knots.Count != count + degree + 1)
        {
            throw new InputException(
                $"{count} control points of degree {degree} need {count + degree + 1} knots, not {knots.Count}.");
        }

        double[] values = [.. knots];
        for (int i = 0; i < values.Length; i++)
        {
            if (!(Math.Abs(values[i]) <= Limits.Coordinate))
            {
                throw new InputException(
                    $"knot {i + 1} is not finite, or is past the limit of {Words.Number(Limits.Coordinate)}.");
            }

            if (i > 0 && values[i] < values[i - 1])
            {
                throw new InputException(
                    $"its knots decrease: knot {i + 1} ({Words.Number(values[i])}) follows {Words.Number(values[i - 1])}.");
            }
        }

        return values[degree] < values[count]
            ? new(degree, values)
            : throw new InputException($"knots {degree + 1} and {count + 1} are equal, which leaves nothing between them.");
    }

    /// <summary>The span that holds a parameter: at a knot the later one, and beyond an end the nearest.</summary>
    public int SpanAt(double t) => Spans[PieceAt(t)];

    /// <summary>The index in <see cref="Spans"/> of <see cref="SpanAt"/>.</summary>
    public int PieceAt(double t)
    {
        int found = Array.BinarySearch(Breaks, t);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, Spans.Length - 1);
    }

    /// <summary>That piece, and its own t at the parameter.</summary>
    public (int Piece, double T) Locate(double parameter)
    {
        int piece = PieceAt(parameter);
        return (piece, (parameter - Breaks[piece]) / (Breaks[piece + 1] - Breaks[piece]));
    }

    /// <summary>The parameter at a piece's index plus that piece's own t, which undoes <see cref="Locate"/>.</summary>
    public double AfterPieces(double pieces)
    {
        int piece = Math.Min((int)pieces, Spans.Length - 1);
        return double.Lerp(Breaks[piece], Breaks[piece + 1], pieces - piece);
    }

    /// <summary>The parameter that is a share of the way from <see cref="Start"/> to <see cref="End"/>.</summary>
    public double At(double share) => double.Lerp(Start, End, share);

    /// <summary>The derivatives of one order at t of the degree + 1 basis functions that shape a span.</summary>
    public void Evaluate(int span, double t, int order, Span<double> values)
    {
        values[0] = order > Degree ? 0 : 1;
        for (int level = 1; level <= Degree; level++)
        {
            bool differentiates = level > Degree - order;
            double carried = 0;
            for (int i = 0; i < level; i++)
            {
                double low = Values[span + 1 + i - level];
                double high = Values[span + 1 + i];
                double rising = values[i] * ((differentiates ? level : t - low) / (high - low));
                values[i] = carried + (differentiates ? -rising : values[i] - rising);
                carried = rising;
            }

            values[level] = carried;
        }
    }

    /// <summary>Inserts both ends of a span as knots, until the span's own controls are its Bézier controls.</summary>
    public void ToBezier(int span, Span<Disk> controls) => ToBezier(Values.AsSpan(span - Degree + 1), controls);

    /// <summary>The same, from the 2 × degree knots that shape the span.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void ToBezier(ReadOnlySpan<double> knots, Span<Disk> controls)
    {
        int degree = controls.Length - 1;
        ClampStart(knots, controls, knots[degree - 1], isKnot: true);
        ClampEnd(knots, controls, knots[degree - 1], knots[degree], isKnot: true);
    }

    /// <summary>Boehm's knot insertion, repeated until the curve can start at a parameter in a span.</summary>
    /// <param name="knots">The 2 × degree that shape the span.</param>
    /// <param name="controls">Those that shape the span, which become the first of the curve from there on.</param>
    /// <param name="start">The parameter.</param>
    /// <param name="isKnot">If it is the span's own start, that spares one insertion.</param>
    [MethodImpl(AggressiveInlining)]
    public static void ClampStart(ReadOnlySpan<double> knots, Span<Disk> controls, double start, bool isKnot = false)
    {
        int degree = controls.Length - 1, insertions = isKnot ? degree - 1 : degree;
        for (int level = 1; level <= insertions; level++)
        {
            for (int i = 0; i <= insertions - level; i++)
            {
                double first = knots[i + level - 1];
                controls[i] = Between(controls[i], controls[i + 1], (start - first) / (knots[i + degree] - first));
            }
        }
    }

    /// <summary>Likewise, until a curve that was clamped at <paramref name="start"/> can end at a parameter in a span.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void ClampEnd(ReadOnlySpan<double> knots, Span<Disk> controls, double start, double end, bool isKnot = false)
    {
        int degree = controls.Length - 1, insertions = isKnot ? degree - 1 : degree;
        for (int level = 1; level <= insertions; level++)
        {
            for (int i = degree; i >= degree - insertions + level; i--)
            {
                double first = knots[i - 1] > start ? knots[i - 1] : start;
                controls[i] = Between(controls[i - 1], controls[i], (end - first) / (knots[degree + i - level] - first));
            }
        }
    }

    /// <summary>The Bézier form of one span of the curve with these controls and weights.</summary>
    public Bernstein Piece(int span, ReadOnlySpan<Disk> controls, double[]? weights)
    {
        Disk[] local = [.. controls.Slice(span - Degree, Degree + 1)];
        double[]? shares = weights?[(span - Degree)..(span + 1)];
        if (shares is null || shares.Min() == shares.Max())
        {
            ToBezier(span, local);
            return new(local);
        }

        // Working from the first control keeps a channel that is constant exactly so.
        Disk origin = local[0];
        Disk[] numerator = [.. local.Select((control, i) => shares[i] * (control - origin))];
        Disk[] denominator = Array.ConvertAll(shares, share => new Disk(share, 0));
        ToBezier(span, numerator);
        ToBezier(span, denominator);
        shares = Array.ConvertAll(denominator, share => share.X);
        return new([.. numerator.Select((control, i) => origin + control / shares[i])], shares);
    }

    /// <summary>The basis of the same curves run backwards, over the same range.</summary>
    public KnotVector Reversed()
    {
        double Mirrored(double knot) => knot <= Start ? End + (Start - knot) : Math.Min(Start + (End - knot), End);
        return new(Degree, [.. Enumerable.Reverse(Values).Select(Mirrored)]);
    }

    /// <summary>Exact at both ends and in any channel that is constant, so a flat spline stays flat.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Disk Between(Disk from, Disk to, double t) => t < 0.5 ? from + t * (to - from) : to - (1 - t) * (to - from);
}
