using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>A kind of curve: a basis for each degree, perhaps with shape parameters. docs/mathematics.md defines them.</summary>
public abstract class Family
{
    private protected Family(string name, int minDegree = 1, int maxDegree = Limits.Degree)
    {
        Name = name;
        MinDegree = minDegree;
        MaxDegree = maxDegree;
    }

    /// <summary>Bézier curves; rational if the segment has weights.</summary>
    public static Family Bezier { get; } = new BezierFamily();

    /// <summary>Wang–Ball curves.</summary>
    public static Family WangBall { get; } = new WangBallFamily();

    /// <summary>Said–Ball curves.</summary>
    public static Family SaidBall { get; } = new SaidBallFamily();

    /// <summary>q-Bézier curves, with the parameter <c>q</c>.</summary>
    public static Family QBezier { get; } = new QBezierFamily();

    /// <summary>Shape-adjustable generalised Bézier curves, with <c>omega</c>, <c>lambda1</c>… and <c>mu1</c>….</summary>
    public static Family SgBezier { get; } = new SgBezierFamily();

    /// <summary>Quartic generalised Said–Ball curves, with <c>lambda1</c> to <c>lambda3</c>.</summary>
    public static Family QgsBall { get; } = new QgsBallFamily();

    /// <summary>Quadratic trigonometric Bézier curves, with the parameter <c>m</c>.</summary>
    public static Family QtBezier { get; } = new QtBezierFamily();

    /// <summary>Circular arcs at constant speed, given by two points and a bulge.</summary>
    public static Family Arc { get; } = new ArcFamily();

    /// <summary>Every family.</summary>
    public static IReadOnlyList<Family> All { get; } = [Bezier, WangBall, SaidBall, QBezier, SgBezier, QgsBall, QtBezier, Arc];

    /// <summary>Its name in files and on the command line, such as <c>wang-ball</c>.</summary>
    public string Name { get; }

    /// <summary>The lowest degree it has.</summary>
    public int MinDegree { get; }

    /// <summary>The highest degree it has.</summary>
    public int MaxDegree { get; }

    /// <summary>
    /// False for the trigonometric families, whose Bézier form is right to rounding but is no exact conversion.
    /// </summary>
    internal virtual bool IsPolynomial => true;

    /// <summary>The family with this name, in any letter case.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public static Family Parse(string name)
    {
        foreach (Family family in All)
        {
            if (family.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return family;
            }
        }

        throw new InputException(Words.Unknown("family", name, [.. All.Select(family => family.Name)]));
    }

    /// <summary>Its shape parameters at a degree, in the order that candidates hold them.</summary>
    public virtual IReadOnlyList<ShapeParameter> ShapeParameters(int degree) => [];

    /// <summary>Its <see cref="Name"/>.</summary>
    public override string ToString() => Name;

    /// <summary>The matrix that takes controls to Bézier controls: column i is basis function i in Bernstein form.</summary>
    internal abstract Matrix ToBernstein(int degree, ReadOnlySpan<double> shape);

    internal void CheckDegree(int degree)
    {
        if (degree > Limits.Degree)
        {
            throw new InputException($"degree {degree} is past the limit of {Limits.Degree}.");
        }

        if (degree < MinDegree || degree > MaxDegree)
        {
            string allowed = MinDegree == MaxDegree ? $"{MinDegree} ({MinDegree + 1} points)" : $"{MinDegree} or more";
            throw new InputException($"the degree of a {Name} curve must be {allowed}, not {degree}.");
        }
    }

    /// <summary>Checks named shape values, and returns every parameter's value in order, with defaults for the rest.</summary>
    internal double[] ResolveShape(int degree, IReadOnlyDictionary<string, double>? given)
    {
        IReadOnlyList<ShapeParameter> parameters = ShapeParameters(degree);
        double[] values = parameters.Count == 0 ? [] : [.. parameters.Select(parameter => parameter.Default)];
        if (given is null)
        {
            return values;
        }

        foreach ((string name, double value) in given)
        {
            int index = IndexOfShapeParameter(degree, name);
            (string known, double minimum, double maximum, _) = parameters[index];
            if (!(value >= minimum && value <= maximum))
            {
                string from = minimum == double.Epsilon ? "(0" : "[" + Words.Number(minimum);
                throw new InputException(
                    $"{known} must lie in {from}, {Words.Number(maximum, 12)}], not {Words.Number(value, 12)}.");
            }

            values[index] = value;
        }

        return values;
    }

    internal int IndexOfShapeParameter(int degree, string name)
    {
        string[] names = [.. ShapeParameters(degree).Select(parameter => parameter.Name)];
        int index = Array.FindIndex(names, known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        return index >= 0 ? index : throw new InputException(names.Length == 0
            ? $"a {Name} curve has no shape parameters, but '{name}' was given."
            : Words.Unknown($"{Name} shape parameter", name, names));
    }

    /// <summary>Adds coefficient × t^a (1 − t)^b to basis function <paramref name="function"/>.</summary>
    private protected static void AddTerm(Matrix basis, int function, double coefficient, int a, int b)
    {
        int degree = basis.Rows - 1;
        for (int k = a; k <= degree - b; k++)
        {
            basis[k, function] += coefficient * Binomial.Of(degree - a - b, k - a) / Binomial.Of(degree, k);
        }
    }

    /// <summary>A symmetric basis whose function i, for i ≤ degree / 2, is one term coefficient × t^i (1 − t)^power.</summary>
    private protected static Matrix Mirrored(int degree, Func<int, (double Coefficient, int Power)> function)
    {
        var basis = new Matrix(degree + 1, degree + 1);
        for (int i = 0; 2 * i <= degree; i++)
        {
            (double coefficient, int power) = function(i);
            AddTerm(basis, i, coefficient, i, power);
            if (2 * i < degree)
            {
                AddTerm(basis, degree - i, coefficient, power, i);
            }
        }

        return basis;
    }
}
