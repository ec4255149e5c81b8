namespace CurveSwarm.Kernels;

/// <summary>
/// A function to minimise, in a form that every back end (the CPU's vector units, CUDA or OpenCL) can run. Its argument, a list
/// of numbers, is a candidate, and its value is that candidate's fitness. A curve problem makes one, and <see cref="Of"/> makes
/// one of your own. Immutable, and safe to share between threads and evaluators.
/// </summary>
public sealed class FitnessKernel
{
    /// <summary>
    /// The arrays of its routine: the candidates' columns, their fitness, and any derivatives of that. Only a
    /// <see cref="LaneProgram"/> has the last, in which each candidate has data of its own.
    /// </summary>
    internal const int Candidates = 0, Results = 1, Slopes = 2, OwnRows = 3;

    private FitnessKernel(FitnessRoutines routines, Arguments arguments)
    {
        Routines = routines;
        Arguments = arguments;
        Routine routine = RoutineFor(Precision.Double);
        if (routine.Tables().Sum(table => table.Numbers.LongLength) > FormulaLimits.TableNumbers)
        {
            throw new ArgumentException(
                $"The formula is too large: it may have {FormulaLimits.TableNumbers} numbers in all its tables.");
        }

        Flops = (long)routine.Flops;
    }

    /// <summary>The numbers in a candidate.</summary>
    public int Variables => Offsets.Length;

    /// <summary>The floating-point operations executed for one candidate. A multiply-add is two; a square root is one.</summary>
    public long Flops { get; }

    /// <summary>What the formula subtracts from each variable as it reads it.</summary>
    internal double[] Offsets => Routines.Offsets;

    internal FitnessRoutines Routines { get; }

    internal Arguments Arguments { get; }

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
        var x = new TermList("variable", "a candidate", variables, index => Term.Leaf(Operation.Load, index));
        return new(FitnessRoutines.OfUser(FitnessGuard.Whole(fitness(x), nameof(fitness)), variables), new());
    }

    /// <summary>The same formula on other data, of any number of rows. Nothing is recorded or compiled again.</summary>
    /// <param name="argument">A table of this kernel's formula.</param>
    /// <param name="table">Its new data, which is copied.</param>
    /// <exception cref="ArgumentException">
    /// The formula does not use the argument, or the data is empty, too large or has another number of columns.
    /// </exception>
    /// <inheritdoc cref="TableArgument" path="/example"/>
    public FitnessKernel With(TableArgument argument, double[,] table)
    {
        ArgumentNullException.ThrowIfNull(argument);
        if (!RoutineFor(Precision.Double).TableArguments.Contains(argument))
        {
            throw new ArgumentException("The formula does not use this table.", nameof(argument));
        }

        var data = Table.Of(table);
        return data.Columns == argument.Columns
            ? With(argument, data)
            : throw new ArgumentException(
                $"The table has {data.Columns} columns, but the one that it replaces has {argument.Columns}.", nameof(table));
    }

    /// <summary>The same formula with another value for one of its numbers. Nothing is recorded or compiled again.</summary>
    /// <param name="argument">A term from <see cref="Term.Argument"/> that this kernel's formula uses.</param>
    /// <param name="value">Its new value.</param>
    /// <exception cref="ArgumentException">The term is not an argument of the formula.</exception>
    /// <inheritdoc cref="Term.Argument" path="/example"/>
    public FitnessKernel With(Term argument, double value)
    {
        ArgumentNullException.ThrowIfNull(argument);
        return RoutineFor(Precision.Double).NumberArguments.Contains(argument, Term.Identity)
            ? new(Routines, Arguments.With(argument, value))
            : throw new ArgumentException("The term is not a Term.Argument that the formula uses.", nameof(argument));
    }

    /// <summary>The kernel for a formula of the engine's own, of <see cref="Term.Variable"/>s and exactly as written.</summary>
    internal static FitnessKernel OfFormula(IReadOnlyList<Term> variables, Term fitness) =>
        new(FitnessRoutines.OfEngine(fitness, [.. variables.Select(variable => variable.Constant)]), new());

    /// <inheritdoc cref="FitnessRoutines.OfSquares"/>
    internal static FitnessKernel OfSquares(int variables, Term fitness) =>
        new(FitnessRoutines.OfSquares(fitness, variables), new());

    internal FitnessKernel With(TableArgument argument, Table table) => new(Routines, Arguments.With(argument, table));

    /// <inheritdoc cref="FitnessRoutines.InRowOrder"/>
    internal FitnessKernel InRowOrder() => new(Routines.InRowOrder(), Arguments);

    /// <inheritdoc cref="FitnessRoutines.AsConstraint"/>
    internal FitnessKernel AsConstraint() => new(Routines.AsConstraint, Arguments);

    /// <inheritdoc cref="FitnessRoutines.WithGradient"/>
    internal FitnessKernel WithGradient() => new(Routines.WithGradient, Arguments);

    /// <inheritdoc cref="FitnessRoutines.WithGaussNewton"/>
    internal FitnessKernel WithGaussNewton() => new(Routines.WithGaussNewton, Arguments);

    /// <summary>The routine for candidates as they are, in memory of that precision.</summary>
    internal Routine RoutineFor(Precision precision) =>
        Routines.For(precision, offsetsSubtracted: false) with { Arguments = Arguments };

    /// <summary>
    /// The routine for candidates from the host. In single precision their offsets come off before they are narrowed, so that a
    /// distant curve keeps its digits.
    /// </summary>
    internal Routine RoutineForPacked(Precision precision) =>
        Routines.For(precision, offsetsSubtracted: true) with { Arguments = Arguments };

    /// <summary>Where the first number in its tables that is not finite is, as a warning, or null.</summary>
    internal string? MissingNumber() =>
        RoutineFor(Precision.Double).Tables().Select(TableChecks.NotFinite).FirstOrDefault(warning => warning is not null);

    internal string[] WarningsInSingle() =>
        [.. Routines.Narrowed.SelectMany(each => TableChecks.LostDigits(Arguments[each.Table], each.Columns)).Distinct()];
}
