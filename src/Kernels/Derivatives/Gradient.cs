namespace CurveSwarm.Kernels;

/// <summary>
/// The pass that gives a formula its gradient. That is only more terms, so every back end computes it with the same bits.
/// </summary>
internal static class Gradient
{
    /// <summary>Where the slope in a variable is written.</summary>
    public static Term PlaceOf(Term variable) =>
        Term.Leaf(Operation.Load, variable.Index, FitnessKernel.Slopes, variable.Loop, variable.ColumnStep);

    /// <summary>The slope in each variable, as a term. The formula must have no loop over the variables.</summary>
    public static Term[] Terms(Term formula, int variables, Precision precision)
    {
        Term[] slopes = [.. Enumerable.Repeat((Term)0, variables)];
        var sweep = new ReverseSweep(new(precision));
        sweep.Run(Rewriter.Apply(Picking.Rule, formula), new(1), (variable, adjoint) =>
            slopes[variable.Index] = Algebra.Plus(slopes[variable.Index], adjoint.Slope));
        return sweep.AddsInLoops ? throw new NotSupportedException("Slopes that are added up in a loop are no terms.") : slopes;
    }

    /// <summary>
    /// Terms that write the gradient to <see cref="FitnessKernel.Slopes"/>, if they are computed in order. The formula must have
    /// been through <see cref="Picking"/>.
    /// </summary>
    public static List<Term> Stores(Term formula, int variables, Precision precision)
    {
        // Clearing in a loop and then adding takes more accesses than storing, but less code than storing many zeros.
        const int MostZerosStored = 64;
        HashSet<Term> graph = Term.Reach([formula]);
        bool isCleared = graph.Any(term => term is { Operation: Operation.Load, Loop: not null })
            || graph.Count(term => term.Operation is Operation.Load or Operation.Variable) < variables - MostZerosStored;
        bool[] isWritten = [.. Enumerable.Repeat(isCleared, variables)];

        var sweep = new ReverseSweep(new(precision));
        sweep.Order.AddRange(isCleared ? [Clearing(variables)] : []);
        sweep.Run(formula, new(1), (variable, adjoint) =>
        {
            Term place = PlaceOf(variable);
            sweep.Order.Add(isWritten[variable.Index] ? place.Increased(adjoint.Slope) : place.Set(adjoint.Slope));
            isWritten[variable.Index] = true;
        });
        IEnumerable<int> unused = Enumerable.Range(0, variables).Where(index => !isWritten[index]);
        return [.. sweep.Order, .. unused.Select(index => PlaceOf(Term.Variable(index)).Set(0))];
    }

    private static Term Clearing(int variables)
    {
        var each = new Loop(variables);
        return each.Do(each.Own(0, 1, FitnessKernel.Slopes).Set(0));
    }
}
