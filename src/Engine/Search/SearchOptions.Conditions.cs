using CurveSwarm.Numerics;

namespace CurveSwarm;

// What is known of the answer: where it may be, and what it must meet. Every optimizer obeys these.
public sealed partial record SearchOptions
{
    /// <summary>A guess inside the box, which is scored first and searched around. The result is never worse.</summary>
    public IReadOnlyList<double>? Start { get; init; }

    /// <summary>
    /// About how far from <see cref="Start"/> to look first, in the variables' own units. If it is null, every scale is tried.
    /// </summary>
    public double? StepSize { get; init; }

    /// <summary>
    /// Functions that are each at most 0 at a feasible point. A feasible point beats any other, and the others compare by
    /// <see cref="SearchResult.Violation"/>. The objective is also called where they are not met.
    /// </summary>
    public IReadOnlyList<Objective>? Constraints { get; init; }

    /// <summary>
    /// More <see cref="Constraints"/>, which score whole batches. A <see cref="BatchEvaluator"/> runs a formula as one.
    /// </summary>
    public IReadOnlyList<IBatchObjective>? BatchConstraints { get; init; }

    /// <summary>Functions that are each within <see cref="EqualityTolerance"/> of 0 at a feasible point.</summary>
    public IReadOnlyList<Objective>? Equalities { get; init; }

    /// <summary>More <see cref="Equalities"/>, which score whole batches as <see cref="BatchConstraints"/> do.</summary>
    public IReadOnlyList<IBatchObjective>? BatchEqualities { get; init; }

    /// <summary>
    /// How far from 0 each equality may be. The default is 0.0001. If all are <see cref="BatchEqualities"/> in double precision,
    /// <c>portfolio</c> and <c>descent</c> take 1e-8, or 1e-12 of the largest constant in their formulas if that is more.
    /// </summary>
    public double EqualityTolerance { get => GivenEqualityTolerance ?? 1e-4; init => GivenEqualityTolerance = value; }

    /// <summary>The indices, from 0, of the variables that must be whole. No function is called with any other value.</summary>
    public IReadOnlyList<int>? Integers { get; init; }

    internal bool HasConstraints => InequalityCount + EqualityCount > 0;

    internal int InequalityCount => (Constraints?.Count ?? 0) + (BatchConstraints?.Count ?? 0);

    internal int EqualityCount => (Equalities?.Count ?? 0) + (BatchEqualities?.Count ?? 0);

    private double? GivenEqualityTolerance { get; init; }

    /// <summary>
    /// For descents, which can follow an equality nearly to the rounding of its numbers. A swarm only stumbles into so narrow a
    /// band, and single precision may miss it. Plain <see cref="Equalities"/> keep the default that release 1.1 gave them.
    /// </summary>
    internal SearchOptions WithCloseEqualities()
    {
        if (this is not { GivenEqualityTolerance: null, Equalities: null or [], BatchEqualities: [_, ..] equalities })
        {
            return this;
        }

        BatchEvaluator[] formulas = [.. equalities.OfType<BatchEvaluator>()];
        double largest = formulas.Select(formula => formula.Kernel.Routines.LargestConstant).DefaultIfEmpty().Max();
        bool isSingle = Array.Exists(formulas, formula => formula.Precision == Precision.Single);
        return isSingle ? this : this with { EqualityTolerance = Math.Max(1e-8, 1e-12 * largest) };
    }

    private void CheckConditions()
    {
        if (StepSize is { } step && !(step > 0 && double.IsFinite(step)))
        {
            throw new InputException($"the step size must be finite and above 0, not {Words.Number(step)}.");
        }

        if (StepSize is not null && Start is null)
        {
            throw new InputException("a step size needs a start to step from.");
        }

        if (!(EqualityTolerance >= 0 && double.IsFinite(EqualityTolerance)))
        {
            throw new InputException(
                $"the equality tolerance must be finite and 0 or more, not {Words.Number(EqualityTolerance)}.");
        }

        object?[] all = [.. Constraints ?? [], .. BatchConstraints ?? [], .. Equalities ?? [], .. BatchEqualities ?? []];
        if (all.Contains(null))
        {
            throw new InputException("one of the constraints is null.");
        }
    }
}
