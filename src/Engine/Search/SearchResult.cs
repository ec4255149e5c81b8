using System.Globalization;

namespace CurveSwarm;

/// <summary>Where a search stood at the end of a generation.</summary>
/// <param name="Generation">0 for the initial population.</param>
/// <param name="Evaluations">The candidates scored so far.</param>
/// <param name="BestValue">The lowest fitness so far, or +∞ while no candidate has met the constraints.</param>
public readonly record struct SearchPoint(int Generation, long Evaluations, double BestValue)
{
    /// <summary>The heading row for <see cref="ToCsv"/>.</summary>
    public static string CsvHeading => "generation,evaluations,best";

    /// <summary>This point as a row of CSV, in numbers that round-trip.</summary>
    public string ToCsv() => FormattableString.Invariant($"{Generation},{Evaluations},{BestValue}");
}

/// <summary>Why a search ended.</summary>
public enum StopReason
{
    /// <summary>It ran all its generations.</summary>
    Generations,

    /// <summary>It was cancelled, and the result is the best so far.</summary>
    Cancelled,

    /// <summary>It reached <see cref="SearchOptions.MaxEvaluations"/>.</summary>
    Evaluations,

    /// <summary>It reached <see cref="SearchOptions.TimeLimit"/>.</summary>
    Time,

    /// <summary>It reached <see cref="SearchOptions.Target"/>.</summary>
    Target,

    /// <summary>It reached <see cref="SearchOptions.Stagnation"/>.</summary>
    Stagnation,

    /// <summary>It had no budget, or <see cref="SearchOptions.StopWhenConverged"/>, and has finished.</summary>
    Converged,
}

/// <summary>What a search found.</summary>
public sealed record SearchResult
{
    /// <summary>The best candidate.</summary>
    public required IReadOnlyList<double> Best { get; init; }

    /// <summary>Its fitness, or +∞ if no candidate had a finite one.</summary>
    public required double BestValue { get; init; }

    /// <summary>
    /// Whether the best candidate has been shown to be a local minimum, to working accuracy. It says nothing of other basins.
    /// </summary>
    /// <remarks>
    /// <c>portfolio</c> and <c>descent</c> show it as they run, and at a kink <c>portfolio</c> asks CMA-ES too. Otherwise a
    /// formula is checked by a descent from the best candidate, when this is first read. A plain function is never called after
    /// its search, so under the other optimizers this is false for it.
    /// </remarks>
    public bool Converged => Convergence?.Value == true;

    /// <summary>
    /// Whether the objective seems to fall without limit, as a variable runs away or as the best candidate nears a pole. There is
    /// then a warning, and the search has not <see cref="Converged"/>.
    /// </summary>
    public bool IsUnbounded { get; internal init; }

    /// <summary>
    /// The best distinct minima that were found, from the least up, if <see cref="SearchOptions.Minima"/> asked.
    /// </summary>
    public IReadOnlyList<LocalMinimum> Minima { get; internal init; } = [];

    /// <summary>Whether it meets every constraint. If no candidate did, it is the one that came nearest.</summary>
    public bool IsFeasible => Violation == 0;

    /// <summary>By how much it misses: the sum of the constraints above 0, and of equalities beyond their tolerance.</summary>
    public double Violation { get; internal init; }

    /// <summary>The name of the optimizer that ran, or for a mix of islands a list such as <c>de,pso</c>.</summary>
    public string Optimizer { get; internal init; } = "";

    /// <summary>The generations completed.</summary>
    public required int Generations { get; init; }

    /// <summary>The candidates scored.</summary>
    public required long Evaluations { get; init; }

    /// <summary>Why it ended.</summary>
    public required StopReason StopReason { get; init; }

    /// <summary>The convergence: every generation, or in a very long run evenly spaced ones, and always the last.</summary>
    public required IReadOnlyList<SearchPoint> History { get; init; }

    /// <summary>Where the time went, if <see cref="SearchOptions.Profile"/> asked for it.</summary>
    public SearchProfile? Profile { get; init; }

    /// <summary>What a user should know, such as a checkpoint that could not be saved.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Null if nothing can show it.</summary>
    internal Lazy<bool>? Convergence { get; init; }

    /// <summary>The back end that the swarm ended on, if it lived on a device or a trial chose one.</summary>
    internal Backend? Device { get; init; }

    /// <summary>The best candidate, its value, the optimizer and how the search ended, with any warnings.</summary>
    public override string ToString()
    {
        string best = string.Join(", ", Best.Select(value => value.ToString(CultureInfo.InvariantCulture)));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"SearchResult {{ Best = [{best}], BestValue = {BestValue}, IsFeasible = {IsFeasible}, Violation = {Violation}, "
            + $"Optimizer = {Optimizer}, Generations = {Generations}, Evaluations = {Evaluations}, StopReason = {StopReason}, "
            + $"Converged = {Converged}, Warnings = [{string.Join(' ', Warnings)}] }}");
    }
}
