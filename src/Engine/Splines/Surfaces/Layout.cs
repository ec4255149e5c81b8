using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>
/// Knots and a parametrisation for one direction of a surface, with the least-squares fit of its sections on them.
/// </summary>
internal sealed class Layout
{
    private ParameterMap? _rows;
    private double[]? _spanErrors;

    /// <param name="direction">The direction.</param>
    /// <param name="basis">The result's knots.</param>
    /// <param name="map">The samples.</param>
    /// <param name="points">The sections at those, if they are at hand.</param>
    public Layout(ParametricDirection direction, KnotVector basis, ParameterMap map, Disk[]? points = null)
    {
        Direction = direction;
        Basis = basis;
        Map = map;
        Points = points ?? direction.Sections.At(map.Input);
        Fit = direction.Fit(basis, map.Result);
        Controls = Fit.Solve(Points);
        Gaps = [.. Points];
        Fit.AddPoints(Gaps, -1, Controls);
        Squared = Disks.Dot(Gaps, Gaps);
        Error = Disks.Longest(Gaps);
    }

    public ParametricDirection Direction { get; }

    public KnotVector Basis { get; }

    public ParameterMap Map { get; }

    public LinearFit Fit { get; }

    /// <summary>The sections at the samples, until it is <see cref="Settled"/>.</summary>
    public Disk[] Points { get; private set; }

    public Disk[] Controls { get; }

    /// <summary>From the fit to <see cref="Points"/>, for as long as those last.</summary>
    public Disk[] Gaps { get; private set; }

    public double Squared { get; }

    /// <summary>The largest gap.</summary>
    public double Error { get; }

    /// <summary>Whether the result's parameter is the input's, but for its range.</summary>
    public bool KeepsParameter { get; init; }

    /// <summary>The largest gap in each span.</summary>
    public double[] SpanErrors => _spanErrors ??= FindSpanErrors();

    public int Spans => Basis.Spans.Length;

    /// <summary>
    /// The rows of the grid on which the surface is fitted: some in each span, and one at each cut of the direction's
    /// subdivision.
    /// </summary>
    public ParameterMap Rows => _rows ??= Paired(
        [.. Sampled(Direction, Basis, Map).Input.Concat(Direction.Subdivision).Distinct().Order()], Map);

    private int Width => Direction.Sections.Width;

    /// <summary>A fit on these knots that keeps the input's parameter.</summary>
    public static Layout Keeping(ParametricDirection direction, KnotVector basis)
    {
        // A cut that falls on a sample must not count twice by rounding, which differs with the way that an edge runs.
        double[] samples = Sampled(direction, basis, direction.Creases).Input;
        double noise = 1e-14 * (Math.Abs(samples[0]) + Math.Abs(samples[^1]));
        bool IsNew(double cut) => ~Array.BinarySearch(samples, cut) is > 0 and int next && next < samples.Length
            && Math.Min(cut - samples[next - 1], samples[next] - cut) > noise;
        double[] inputs = [.. samples.Concat(direction.Subdivision.Where(IsNew)).Distinct().Order()];
        var map = new ParameterMap(inputs, Array.ConvertAll(inputs, direction.Creases.ToResult));
        return new Layout(direction, basis, map) { KeepsParameter = true }.Settled();
    }

    /// <summary>Pairs of a map at even steps through each span.</summary>
    public static ParameterMap Sampled(ParametricDirection direction, KnotVector basis, ParameterMap map)
    {
        int least = 2 * direction.Degree;
        int steps = Math.Clamp(direction.Sections.Basis.Spans.Length / basis.Spans.Length, least, least + 2);

        // A lone span has so much freedom that it could swing between a few rows.
        double[] results = Intervals.Divided(basis.Breaks, Math.Max(steps, 5 * direction.Degree / basis.Spans.Length));
        return new(Array.ConvertAll(results, map.ToInput), results);
    }

    /// <summary>Lets go of the tables that only sliding needs, since a search keeps many layouts.</summary>
    public Layout Settled()
    {
        _spanErrors ??= FindSpanErrors();
        Points = [];
        Gaps = [];
        return this;
    }

