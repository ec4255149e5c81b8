using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// One direction of a surface that is being refitted: its creases, and whether it closes smoothly. The result's parameter runs
/// from 0 to 1, and at a crease has the share of the way that the input's has.
/// </summary>
internal sealed class ParametricDirection
{
    /// <exception cref="InputException">The surface is torn.</exception>
    public ParametricDirection(Sections sections, SplineOptions options)
    {
        Sections = sections;
        Options = options;
        KnotVector basis = sections.Basis;
        List<double> creases = [basis.Start];
        for (int piece = 1; piece < basis.Spans.Length; piece++)
        {
            int span = basis.Spans[piece];
            bool meets = true;
            if (basis.Values[span - basis.Degree + 1] == basis.Values[span] && Turns(piece - 1, piece, out meets))
            {
                creases.Add(basis.Values[span]);
            }

            if (!meets)
            {
                throw new InputException("it is torn along a knot. Convert it to its Bézier patches first.");
            }
        }

        creases.Add(basis.End);
        IsPeriodic = !Turns(basis.Spans.Length - 1, 0, out bool closes) && closes;
        Creases = new([.. creases], [.. creases.Select(Share)]);
    }

    public Sections Sections { get; }

    public SplineOptions Options { get; }

    public int Degree => Options.Degree;

    /// <summary>The creases, with both ends.</summary>
    public ParameterMap Creases { get; }

    public bool IsPeriodic { get; private set; }

    /// <summary>The input's inner knots, with their repeats, as shares of its range.</summary>
    public double[] InputKnots => field ??=
        [.. Sections.Basis.Values.Where(knot => knot > Sections.Basis.Start && knot < Sections.Basis.End).Select(Share)];

    /// <summary>
    /// The input's knots, and enough parameters between them that the sections run fairly evenly from each to the next. Unequal
    /// weights can crowd much of a surface into a sliver of its parameter, which even steps would miss.
    /// </summary>
    public double[] Subdivision => field ??= Subdivide();

    public int LeastSpans => Math.Max(Creases.Input.Length - 1, IsPeriodic ? Degree + 1 : 1);

    /// <summary>The input's knots within its range, as shares of it, if they are of the kind that was asked for.</summary>
    public double[]? OwnKnots
    {
        get
        {
            KnotVector basis = Sections.Basis;
            bool qualifies = basis.Degree == Degree && basis.Spans.Length >= LeastSpans
                && InputKnots.CountBy(knot => knot)
                    .All(knot => knot.Value <= (IsCrease(knot.Key) ? Degree : Options.MostRepeats));
            return qualifies ? InputKnots : null;
        }
    }

    /// <summary>The knots at which the input's speed jumps, though it has no crease. A loop's seam is 0.</summary>
    public IEnumerable<double> SpeedJumps()
    {
        const double LeastJump = 1e-2;
        double[] breaks = Sections.Basis.Breaks;
        bool Jumps(int before, int after)
        {
            (Vec3[] arriving, Vec3[] leaving) = Legs(before, after, out _);
            double ratio = (breaks[before + 1] - breaks[before]) / (breaks[after + 1] - breaks[after]);
            return arriving.Zip(leaving).Any(legs => legs.First != default && legs.Second != default
                && Math.Abs(ratio * legs.Second.Length / legs.First.Length - 1) > LeastJump);
        }

        return Enumerable.Range(0, breaks.Length - 1)
            .Where(piece => (piece == 0 ? IsPeriodic : !IsCrease(Share(breaks[piece])))
                && Jumps(piece == 0 ? breaks.Length - 2 : piece - 1, piece))
            .Select(piece => Share(breaks[piece]));
    }

    /// <summary>The same direction with two ends, where a loop has its seam.</summary>
    public ParametricDirection Opened()
    {
        var copy = (ParametricDirection)MemberwiseClone();
        copy.IsPeriodic = false;
        return copy;
    }

    /// <summary>The result's parameter at which it has a crease or an end.</summary>
    public bool IsCrease(double t) => Array.BinarySearch(Creases.Result, t) >= 0;

    /// <summary>The basis with these inner knots, and as many at each crease as it needs.</summary>
    public KnotVector Basis(IEnumerable<double> knots)
    {
        double[] inner =
        [
            .. knots.Where(knot => !IsCrease(knot))
                .Concat(Creases.Result[1..^1].SelectMany(crease => Enumerable.Repeat(crease, Degree))).Order(),
        ];
        return KnotVector.Over(Degree, [0, .. inner, 1], IsPeriodic);
    }

