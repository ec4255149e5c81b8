using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Modelling;

/// <summary>A segment with fixed controls as a formula of its shape parameters, measured in a given unit of length.</summary>
internal sealed class ShapedCurve
{
    // Keeps a curve that stops from making NaN, in single precision too.
    private const double Tiny = 1e-12;

    // A slow end gathers its bending into a short stretch, so the panels shrink towards the ends.
    private static readonly double[] Panels = [0, 0.02, 0.12, 0.31, 0.5, 0.69, 0.88, 0.98, 1];

    private readonly Segment _segment;
    private readonly double _unit;
    private readonly TermVector[]? _controls;

    /// <summary>With a null shape, it is the segment as it stands, of any family.</summary>
    public ShapedCurve(Segment segment, double unit, IReadOnlyList<Term>? shape)
    {
        _segment = segment;
        _unit = unit;
        if (shape is not null)
        {
            Term[,] basis = Basis(segment, shape);
            Vec3[] points = [.. segment.Points.Select(point => (point - segment.Start) / unit)];
            _controls = [.. Enumerable.Range(0, basis.GetLength(0))
                .Select(row => points.Select((point, i) => basis[row, i] * (TermVector)point).Aggregate((a, b) => a + b))];
        }
    }

    /// <summary>The matrix that takes a segment's controls to its Bézier controls.</summary>
    public static Term[,] Basis(Segment segment, IReadOnlyList<Term> shape) => segment.Family == Family.QBezier
        ? QBasis(segment.Degree, shape[0])
        : ShapedBasis.Of(segment.Family, segment.Degree, shape);

    public TermVector DerivativeAt(double t, int order)
    {
        if (_controls is null || order >= _controls.Length)
        {
            return _segment.LocalForm.DerivativeAt(t, order).Centre / _unit;
        }

        double[] weights = new double[_controls.Length];
        Bernstein.Basis(t, weights.AsSpan(0, weights.Length - order));
        for (int degree = weights.Length - order; degree < weights.Length; degree++)
        {
            for (int i = degree; i >= 0; i--)
            {
                weights[i] = degree * ((i > 0 ? weights[i - 1] : 0) - weights[i]);
            }
        }

        return TermVector.Sum(weights, _controls);
    }

    public TermVector TangentAt(double t)
    {
        TermVector velocity = DerivativeAt(t, 1);
        return 1 / Term.Sqrt(SquaredSpeed(velocity)) * velocity;
    }

    public TermVector CurvatureVectorAt(double t)
    {
        TermVector velocity = DerivativeAt(t, 1);
        Term square = SquaredSpeed(velocity);
        return 1 / square / square * velocity.Cross(DerivativeAt(t, 2)).Cross(velocity);
    }

    /// <summary>The integral of |T′ × T″|² / |T′|⁵, by quadrature.</summary>
    public Term BendingEnergy()
    {
        Term Density(double t)
        {
            TermVector velocity = DerivativeAt(t, 1), binormal = velocity.Cross(DerivativeAt(t, 2));
            Term square = SquaredSpeed(velocity);
            return binormal.Dot(binormal) / (square * square * Term.Sqrt(square));
        }

        (double At, double Weight)[] nodes = GaussRule.Of(_segment.Degree <= 6 ? 6 : 12).Over(Panels);
        return Term.Combination([.. nodes.Select(node => node.Weight)], [.. nodes.Select(node => Density(node.At))]);
    }

    /// <summary>
    /// How far the speed at the ends falls short of a floor. Nearer to rest, the bend there slips between the nodes of any
    /// rule, and the curve becomes a chord that has lost its end tangents.
    /// </summary>
    public Term Stall()
    {
        const double Floor = 0.1;
        IReadOnlyList<Vec3> points = _segment.Points;
        Term Shortfall(double t, Vec3 leg)
        {
            double least = Math.Min(Floor * leg.Length, _segment.LocalForm.DerivativeAt(t).Centre.Length) / _unit;
            return least > 0 ? Term.Greater(0, 1 - Term.Sqrt(SquaredSpeed(DerivativeAt(t, 1))) / least) : 0;
        }

        return Shortfall(0, points[1] - points[0]) + Shortfall(1, points[^1] - points[^2]);
    }

    private static Term SquaredSpeed(TermVector velocity) => Term.Greater(velocity.Dot(velocity), Tiny);

    /// <summary>The matrix of <see cref="QBezierFamily"/>, which is not linear in q as <see cref="ShapedBasis"/> needs.</summary>
    private static Term[,] QBasis(int degree, Term q)
    {
        Term[,] basis = ShapedBasis.Of(new Matrix(degree + 1, degree + 1));
        List<Term> integers = [0], product = [1];
        while (integers.Count < degree + 2)
        {
            integers.Add(1 + q * integers[^1]);
        }

        Term binomial = 1;
        for (int factors = 0, i = degree; i >= 0; factors++, i--)
        {
            for (int k = 0; k <= factors; k++)
            {
                basis[i + k, i] = binomial * product[k] / Binomial.Of(degree, i + k);
            }

            Term slope = (1 - q) * integers[factors];
            product = [1,
                .. product.Select(
                    (lower, k) => product.ElementAtOrDefault(k + 1) is { } own ? own + slope * lower : slope * lower)];
            binomial *= integers[i] / integers[factors + 1];
        }

        return basis;
    }
}
