namespace CurveSwarm.Modelling;

/// <summary>
/// One search over the shapes of a few segments, with the rest of the path held. A candidate gives each parameter as a share of
/// its range. A swarm cannot land on an equation by chance, so the kernel first pulls each candidate onto the shapes that
/// keep the joins, and scores it there.
/// </summary>
internal sealed class FairWindow
{
    private const int Pulls = 5;
    private const double Penalty = 10;

    private readonly CurvePath _path;
    private readonly Segment[] _segments;
    private readonly int[] _indices;
    private readonly KeptJoin[] _joins;
    private readonly (int Segment, ShapeParameter Range)[] _parameters;
    private readonly double[] _start;
    private readonly double _unit;
    private readonly ShapeConstraints _constraints;

    /// <param name="path">The input, for its knots.</param>
    /// <param name="segments">The current segments, which <see cref="Improve"/> replaces.</param>
    /// <param name="indices">Those to search.</param>
    /// <param name="joins">Every join of the path.</param>
    public FairWindow(CurvePath path, Segment[] segments, int[] indices, KeptJoin[] joins)
    {
        _path = path;
        _segments = segments;
        _indices = indices;
        _joins = [.. indices.SelectMany(i => new[] { (i + segments.Length - 1) % segments.Length, i }).Distinct()
            .Where(j => j < joins.Length).Select(j => joins[j])];
        _parameters = [.. indices.SelectMany(i => Searched(segments[i]).Select(range => (i, range)))];
        _start = [.. _parameters.Select(p => p.Range)
            .Select(p => p.Maximum > p.Minimum ? (p.Default - p.Minimum) / (p.Maximum - p.Minimum) : 0)];
        _unit = indices.Average(i => BoundingBox.Of(segments[i].Points).Size.Length) is > 0 and double size ? size : 1;
        _constraints = new ShapeConstraints(Mismatches, _start);
    }

    /// <summary>
    /// Whether the joins restrict the shapes. The pull is then made for the present ones, and a new search may get farther.
    /// </summary>
    public bool IsConstrained => _constraints.Rank > 0;

    /// <summary>Searches, and takes the result if it truly bends less and keeps the joins.</summary>
    public void Improve(SmallSearches searches, SearchOptions search)
    {
        double energy = _indices.Sum(i => _segments[i].BendingEnergy());
        if (_constraints.Rank == _start.Length || !(energy * _unit > 1e-16))
        {
            return;
        }

        Term[] variables = [.. _start.Select((_, j) => Term.Variable(j))], pulled = variables;
        for (int pull = 0; IsConstrained && pull < Pulls; pull++)
        {
            pulled = _constraints.Pull(pulled);
        }

        var kernel = FitnessKernel.OfFormula(variables, Regrouping.Apply(Fitness(pulled, energy)));
        IReadOnlyList<double> best = searches.Minimize(kernel, new Box(variables.Length, 0, 1), search);
        double[] found = new Formula(Regrouping.Apply(pulled)).Run([.. best]);

        // If the joins cannot be restored exactly from there, they can from nearer the start.
        foreach (double share in IsConstrained ? [1, 0.5, 0.25, 0.1] : (double[])[1])
        {
            double[] partWay = [.. found.Select((value, j) => double.Lerp(_start[j], value, share))];
            Dictionary<int, Segment> shaped = Shaped(_constraints.Restore(partWay));
            Segment Trial(int i) => shaped.GetValueOrDefault(i, _segments[i]);
            if (_indices.Sum(i => shaped[i].BendingEnergy()) < (1 - 1e-10) * energy
                && _joins.All(join => join.IsKeptBy(new JoinMeasure(_path, join.From, Trial(join.From), Trial(join.To)))))
            {
                Array.ForEach(_indices, i => _segments[i] = shaped[i]);
                break;
            }
        }
    }

