using CurveSwarm.Fitting;
using CurveSwarm.Numerics;

namespace CurveSwarm;

/// <summary>
/// The error of approximating a path by one segment, as a function of a list of numbers (a candidate), for your own search.
/// Immutable, and safe to share between threads.
/// </summary>
/// <remarks>
/// A raw candidate holds the control points that the ends leave free, each as x, y and any z and radius. Then come any free
/// <see cref="Splits"/>, and then any free <see cref="ShapeParameter"/>s. <see cref="VariableNames"/> lists them.
/// </remarks>
/// <example><code>
/// var path = new CurvePath(
///     Segment.Bezier(new(0, 0), new(1, 2), new(2, 2)),
///     Segment.Bezier(new(2, 2), new(4, 2), new(5, 0)));
/// var objective = new FitObjective(path, new FitOptions { Degree = 4 });
/// using BatchEvaluator evaluator = BatchEvaluator.Create(objective.Kernel);
/// SearchResult found = Minimizer.Minimize(evaluator, objective.Box, new SearchOptions { Optimizer = "de" });
/// Segment merged = objective.ToSegment(found.Best);
/// Console.WriteLine($"{objective.Variables} variables, squared error {merged.Report!.Errors.Squared}");
/// </code></example>
public sealed class FitObjective
{
    private readonly CandidateDecoder _decoder;
    private readonly Lazy<Formula> _decode;

    /// <summary>Builds the kernel. Of the options, only the coordinates and those that state the problem are used.</summary>
    /// <exception cref="InputException">The options do not state a problem that can be solved.</exception>
    public FitObjective(CurvePath path, FitOptions options)
        : this(new FitProblem(new FitInput(path.Segments), options), options.Coordinates ?? Coordinates.Raw)
    {
    }

    internal FitObjective(FitProblem problem, Coordinates coordinates)
    {
        Problem = problem.Options.Metric == Metric.Distance ? throw DistanceSolver.NeedsAuto() : problem;
        _decoder = new CandidateDecoder(problem, coordinates);
        Kernel = FitKernels.Build(problem, _decoder);
        _decode = new(() =>
            new Formula(Regrouping.Apply([_decoder.Shortfall, .. _decoder.Controls, .. _decoder.Splits, .. _decoder.Shape])));
    }

    /// <summary>The numbers in a candidate.</summary>
    public int Variables => Kernel.Variables;

    /// <summary>
    /// The fitness function, for <see cref="BatchEvaluator.Create"/>. It samples <c>l1</c> and <c>max</c> at 64 nodes a piece.
    /// </summary>
    public FitnessKernel Kernel { get; }

    /// <summary>The box that a named optimizer searches.</summary>
    /// <exception cref="InputException">The problem has no variables.</exception>
    public Box Box =>
        Variables > 0 ? _decoder.Box : throw new InputException("the ends fix every control, so there is nothing to search.");

    /// <summary>What each number of a raw candidate means, in words for a person.</summary>
    public IReadOnlyList<string> VariableNames =>
    [
        .. Problem.Ends.Variables.Select(variable => variable.Role switch
        {
            Role.Coordinate => $"{"xyz"[variable.Channel]} of control {variable.Control}",
            Role.Radius => $"radius of control {variable.Control}",
            _ => $"{variable.Role.ToString().ToLowerInvariant()} "
                + $"at the {(2 * variable.Control < Problem.Degree ? "start" : "end")}",
        }),
        .. Enumerable.Range(1, Problem.FreeSplits).Select(k => $"split {k}"),
        .. Problem.FreeShape.Select(index => Problem.Family.ShapeParameters(Problem.Degree)[index].Name),
    ];

    internal FitProblem Problem { get; }

    /// <summary>The segment that a candidate stands for, with a report of its true errors and its splits.</summary>
    /// <exception cref="InputException">The candidate is not finite, or its ends would need a negative radius.</exception>
    public Segment ToSegment(IReadOnlyList<double> candidate)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(candidate.Count, Variables);
        double[] slots = _decode.Value.Run([.. candidate]);
        int splits = 1 + _decoder.Controls.Length, shape = splits + _decoder.Splits.Length;
        if (!slots[..splits].All(value => Math.Abs(value) <= Limits.Coordinate))
        {
            throw new InputException("the candidate does not stand for a finite curve.");
        }

        if (slots[0] > LeastSquaresFit.RadiusTolerance * Problem.Input.Scale)
        {
            throw Problem.Ends.NeedsNegativeRadius();
        }

        Segment segment = Problem.ToSegment(slots.AsSpan(1..splits), slots[shape..(shape + _decoder.Shape.Length)]);
        double[] values = Problem.FreeSplits == 0 ? Problem.Start.Splits : Splits.Separated(slots[splits..shape]);
        return segment.WithReport(ErrorMeasure.Report(Problem.Input, segment, values));
    }
}
