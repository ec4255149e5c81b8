namespace CurveSwarm.Kernels;

/// <summary>
/// A function to minimise, in a form that every back end (the CPU's vector units, CUDA or OpenCL) can run. Its argument, a list
/// of numbers, is a candidate, and its value is that candidate's fitness. A curve problem makes one, and <see cref="Of"/> makes
/// one of your own. Immutable, and safe to share between threads and evaluators.
/// </summary>
public sealed class FitnessKernel
{
    /// <summary>The arrays of its routine: the candidates' columns, and their fitness.</summary>
    internal const int Candidates = 0, Results = 1;

    private readonly Term _fitness;
    private readonly Routine _double;
    private Routine? _single, _singleLessOffsets;

    private FitnessKernel(double[] offsets, Term fitness, int mostOperations)
    {
        Offsets = offsets;
        _fitness = FitnessGuard.Guarded(fitness, offsets.Length);
        _double = Lower(Precision.Double, offsetsSubtracted: false, mostOperations);
        Flops = (long)_double.Flops;
    }

    /// <summary>The numbers in a candidate.</summary>
    public int Variables => Offsets.Length;

    /// <summary>The floating-point operations executed for one candidate. A multiply-add is two; a square root is one.</summary>
    public long Flops { get; }

    /// <summary>What the formula subtracts from each variable as it reads it.</summary>
    internal double[] Offsets { get; }

    /// <summary>Turns a formula of your own into a kernel, for any evaluator, optimizer, precision and back end.</summary>
    /// <param name="variables">The numbers in a candidate.</param>
    /// <param name="fitness">Gives the fitness from the variables. It is called once, now, to record the formula.</param>
    /// <exception cref="ArgumentException">
    /// The formula reads a variable that is out of range, uses a row outside its sum, or has over a million operations.
    /// </exception>
    /// <example><code>
    /// FitnessKernel ripples = FitnessKernel.Of(20, x => Term.Sum(20, j => x[j] * x[j] - 10 * Term.Cos(2 * Math.PI * x[j])));
    /// using BatchEvaluator evaluator = BatchEvaluator.Create(ripples);
    /// Console.WriteLine(Minimizer.Minimize(evaluator, new Box(20, -5, 5)).BestValue);   // the least is -200
    /// </code></example>
    public static FitnessKernel Of(int variables, Func<IReadOnlyList<Term>, Term> fitness)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(variables, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(variables, FormulaLimits.Variables);
        ArgumentNullException.ThrowIfNull(fitness);
        var x = new TermList("variable", "a candidate", variables, index => Term.Leaf(Operation.Load, index, Algebra.Fused));
        Term formula = fitness(x) ?? throw new ArgumentException("The formula is null.", nameof(fitness));
        if (formula.OpenLoops.Length > 0)
        {
            throw new ArgumentException(
                "The formula uses a row of a table outside the SumRows or MaxRows that it belongs to.", nameof(fitness));
        }

        FitnessGuard.CheckVariables(formula, variables);
        return new(new double[variables], formula, FormulaLimits.Operations);
    }

    /// <summary>The kernel for a formula of the engine's own, in terms of <see cref="Term.Variable"/>s.</summary>
    internal static FitnessKernel OfFormula(IReadOnlyList<Term> variables, Term fitness) =>
        new([.. variables.Select(variable => variable.Constant)], fitness, int.MaxValue);

    /// <summary>The routine for candidates as they are, in memory of that precision.</summary>
    internal Routine RoutineFor(Precision precision) =>
        precision == Precision.Double ? _double : _single ??= Lower(precision, offsetsSubtracted: false);

    /// <summary>
    /// The routine for candidates from the host. In single precision their offsets come off before they are narrowed, so that a
    /// distant curve keeps its digits.
    /// </summary>
    internal Routine RoutineForPacked(Precision precision) =>
        precision == Precision.Double || !Offsets.AsSpan().ContainsAnyExcept(0)
            ? RoutineFor(precision)
            : _singleLessOffsets ??= Lower(precision, offsetsSubtracted: true);

    private Routine Lower(Precision precision, bool offsetsSubtracted, int mostOperations = int.MaxValue) =>
        Routine.Of([new(Results, 0, _fitness)], new Lowering(precision, offsetsSubtracted, mostOperations));
}
