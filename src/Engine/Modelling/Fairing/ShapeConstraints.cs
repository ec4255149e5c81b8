using CurveSwarm.Numerics;

namespace CurveSwarm.Modelling;

/// <summary>Equations on a point of the unit box, which hold at a known start. Any of them may be redundant.</summary>
internal sealed class ShapeConstraints
{
    private const double Step = 1e-5;

    // Differences are good to about 1e-9, so an equation that adds a smaller slope to the others only repeats them.
    private const double Redundant = 1e-6;

    private readonly Func<Term[], Term[]> _equations;
    private readonly Formula? _formula;
    private readonly int _count;
    private readonly List<Direction> _normals = [];

    public ShapeConstraints(Func<Term[], Term[]> equations, double[] start)
    {
        Term[] variables = [.. start.Select((_, j) => Term.Variable(j))], residuals = equations(variables);
        _equations = equations;
        _count = residuals.Length;
        if (_count > 0)
        {
            _formula = new Formula(residuals);
            _normals = Normals(start, new bool[start.Length]);
        }
    }

    /// <summary>How many freedoms they take away at the start.</summary>
    public int Rank => _normals.Count;

    /// <summary>
    /// A step of Newton's method with the slopes of the start, which makes it a fixed formula, kept inside the box.
    /// </summary>
    public Term[] Pull(Term[] x)
    {
        Term[] offsets = Offsets(x);
        return [.. x.Select((value, j) =>
            Term.Lesser(1, Term.Greater(0, value - Term.Combination([.. _normals.Select(normal => normal.Unit[j])], offsets))))];
    }

    /// <summary>About how far a point is from satisfying them.</summary>
    public Term Distance(Term[] x) => Offsets(x).Aggregate((Term)0, (sum, offset) => sum + Term.Abs(offset));

    /// <summary>
    /// Newton's method in full, to rounding if it converges. A variable that reaches a side of the box stays there.
    /// </summary>
    public double[] Restore(double[] x)
    {
        const int MaxSteps = 20;
        bool[] held = new bool[x.Length];
        for (int step = 0; Rank > 0 && step < MaxSteps; step++)
        {
            double[] residuals = Residuals(x), next = [.. x];
            Normals(x, held).ForEach(normal => Matrix.AddScaled(next, -Matrix.Dot(normal.Mix, residuals), normal.Unit));
            bool isSettled = next.Zip(x).All(pair => Math.Abs(pair.First - pair.Second) < 1e-14);
            held = [.. next.Select((value, j) => held[j] || value is < 0 or > 1)];
            x = Array.ConvertAll(next, value => Math.Clamp(value, 0, 1));
            if (isSettled)
            {
                break;
            }
        }

        return x;
    }

    private double[] Residuals(double[] x) => _formula!.Run(x);

    private Term[] Offsets(Term[] x)
    {
        Term[] residuals = Rank > 0 ? _equations(x) : [];
        return [.. _normals.Select(normal => Term.Combination(normal.Mix, residuals))];
    }

    /// <summary>Gram–Schmidt on the equations' gradients, steepest first.</summary>
    private List<Direction> Normals(double[] x, bool[] held)
    {
        double[] Nudged(int j, double by) => Residuals([.. x.Select((value, k) => k == j ? value + by : value)]);
        double[][] slopes = [.. x.Select(
            (_, j) => held[j] ? new double[_count] : [.. Nudged(j, Step).Zip(Nudged(j, -Step), (a, b) => (a - b) / (2 * Step))])];
        Matrix identity = Matrix.Identity(_count);
        List<Direction> rest = [.. Enumerable.Range(0, _count)
            .Select(e => new Direction([.. slopes.Select(slope => slope[e])], identity.Row(e).ToArray()))];
        double least = Redundant * Math.Max(1, rest.Max(row => row.Length));
        List<Direction> normals = [];
        while (rest.MaxBy(row => row.Length) is { } steepest && steepest.Length is double length && length > least)
        {
            rest.Remove(steepest);
            var normal =
                new Direction(
                    [.. steepest.Unit.Select(value => value / length)], [.. steepest.Mix.Select(value => value / length)]);
            foreach (Direction row in rest)
            {
                double overlap = Matrix.Dot(row.Unit, normal.Unit);
                Matrix.AddScaled(row.Unit, -overlap, normal.Unit);
                Matrix.AddScaled(row.Mix, -overlap, normal.Mix);
            }

            normals.Add(normal);
        }

        return normals;
    }

    /// <summary>A mix of the equations, and its gradient, which in a finished normal has unit length.</summary>
    private sealed record Direction(double[] Unit, double[] Mix)
    {
        public double Length => Math.Sqrt(Matrix.Dot(Unit, Unit));
    }
}
