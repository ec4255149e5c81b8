namespace CurveSwarm.Regressions;

/// <summary>
/// Parameters that enter a model linearly, and the others that shape what they multiply, as those of one peak do.
/// </summary>
internal sealed record Component(int[] Amplitudes, int[] Shapes);

/// <summary>A model's formula, and what can be read from it. Its variables are the parameters, and then the inputs.</summary>
internal sealed class ModelStructure
{
    /// <exception cref="ArgumentException">It depends on no parameter, or reads a variable that it lacks.</exception>
    public ModelStructure(Term formula, int parameters, int? inputs)
    {
        Parameters = parameters;
        Formula = Sharing.Apply(Rewriter.Apply(term => WithReciprocal(Simplifying.Rule(term)), formula));
        Inputs = inputs ?? Math.Max(0, VariablesOf(Formula).DefaultIfEmpty().Max() + 1 - parameters);
        FitnessGuard.CheckVariables(Formula, Parameters + Inputs);
        Slopes = Gradient.Terms(Formula, Parameters + Inputs, Precision.Double)[..Parameters];
        if (Array.TrueForAll(Slopes, slope => slope.IsZero))
        {
            throw new ArgumentException("The model has no slope in any parameter, so there is nothing to fit.");
        }

        // Of a × b × x, only a is linear once b is known.
        int[][] needs = Array.ConvertAll(Slopes, ParametersOf);
        IsLinear = new bool[Parameters];
        for (int j = 0; j < Parameters; j++)
        {
            IsLinear[j] = !Slopes[j].IsZero && !needs[j].Any(k => k == j || IsLinear[k])
                && !Enumerable.Range(0, j).Any(k => IsLinear[k] && needs[k].Contains(j));
        }

        Components =
        [
            .. Enumerable.Range(0, Parameters).Where(j => IsLinear[j] && needs[j].Length > 0)
                .GroupBy(j => string.Join(' ', needs[j].Order()), (_, alike) => new Component([.. alike], needs[alike.First()])),
        ];
        Angles = [.. Term.Reach([Formula]).Where(IsWave).Select(wave => wave.Operands[0])];
    }

    public Term Formula { get; }

    public int Parameters { get; }

    public int Inputs { get; }

    /// <summary>Its derivative in each parameter.</summary>
    public Term[] Slopes { get; }

    /// <summary>The parameters that one step of least squares finds, whatever the others are.</summary>
    public bool[] IsLinear { get; }

    public Component[] Components { get; }

    /// <summary>The arguments of its sines and cosines that hold a parameter.</summary>
    public Term[] Angles { get; }

    /// <summary>The parameters that a term depends on, in the order in which the formula has them.</summary>
    public int[] ParametersOf(Term term) => [.. VariablesOf(Formula).Intersect(VariablesOf(term)).Where(j => j < Parameters)];

    /// <summary>The formula, or a part of it, with other terms for its inputs.</summary>
    public Rewriter OnInputs(Func<int, Term> input) =>
        new(term => term.Operation == Operation.Load && term.Index >= Parameters ? input(term.Index - Parameters) : term);

    private static IEnumerable<int> VariablesOf(Term term) =>
        Term.Reach([term]).Where(part => part.Operation == Operation.Load).Select(variable => variable.Index);

    /// <summary>
    /// A divisor of parameters alone is inverted once for all rows, since a division is slow, above all on a GPU.
    /// </summary>
    private Term WithReciprocal(Term term) =>
        term is { Operation: Operation.Divide, Operands: [Term a, { VariesByLane: true } b] } && !HasInput(b) && HasInput(a)
            ? a * (1 / b)
            : term;

    private bool HasInput(Term term) => VariablesOf(term).Any(variable => variable >= Parameters);

    private bool IsWave(Term term) => term.Operation is Operation.Sin or Operation.Cos && ParametersOf(term).Length > 0;
}
