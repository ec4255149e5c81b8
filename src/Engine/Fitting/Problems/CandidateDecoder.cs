using CurveSwarm.Geometry;

namespace CurveSwarm.Fitting;

/// <summary>
/// The formula from a candidate to a curve: its controls, then its free splits, then its free shape parameters.
/// </summary>
internal sealed class CandidateDecoder
{
    // The papers search the input's own bounding box, which often misses the optimum; this many times that holds them all.
    private const double RawBoxScale = 6;

    // Keeps the derivatives that c1 and c2 divide by a width finite, also in single precision.
    private const double NarrowestEnd = 1e-7;

    private readonly FitProblem _problem;
    private readonly List<Term> _variables = [];
    private readonly List<double> _lower = [], _upper = [];
    private readonly List<Term> _penalties = [];
    private Term[,]? _basis;

    public CandidateDecoder(FitProblem problem, Coordinates coordinates)
    {
        _problem = problem;
        Term[] free = coordinates == Coordinates.Raw
            ? Array.ConvertAll(problem.Ends.Variables, RawVariable)
            : OrthonormalVariables();
        Splits = problem.FreeSplits == 0 ? [.. problem.Start.Splits.Select(split => (Term)split)] : FreeSplits();
        Shape = [.. problem.Family.ShapeParameters(problem.Degree).Select(ShapeTerm)];
        Controls = problem.Ends.Controls(free, () => Basis, Splits);

        List<Term> shortfalls = [];
        int channels = problem.Input.Channels.Length;
        for (int row = channels - 1; problem.Input.HasRadii && row < Controls.Length; row += channels)
        {
            if (!free.Contains(Controls[row]))
            {
                shortfalls.Add(Term.Lesser(Controls[row], 0));
                Controls[row] = AtLeast(Controls[row], 0, influence: 1);
            }
        }

        Shortfall = -Total(shortfalls);
        Penalty = Total(_penalties);
    }

    public IReadOnlyList<Term> Variables => _variables;

    public Box Box => new([.. _lower], [.. _upper]);

    /// <summary>About the origin, channel by channel within each control.</summary>
    public Term[] Controls { get; }

    public Term[] Splits { get; }

    public Term[] Shape { get; }

    public Term[,] Basis => _basis ??= ShapedBasis.Of(_problem.Family, _problem.Degree, Shape);

    /// <summary>What clipping adds to the fitness. Without it, a swarm stalls on the flat region that clipping makes.</summary>
    public Term Penalty { get; }

    /// <summary>How far below 0 the radii that the ends dictate were, in all.</summary>
    public Term Shortfall { get; }

    private static Term Total(List<Term> terms) => Term.Combination([.. terms.Select(_ => 1.0)], [.. terms]);

    private Term NewVariable(double lower, double upper, double offset = 0)
    {
        _lower.Add(lower + offset);
        _upper.Add(upper + offset);
        _variables.Add(Term.Variable(_variables.Count, offset));
        return _variables[^1];
    }

    private Term RawVariable(ControlVariable variable)
    {
        FitInput input = _problem.Input;
        if (variable.Role is Role.Coordinate or Role.Radius)
        {
            return variable.Role == Role.Radius
                ? NewVariable(0, RawBoxScale * input.LargestRadius)
                : NewVariable(
                    -RawBoxScale / 2 * input.Extent, RawBoxScale / 2 * input.Extent, new Disk(input.Origin)[variable.Channel]);
        }

        double fastest = RawBoxScale * Math.Max(input.Lengths.Sum(), _problem.Ends.MatchingSpeeds(_problem.Start.Splits).Min());
        return variable.Role == Role.Speed
            ? NewVariable(Math.Min(_problem.Ends.LeastSpeed(variable.Control), fastest), fastest)
            : NewVariable(-_problem.FormDegree * fastest, _problem.FormDegree * fastest);
    }

    private Term[] OrthonormalVariables()
    {
        ControlVariable[] variables = _problem.Ends.Variables;
        var map = new ControlMap(_problem, _problem.Start);
        var frame = new OrthonormalFrame(_problem, _problem.Start, map);
        bool IsNonlinear(int v) => variables[v].Role == Role.Speed && _problem.Start.Speeds.Length > 0;
        Term[] z = [.. variables.Select(
            (variable, v) => IsNonlinear(v) ? RawVariable(variable) : NewVariable(-frame.Reach[v], frame.Reach[v]))];
        var free = new Term[z.Length];
        for (int v = 0; v < z.Length; v++)
        {
            free[v] = IsNonlinear(v) ? z[v] : Term.Combination(frame.Axes.Row(v), z) + frame.Centre[v];
            free[v] = double.IsFinite(map.Lower[v]) ? AtLeast(free[v], map.Lower[v], frame.Influence[v]) : free[v];
        }

        return free;
    }

    /// <summary>Clips a value, at a cost of the same order as moving it that far would have.</summary>
    private Term AtLeast(Term value, double least, double influence)
    {
        Term below = Term.Lesser(value, least) - least;
        _penalties.Add(_problem.Options.Metric == Metric.Squared ? influence * influence * (below * below) : -influence * below);
        return Term.Greater(value, least);
    }

    /// <summary>
    /// The splits are sorted, so that every point of the box is a valid candidate. This is Batcher's merge exchange.
    /// </summary>
    private Term[] FreeSplits()
    {
        double margin = _problem.Ends.AreNonlinear ? NarrowestEnd : 0;
        Term[] splits =
            [.. Enumerable.Range(0, _problem.FreeSplits).Select(_ => Term.Clamp(NewVariable(0, 1), margin, 1 - margin))];
        for (int run = 1; run < splits.Length; run *= 2)
        {
            for (int gap = run; gap > 0; gap /= 2)
            {
                for (int i = gap % run; i + gap < splits.Length; i++)
                {
                    if ((i - gap % run) / gap % 2 == 0 && i / (2 * run) == (i + gap) / (2 * run))
                    {
                        (splits[i], splits[i + gap]) =
                            (Term.Lesser(splits[i], splits[i + gap]), Term.Greater(splits[i], splits[i + gap]));
                    }
                }
            }
        }

        return splits;
    }

    private Term ShapeTerm(ShapeParameter parameter, int index) => _problem.FreeShape.Contains(index)
        ? Term.Clamp(NewVariable(parameter.Minimum, parameter.Maximum), parameter.Minimum, parameter.Maximum)
        : _problem.Start.Shape[index];
}