    /// <summary>
    /// A segment's parameters, with its present shape as their defaults. Every SG-Bézier shape has an equal at ω = 1, and ω is
    /// held there: at ω = 0 no other parameter has any effect, which would hide the joins' equations from the pull.
    /// </summary>
    private static IEnumerable<ShapeParameter> Searched(Segment segment) =>
        segment.Family.ShapeParameters(segment.Degree).Select((range, p) =>
            segment.Family != Family.SgBezier ? range with { Default = segment.ShapeValues[p] }
            : p == 0 ? range with { Minimum = 1, Default = 1 }
            : range with { Default = double.Lerp(range.Default, segment.ShapeValues[p], segment.ShapeValues[0]) });

    /// <summary>
    /// The energy as a share of the present one, plus penalties for joins that are still off and for ends that stall.
    /// </summary>
    private Term Fitness(Term[] shares, double energy)
    {
        Dictionary<int, ShapedCurve> curves = Curves(shares);
        Term bending = _indices.Select(i => curves[i].BendingEnergy()).Aggregate((a, b) => a + b) / (energy * _unit);
        Term faults = _indices.Select(i => curves[i].Stall()).Aggregate(_constraints.Distance(shares), (a, b) => a + b);
        return bending + Penalty * faults;
    }

    private Term[] Mismatches(Term[] shares)
    {
        Dictionary<int, ShapedCurve> curves = Curves(shares);
        ShapedCurve Curve(int i) => curves.GetValueOrDefault(i) ?? new ShapedCurve(_segments[i], _unit, null);
        List<TermVector> mismatches = [];
        foreach (KeptJoin join in _joins.Where(join => join.TiesShapes(_segments[join.From])))
        {
            ShapedCurve a = Curve(join.From);
            ShapedCurve b = Curve(join.To);
            double rate = _path.Spacing(join.To) / _path.Spacing(join.From);
            mismatches.Add(
                join.Parametric >= 1 ? rate * a.DerivativeAt(1, 1) - b.DerivativeAt(0, 1) : a.TangentAt(1) - b.TangentAt(0));
            if (join.Parametric == 2)
            {
                mismatches.Add(rate * rate * a.DerivativeAt(1, 2) - b.DerivativeAt(0, 2));
            }
            else if (join.Geometric == 2)
            {
                // Times the squared speeds, the equation is nearly linear in the shapes, so that the pull reaches far.
                Term Pace(ShapedCurve curve, int i, double t) => curve.DerivativeAt(t, 1).Dot(curve.DerivativeAt(t, 1))
                    / Math.Pow(_segments[i].LocalForm.DerivativeAt(t).Centre.Length / _unit, 2);
                mismatches.Add(
                    Term.Sqrt(Pace(a, join.From, 1) * Pace(b, join.To, 0)) * (a.CurvatureVectorAt(1) - b.CurvatureVectorAt(0)));
            }
        }

        return Array.FindAll(Regrouping.Apply([.. mismatches.SelectMany(each => each.Components)]), term => !term.IsConstant);
    }

    private Dictionary<int, ShapedCurve> Curves(Term[] shares) => _indices.ToDictionary(i => i, i =>
        new ShapedCurve(
            _segments[i], _unit, Shape(i, shares, (share, range) => range.Minimum + (range.Maximum - range.Minimum) * share)));

    private Dictionary<int, Segment> Shaped(double[] shares) => _indices.ToDictionary(i => i, i => new Segment(
        _segments[i].Family, _segments[i].Controls, _segments[i].Dimension, _segments[i].HasRadii,
        Shape(i, shares,
            (share, range) => Math.Clamp(double.Lerp(range.Minimum, range.Maximum, share), range.Minimum, range.Maximum))));

    private T[] Shape<T>(int segment, T[] shares, Func<T, ShapeParameter, T> value) =>
        [.. shares.Zip(_parameters).Where(pair => pair.Second.Segment == segment)
            .Select(pair => value(pair.First, pair.Second.Range))];
}