    /// <summary>Least squares that passes through the rows at edges and creases, so that each depends on itself alone.</summary>
    public LinearFit Fit(KnotVector basis, double[] parameters) => new(basis, IsPeriodic, parameters, Array.ConvertAll(
        parameters, t => IsCrease(t) && !(IsPeriodic && t is 0 or 1) ? LinearFit.Binding : 1));

    /// <summary>The map under which the sections run at an even mean speed between creases.</summary>
    public ParameterMap ByLength()
    {
        double[] inputs = Intervals.Divided(Subdivision, Math.Max(1, 64 / (Subdivision.Length - 1)));
        Disk[] points = Sections.At(inputs);
        int width = Sections.Width;
        double[] lengths = new double[inputs.Length];
        for (int i = 1; i < inputs.Length; i++)
        {
            Disk[] step = points[(i * width)..((i + 1) * width)];
            Disks.AddScaled(step, -1, points.AsSpan((i - 1) * width));
            lengths[i] =
                lengths[i - 1] + Math.Sqrt(Disks.Dot(step, step)) + Options.Tolerance * (Share(inputs[i]) - Share(inputs[i - 1]));
        }

        var byInput = new ParameterMap(inputs, lengths);
        var toResult = new ParameterMap(Array.ConvertAll(Creases.Input, byInput.ToResult), Creases.Result);
        return new(inputs, Array.ConvertAll(lengths, toResult.ToResult));
    }

    private double[] Subdivide()
    {
        // How far the middle of a step may be from the middle of its chord, as a share of that chord.
        const double Evenness = 0.1;
        const int MostHalvings = 40;
        List<double> cuts = [Sections.Basis.Start];
        void Add(double from, double to, Disk[] start, Disk[] end, int depth)
        {
            double half = (from + to) / 2;
            Disk[] middle = Sections.At(half);
            bool IsUneven(int j) =>
                (middle[j] - (start[j] + end[j]) / 2).Distance > Evenness * (end[j] - start[j]).Distance + Options.Tolerance / 8;
            if (depth < MostHalvings && half > from && half < to && Enumerable.Range(0, middle.Length).Any(IsUneven))
            {
                Add(from, half, start, middle, depth + 1);
                Add(half, to, middle, end, depth + 1);
                return;
            }

            cuts.Add(to);
        }

        double[] breaks = Intervals.Divided(Sections.Basis.Breaks, Sections.Basis.Spans.Length > 16 ? 1 : 4);
        for (int i = 1; i < breaks.Length; i++)
        {
            Add(breaks[i - 1], breaks[i], Sections.At(breaks[i - 1]), Sections.At(breaks[i]), 0);
        }

        return [.. cuts];
    }

    private double Share(double input) => (input - Sections.Basis.Start) / (Sections.Basis.End - Sections.Basis.Start);

    /// <summary>
    /// Whether any section turns by more than the corner angle from the end of one piece to the start of another.
    /// </summary>
    private bool Turns(int before, int after, out bool meets)
    {
        (Vec3[] arriving, Vec3[] leaving) = Legs(before, after, out meets);
        return arriving.Zip(leaving, Directions.Angle).Max() > Math.Max(double.DegreesToRadians(Options.CornerAngle), 1e-3);
    }

    /// <summary>The steps of each section over a small share of one piece, at its end, and of another, at its start.</summary>
    private (Vec3[] Arriving, Vec3[] Leaving) Legs(int before, int after, out bool meets)
    {
        const double Step = 1e-6;
        double[] breaks = Sections.Basis.Breaks;
        double end = Math.BitDecrement(breaks[before + 1]), start = breaks[after];
        Disk[][] rows =
            [.. Sections.At(double.Lerp(end, breaks[before], Step), end, start, double.Lerp(start, breaks[after + 1], Step))
            .Chunk(Sections.Width)];
        double noise = 1e-12 * Disks.Longest(rows[1]) + 1e-3 * Step * Options.Tolerance;
        Vec3[] From(int row) =>
            [.. rows[row].Zip(rows[row + 1], (from, to) => (to - from).Centre is var leg && leg.Length > noise ? leg : default)];
        meets = Array.TrueForAll(From(1), gap => gap.Length <= 0.01 * Options.Tolerance);
        return (From(0), From(2));
    }
}