    /// <summary>
    /// The rows, with more between them wherever a straight map would slip along the surface by over a distance.
    /// </summary>
    public ParameterMap FineMap(double slip)
    {
        if (KeepsParameter)
        {
            return Rows;
        }

        double[] inputs = Rows.Input, results = Rows.Result;
        ParameterMap halves = Paired(Intervals.Divided(inputs, 2), Rows);
        Disk[] point = new Disk[Width], velocity = new Disk[Width];
        List<double> fine = [];
        for (int i = 0; i < inputs.Length - 1; i++)
        {
            double t = halves.Result[2 * i + 1];
            Evaluate(t, point, velocity);
            double slipped = Math.Abs(t - (results[i] + results[i + 1]) / 2) * Disks.Longest(velocity);
            int parts = (int)Math.Clamp(Math.Ceiling(Math.Sqrt(slipped / slip)), 1, 256);
            fine.AddRange(Intervals.Divided([inputs[i], inputs[i + 1]], parts)[..^1]);
        }

        return Paired([.. fine, inputs[^1]], halves);
    }

    private double[] FindSpanErrors()
    {
        double[] errors = new double[Spans];
        for (int row = 0; row < Map.Result.Length; row++)
        {
            // A gap at a knot belongs to both its spans.
            double gap = Disks.Longest(Gaps.AsSpan(row * Width, Width));
            foreach (double side in (ReadOnlySpan<double>)[-1e-12, 1e-12])
            {
                int piece = Basis.PieceAt(Map.Result[row] + side);
                errors[piece] = Math.Max(errors[piece], gap);
            }
        }

        return errors;
    }

    /// <summary>
    /// Pairs each rising parameter of the input with the foot of its sections on the fit, starting from a guess. The
    /// sections are one curve in many dimensions, which <see cref="NearestPoint"/> cannot read.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private ParameterMap Paired(double[] inputs, ParameterMap guess)
    {
        ParameterMap creases = Direction.Creases;
        double[] results = Array.ConvertAll(inputs, (KeepsParameter ? creases : guess).ToResult);
        Disk[] points = KeepsParameter ? [] : Direction.Sections.At(inputs), gap = new Disk[Width], velocity = new Disk[Width];
        for (int row = 0, next = 0; row < inputs.Length; row++)
        {
            if (next < creases.Input.Length && inputs[row] == creases.Input[next])
            {
                results[row] = creases.Result[next++];
                continue;
            }

            // Only a crease's own row may have its parameter.
            double most = Math.BitDecrement(creases.Result[Math.Min(next, creases.Input.Length - 1)]);
            double least = Math.Min(most, Math.Max(results[row - 1], Math.BitIncrement(creases.Result[next - 1])));
            for (int round = 0; round < 3 && !KeepsParameter; round++)
            {
                double reach = Evaluate(results[row], gap, velocity) / 4;
                Disks.AddScaled(gap, -1, points.AsSpan(row * Width));
                double step = -Disks.Dot(gap, velocity) / Disks.Dot(velocity, velocity);
                results[row] = Math.Clamp(results[row] + (double.IsNaN(step) ? 0 : Math.Clamp(step, -reach, reach)), least, most);
                if (!(Math.Abs(step) > 1e-3 * reach))
                {
                    break;
                }
            }

            results[row] = Math.Clamp(results[row], least, most);
        }

        return new(inputs, results);
    }

    /// <summary>The fitted sections and their derivatives. Returns the length of the span.</summary>
    [MethodImpl(AggressiveOptimization)]
    private double Evaluate(double t, Span<Disk> points, Span<Disk> velocities)
    {
        Span<double> shares = stackalloc double[SplineOptions.MostDegree + 1];
        Span<double> slopes = stackalloc double[SplineOptions.MostDegree + 1];
        int span = Basis.SpanAt(t);
        Basis.Evaluate(span, t, 0, shares);
        Basis.Evaluate(span, t, 1, slopes);
        points.Clear();
        velocities.Clear();
        for (int i = 0; i <= Basis.Degree; i++)
        {
            ReadOnlySpan<Disk> controls = Controls.AsSpan((span - Basis.Degree + i) % Fit.Count * Width);
            Disks.AddScaled(points, shares[i], controls);
            Disks.AddScaled(velocities, slopes[i], controls);
        }

        return Basis.Values[span + 1] - Basis.Values[span];
    }
}
